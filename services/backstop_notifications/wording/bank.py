"""Notices about the bank's receipts."""

from backstop_notifications.issuing import Told

RULES: list[Told] = []
