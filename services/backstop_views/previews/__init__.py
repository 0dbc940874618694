"""What commands would cause before they are sent, and what they did cause afterwards."""
