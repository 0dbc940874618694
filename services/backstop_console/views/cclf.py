"""What the cclf service has to show."""

from typing import Any

from backstop_console.views.terminal import Sheet


def cclf_sheets(state: Any) -> list[Sheet]:
    return []
