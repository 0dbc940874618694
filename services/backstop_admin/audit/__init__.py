"""Proving that what a house has stored is what its commands and rules give."""
