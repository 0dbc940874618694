"""Scenario files: reading them, checking them and playing them."""
