"""Rounds, caps and withdrawals, what each member owes and has paid, and recoveries."""
