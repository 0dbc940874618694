"""Files to send on: a self-contained HTML page, and a workbook."""
