"""Notices of the cclf service."""

from backstop_notifications.issuing import Told

RULES: list[Told] = []
