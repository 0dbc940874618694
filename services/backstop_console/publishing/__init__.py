"""Sending commands from the console."""
