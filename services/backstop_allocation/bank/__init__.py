"""Receipts from the bank that no member has been matched to, and the accounts by which members are known."""
