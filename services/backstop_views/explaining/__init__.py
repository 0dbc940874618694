"""Deriving a notice's amount from its sources, as they stood when it was issued."""
