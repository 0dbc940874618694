"""Notices: who gets what, their numbers, their wording, and the public streams."""
