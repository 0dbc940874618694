"""Showing what commands would cause."""

import json
import sys
from collections import defaultdict

from backstop.failures import at_most, printable
from backstop.money import parse_dollars
from backstop_console.terminal import print_sheets
from backstop_views.previews.effects import Effects, is_final, try_steps
from backstop_views.sheet import Dollars, Sheet

__all__ = ["Effects", "is_final", "show_effects", "show_warnings", "try_steps"]


def show_effects(effects: Effects, *, most_notices: int | None, stderr: bool) -> None:
    out, notices = sys.stderr if stderr else sys.stdout, [json.loads(body) for body in effects.notices]
    if repeats := sum(outcome.repeats is not None for outcome in effects.outcomes):
        print(f"Already sent, and without further effect: {repeats:,} of {len(effects.outcomes):,}.", file=out)
    for remark in effects.remarks:
        print(printable(remark), file=out)
    print_sheets(effects.sheets, stderr=stderr)
    if not notices:
        print("No notice would be issued.", file=out)
    amounts = defaultdict(list)
    for notice in notices:
        amounts[notice["type"], notice["data"].get("division") or ""].append(notice["data"].get("amount"))
    rows = [
        (kind, division, len(found), Dollars(sum(map(parse_dollars, found))) if all(found) else None)
        for (kind, division), found in amounts.items()
    ]
    print_sheets([Sheet("Notices that would be issued", ("Notice", "Division", "Count", "Total"), rows)], stderr=stderr)
    for notice in notices[:most_notices]:
        print(f"{notice['data']['issued_on']}  {printable(notice['data']['text'])}", file=out)
    if most_notices is not None and len(notices) > most_notices:
        print(f"and {len(notices) - most_notices:,} more: --dry-run shows them all.", file=out)
    show_warnings(effects)


def show_warnings(effects: Effects) -> None:
    for warning in at_most(effects.warnings):
        print(printable(f"warning: {warning}"), file=sys.stderr)
