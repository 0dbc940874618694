"""`backstop cclf size`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from backstop.contracts.commands.cclf import IssueEstimates, Study
from backstop.contracts.events.cclf import Sizing
from backstop.failures import Unusable
from backstop.money import Cents
from backstop.rulebooks.cclf import CclfRules
from backstop.rulebooks.rulebook import load_rulebook
from backstop.service import Refusal, some_of
from backstop_cclf.queries import Families, History, capped, size, stability, start_of_months_to
from backstop_console.options import Json, flag, new_app
from backstop_console.reading_flags import with_reading_flags
from backstop_console.terminal import print_json, print_sheets
from backstop_files.checking import amount_flag, check_command
from backstop_files.shapes import shape_of
from backstop_files.sheets.reading import AS_MARKED, Reading
from backstop_files.typed import flag_value
from backstop_views.tables.cclf_what_if import WhatIf, what_if_records, what_if_sheets
from backstop_views.what_ifs.cclf_history import read_history

app = new_app()

MOST_SUGGESTED_CAPS = 10


def _option(metavar: str, help: str) -> Any:
    return typer.Option(metavar=metavar, help=help, show_default=False)


@app.callback()
def cclf() -> None:
    """What-ifs on GSD's Capped Contingency Liquidity Facility. They need no house."""


@app.command("size")
@with_reading_flags
def size_history(
    file: Annotated[Path, typer.Argument(help="Rows of member, date, receive, deliver, [funds_only], [family].")],
    member: Annotated[str | None, _option("ID", "Whose Table 2 to show; else the largest amount's.")] = None,
    cap: Annotated[
        list[str] | None, _option("AMOUNT", "A limit on its daily need; else each tier's floor. Repeat it for more.")
    ] = None,
    look_back_start: Annotated[str | None, _option("YYYY-MM-DD", "Else six months before the end.")] = None,
    look_back_end: Annotated[str | None, _option("YYYY-MM-DD", "Else the file's last day.")] = None,
    liquidity_percentage: Annotated[str | None, _option("NUMBER", "The buffer, as a fraction of Cover 1.")] = None,
    receive_scaling_factor: Annotated[str | None, _option("NUMBER", "The fraction shared by peak Receive.")] = None,
    aggregate_regular: Annotated[str | None, _option("AMOUNT", "The Aggregate Regular Amount.")] = None,
    halved_tiers: Annotated[list[str] | None, _option("N", "A tier to cut in two. Repeat it for more.")] = None,
    as_json: Json = False,
    reading: Reading = AS_MARKED,
    aggregate_total: Annotated[str | None, _option("AMOUNT", "A total decided on, above the formula's.")] = None,
) -> None:
    """Size the CCLF from a history: the filing's Table 1, a member's Table 2, and what capping its need would save.

    It takes every member in the file as a Netting Member, and refuses two members or families whose ids differ only by
    case or spacing. It also prints Cover 1 over 3, 6, 12 and 24 months, each family's coefficient of variation, and
    every member's amount.

    A cap cuts the member's Receive Obligations on the days above it, and the whole facility is sized again. By default
    the floors of its ten highest tiers are tried. Each line of --json has an item: facility, member, component or cap.
    """
    rules, caps = load_rulebook("ficc").cclf, [amount_flag("--cap", text) for text in cap or ()]
    assert rules is not None
    history, families = read_history(file, reading)
    study = _study(
        rules,
        look_back_start=look_back_start,
        look_back_end=look_back_end or str(max(history)),
        liquidity_percentage=liquidity_percentage,
        receive_scaling_factor=receive_scaling_factor,
        aggregate_regular=aggregate_regular,
        halved_tiers=halved_tiers,
        aggregate_total=aggregate_total,
    )
    if member is not None and member not in families:
        raise Unusable(f"--member: {file} has no rows for {member}: it has {some_of(sorted(families))}")
    try:
        what_if = _what_if(history, families, study, rules, member, caps)
    except Refusal as refusal:
        raise Unusable(f"{file}: {refusal}") from None
    if as_json:
        for record in what_if_records(what_if):
            print_json(record)
    else:
        print_sheets(what_if_sheets(what_if))


def _study(rules: CclfRules, **given: Any) -> Study:
    shapes = shape_of(IssueEstimates).fields
    data = {name: flag_value(flag(name), value, shapes[name]) for name, value in given.items() if value is not None}
    checked = check_command(IssueEstimates, {"look_back_start": "2000-01-01"} | data)
    if isinstance(checked, list):
        raise Unusable(*(f"{flag(str(path[0]))}: {cause}" for path, cause in checked))
    assert isinstance(checked, Study)
    if "look_back_start" in data:
        return checked
    start = start_of_months_to(checked.look_back_end, rules.look_back_months.value)
    return checked.model_copy(update={"look_back_start": start})


def _what_if(
    history: History, families: Families, study: Study, rules: CclfRules, member: str | None, caps: Sequence[Cents]
) -> WhatIf:
    sizing = size(history, families, families, study, rules)
    member = member or max(sizing.shares, key=lambda name: sizing.shares[name].total)
    resized = {
        cap: size(capped(history, member, cap), families, families, study, rules)
        for cap in caps or _floors_reached(sizing, member)
    }
    return WhatIf(sizing, stability(history, families, study, rules), member, resized)


def _floors_reached(sizing: Sizing, member: str) -> list[Cents]:
    """Highest first. At a floor, the member no longer counts in that tier."""
    reached = sizing.tiers[: len(sizing.shares[member].observations)]
    return [tier.floor for tier in reversed(reached)][:MOST_SUGGESTED_CAPS]
