"""The report on a whole house."""
