"""Notices about approvals and operators."""

from backstop_notifications.issuing import Told

RULES: list[Told] = []
