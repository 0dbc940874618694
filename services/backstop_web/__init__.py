"""The house in a browser. It only reads."""
