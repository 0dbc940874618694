"""Members, their deposits and defaults, Event Periods and rosters, and a defaulter's own resources."""
