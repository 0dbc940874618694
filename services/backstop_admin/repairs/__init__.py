"""Putting right, with nothing lost, what a stray write or deletion has done to a house."""
