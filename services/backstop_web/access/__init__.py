"""Who is looking, and what every request must pass."""
