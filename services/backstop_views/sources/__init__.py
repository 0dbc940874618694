"""What a view reads: a running house, or a scenario played in memory."""
