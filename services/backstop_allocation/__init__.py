"""Rounds, caps and withdrawals, what each member owes and has paid, and recoveries."""

import backstop.moved  # noqa: F401
