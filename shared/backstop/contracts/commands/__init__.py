"""What operations and other systems may ask of a house."""
