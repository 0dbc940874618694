"""The cclf service."""
