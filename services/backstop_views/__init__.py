"""Answering questions about a house, as typed tables and documents."""
