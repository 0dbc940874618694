"""The rounds for many cases at once, on arrays. Only a stress test needs them, or numpy."""
