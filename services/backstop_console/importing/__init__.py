"""Loading a file into a running house: wholly or not at all, and once."""
