"""`backstop var`."""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from backstop.contracts.commands.margin_parameters import GroupRow, HaircutRow
from backstop.contracts.commands.margin_positions import PositionRow, SensitivityRow
from backstop.failures import Unusable, at_most, printable
from backstop.service import Refusal
from backstop_console import risk_flags
from backstop_console.options import Json, new_app
from backstop_console.reading_flags import with_reading_flags
from backstop_console.terminal import print_json, print_sheets
from backstop_files.sheets.reading import AS_MARKED, Reading
from backstop_margin import queries as margin
from backstop_views.risk import inputs
from backstop_views.sheet import Dollars, Sheet

app = new_app()

_HEADINGS = {
    "member": "Member",
    "var": "VaR",
    "model_var": "Model",
    "floor": "Floor",
    "haircuts": "Haircuts",
    "scenarios": "Scenarios",
    "var_with_trades": "With trades",
    "change": "Change",
}


def _file(name: str, about: str) -> Any:
    return typer.Option(name, metavar="FILE", help=about)


@app.command()
@with_reading_flags
def var(
    curves: risk_flags.Curves,
    as_of: Annotated[str, typer.Option("--as-of", metavar="YYYY-MM-DD", help="The last day of the look-back.")],
    sensitivities: Annotated[Path | None, _file("--sensitivities", risk_flags.SENSITIVITIES_HELP)] = None,
    positions: Annotated[Path | None, _file("--positions", "Rows as for margin.record_positions.")] = None,
    what_if: Annotated[list[Path] | None, _file("--what-if", "Trades to add, as positions or sensitivities.")] = None,
    groups: Annotated[Path | None, _file("--groups", "Rows as for margin.set_groups; else no VaR Floor.")] = None,
    haircuts: Annotated[Path | None, _file("--haircuts", "Rows as for margin.set_haircuts.")] = None,
    confidence: risk_flags.ConfidenceLevel = None,
    stress_start: risk_flags.StressStart = None,
    stress_end: risk_flags.StressEnd = None,
    as_json: Json = False,
    reading: Reading = AS_MARKED,
) -> None:
    """Calculate each member's three-day VaR by historical simulation over ten years. It needs no house."""
    if sensitivities is None and positions is None:
        raise Unusable("give --sensitivities, --positions or both")
    rules, day, level = (
        inputs.gsd_rules(),
        risk_flags.day_flag("--as-of", as_of),
        risk_flags.confidence_flag(confidence),
    )
    held = inputs.Rows(
        inputs.read_contract_rows(positions, PositionRow, reading),
        inputs.read_contract_rows(sensitivities, SensitivityRow, reading),
    )
    trades = inputs.read_trades(what_if or (), reading)
    book, traded = inputs.book_of(held), inputs.book_of(held, trades) if what_if else None
    try:
        parameters = margin.parameters_of(
            rules,
            risk_flags.stress_flags(stress_start, stress_end),
            inputs.read_contract_rows(groups, GroupRow, reading) if groups else None,
            inputs.read_contract_rows(haircuts, HaircutRow, reading),
        )
        calculator = margin.calculator(
            inputs.read_history(curves, reading), day, traded or book, rules, parameters, level
        )
    except Refusal as refusal:
        raise Unusable(str(refusal)) from None

    lines, errors = _calculate(calculator, book, traded)
    unfloored = (
        ["no VaR Floor is applied without --groups"] if groups is None and (positions or trades.positions) else []
    )
    for caution in (*calculator.cautions(), *unfloored) if lines else ():
        print(printable(f"note: {caution}"), file=sys.stderr)
    if as_json:
        for line in lines:
            print_json(line | {"as_of": day, "last_curve": calculator.last_curve, "confidence": level})
    elif lines:
        shown = [name for name in lines[0] if groups or haircuts or name not in ("model_var", "floor", "haircuts")]
        title = f"VaR at {level:%} over {rules.liquidation_days.value} days, as of {day}"
        print_sheets([Sheet(title, [_HEADINGS[name] for name in shown], [[ln[n] for n in shown] for ln in lines])])
    if errors:
        raise Unusable(*at_most(errors))


def _calculate(
    calculator: "margin.Calculator", book: margin.Book, traded: margin.Book | None
) -> tuple[list[dict[str, Any]], list[str]]:
    """A line for each member that can be calculated, and the cause for each that cannot."""
    lines, errors = [], []
    for member in traded or book:
        try:
            charges = calculator.var_charges(book.get(member, {}))
            after = calculator.var_charges(traded[member]) if traded else []
        except Refusal as refusal:
            errors.append(f"{member}: {refusal}")
            continue
        total, total_after = sum(charge.amount for charge in charges), sum(charge.amount for charge in after)
        line = {
            "member": member,
            "var": Dollars(total),
            "model_var": Dollars(sum(charge.volatility for charge in charges)),
            "floor": Dollars(sum(charge.floor for charge in charges)),
            "haircuts": Dollars(sum(charge.haircuts for charge in charges)),
            "scenarios": min(charge.scenarios for charge in charges or after),
        }
        if traded:
            line |= {"var_with_trades": Dollars(total_after), "change": Dollars(total_after - total)}
        lines.append(line)
    return lines, errors
