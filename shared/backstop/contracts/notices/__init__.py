"""What members, settlement systems and operations are told."""
