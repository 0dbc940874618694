"""Losses that have not happened, tried on a copy of the house."""
