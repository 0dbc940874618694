"""`backstop var`."""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from backstop.contracts.commands.margin_parameters import GroupRow, HaircutRow
from backstop.failures import Unusable, at_most, printable
from backstop.service import Refusal
from backstop_console import risk_flags
from backstop_console.options import Json, new_app
from backstop_console.reading_flags import with_reading_flags
from backstop_console.terminal import print_json, print_sheets
from backstop_files.sheets.reading import AS_MARKED, Reading
from backstop_margin import queries as margin
from backstop_views.risk import inputs
from backstop_views.risk.var import var_report
from backstop_views.tables.margin_var import var_line, var_sheets

app = new_app()

_POSITIONS = "Rows as for margin.record_positions, or the New York Fed's holdings."
_SECURITIES = "Terms by CUSIP: FedInvest's, TreasuryDirect's, or rows as for margin.record_securities. Repeat it."
_MEMBER = "Whose rows they are, where a file does not say. Only this member is shown."


def _file(name: str, about: str) -> Any:
    return typer.Option(name, metavar="FILE", help=about)


@app.command()
@with_reading_flags
def var(
    curves: risk_flags.Curves,
    as_of: Annotated[str, typer.Option("--as-of", metavar="YYYY-MM-DD", help="The last day of the look-back.")],
    sensitivities: Annotated[Path | None, _file("--sensitivities", risk_flags.SENSITIVITIES_HELP)] = None,
    positions: Annotated[Path | None, _file("--positions", _POSITIONS)] = None,
    what_if: Annotated[list[Path] | None, _file("--what-if", "Trades to add, as positions or sensitivities.")] = None,
    groups: Annotated[Path | None, _file("--groups", "Rows as for margin.set_groups; else no VaR Floor.")] = None,
    haircuts: Annotated[Path | None, _file("--haircuts", "Rows as for margin.set_haircuts.")] = None,
    confidence: risk_flags.ConfidenceLevel = None,
    stress_start: risk_flags.StressStart = None,
    stress_end: risk_flags.StressEnd = None,
    as_json: Json = False,
    reading: Reading = AS_MARKED,
    securities: Annotated[list[Path] | None, _file("--securities", _SECURITIES)] = None,
    member: Annotated[str | None, typer.Option("--member", metavar="NAME", help=_MEMBER)] = None,
    minimum_margin: risk_flags.MinimumMargin = False,
) -> None:
    """Calculate each member's three-day VaR by historical simulation over ten years. It needs no house.

    Files of curves may overlap if they agree, and a later file of securities corrects an earlier.

    In JSON each member has var, model_var, floor, haircuts (of which fallback) and scenarios, with minimum_margin,
    var_with_trades and change if asked for. "positions" gives each row's reason, market_value, dv01, clean price and
    treatment: modelled, haircut, or named if it is neither. "rows" counts them.

    A bad position is charged for as in a house, and a row that cannot be read is named and not charged for. Market data
    that is stale or too short, or a sensitivity to an unknown factor, leaves the member with no figure, since there is
    no earlier charge to hold to. Each mistake is named on standard error, and the exit status is then 2. A short
    history, a gap or a limit of the model is only noted.
    """
    if sensitivities is None and positions is None:
        raise Unusable("give --sensitivities, --positions or both")
    rules, day = inputs.gsd_rules(), risk_flags.day_flag("--as-of", as_of)
    level, member = risk_flags.confidence_flag(confidence), risk_flags.member_flag(member)
    held = inputs.read_held([positions] if positions else [], [sensitivities] if sensitivities else [], reading, member)
    trades = inputs.read_held(*inputs.sorted_trades(what_if or (), reading), reading, member)
    book, traded = inputs.book_of(held.rows), inputs.book_of(held.rows, trades.rows) if what_if else None
    master, published = inputs.read_master(securities or (), reading)
    try:
        parameters = margin.parameters_of(
            rules,
            risk_flags.stress_flags(stress_start, stress_end),
            inputs.read_contract_rows(groups, GroupRow, reading) if groups else None,
            inputs.read_contract_rows(haircuts, HaircutRow, reading),
            minimum_margin,
        )
        history = inputs.read_history(curves, reading)
        calculator = margin.calculator(history, day, traded or book, rules, parameters, level, master)
    except Refusal as refusal:
        raise Unusable(str(refusal)) from None

    report = var_report(calculator, book, traded, held.placed, trades.placed)
    if not report.members and not report.errors:
        raise Unusable(f"--member: the files have no row of {member}")
    if report.members and groups is None and (held.placed or trades.placed):
        report.notes.append("no VaR Floor is applied without --groups")
    for note in at_most(report.notes):
        print(printable(f"note: {note}"), file=sys.stderr)
    if as_json:
        for found in report.members:
            print_json(var_line(found, published, minimum_margin) | {"as_of": day, "confidence": level})
    elif report.members:
        title = f"VaR at {level:%} over {rules.liquidation_days.value} days, as of {day}"
        print_sheets(var_sheets(title, report.members, published, minimum_margin))
    if report.errors:
        raise Unusable(*at_most(report.errors))
