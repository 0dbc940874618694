"""Writing a house to a file, and loading it again."""
