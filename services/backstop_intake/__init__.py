"""The order of commands, their validation and de-duplication, the business date and the calendar."""
