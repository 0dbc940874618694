"""The messages on the wire: commands, the events that services share, and notices."""
