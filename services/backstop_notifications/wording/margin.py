"""Notices of the margin service."""

from backstop_notifications.issuing import Told

RULES: list[Told] = []
