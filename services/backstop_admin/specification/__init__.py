"""The published description of the wire, generated from the contracts."""
