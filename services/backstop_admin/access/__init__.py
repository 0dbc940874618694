"""Redis users for a house: who may do what, and their passwords."""
