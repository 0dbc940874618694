"""Events put into words that a member can act on. Each module lists its `RULES`."""
