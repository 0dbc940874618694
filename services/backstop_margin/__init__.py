"""The margin service."""
