"""The events that one service publishes for another. A service keeps its private events to itself."""
