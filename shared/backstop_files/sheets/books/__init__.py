"""What each format of workbook shows a person, beyond the values that calamine reads."""
