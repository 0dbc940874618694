"""A house as people read it."""
