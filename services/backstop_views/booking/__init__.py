"""What a file of payments means to a house: which of it is new, and what to send."""
