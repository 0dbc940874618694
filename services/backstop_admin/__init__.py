"""Looking after a stored house."""
