"""The Corporate Contribution, as a double-entry ledger."""
