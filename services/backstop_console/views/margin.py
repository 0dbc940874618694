"""What the margin service has to show."""

from typing import Any

from backstop_console.views.terminal import Sheet


def margin_sheets(state: Any) -> list[Sheet]:
    return []
