"""`backstop backtest`."""

from pathlib import Path
from typing import Annotated

import typer

from backstop.contracts.commands.margin_positions import MAIN_PORTFOLIO, SensitivityRow
from backstop.failures import Unusable, at_most
from backstop.progress import tracked
from backstop.service import Refusal
from backstop_console import risk_flags
from backstop_console.options import Json, new_app
from backstop_console.reading_flags import with_reading_flags
from backstop_console.terminal import print_json, print_sheets
from backstop_files.sheets.reading import AS_MARKED, Reading
from backstop_margin import queries as margin
from backstop_views.risk import inputs
from backstop_views.risk.backtest import Backtest, measures
from backstop_views.risk.chart import chart
from backstop_views.tables.margin_backtest import backtest_line, backtest_sheets

app = new_app()


@app.command()
@with_reading_flags
def backtest(
    curves: risk_flags.Curves,
    sensitivities: Annotated[Path, typer.Option("--sensitivities", metavar="FILE", help=risk_flags.SENSITIVITIES_HELP)],
    first: Annotated[
        str | None, typer.Option("--from", metavar="YYYY-MM-DD", help="Else ten years after the first curve.")
    ] = None,
    last: Annotated[str | None, typer.Option("--to", metavar="YYYY-MM-DD", help="Else as late as can be.")] = None,
    chart_file: Annotated[Path | None, typer.Option("--chart", metavar="FILE.svg", help="Draw a chart.")] = None,
    confidence: risk_flags.ConfidenceLevel = None,
    stress_start: risk_flags.StressStart = None,
    stress_end: risk_flags.StressEnd = None,
    as_json: Json = False,
    reading: Reading = AS_MARKED,
    minimum_margin: risk_flags.MinimumMargin = False,
) -> None:
    """Set each day's VaR against the next three days' loss, for portfolios of constant DV01. It needs no house.

    It reports the model, the var_charge, and the whole deposit with the Backtesting Charge that a house run daily would
    have added. Each has its coverage, its mean, its cost over the model's mean, and its highest over its lowest. The
    deficiencies, Kupiec test and chart are of the VaR Charge.
    """
    if chart_file is not None and chart_file.suffix.lower() != ".svg":
        raise Unusable(f"--chart: the chart is an SVG image, so {chart_file} should end in .svg")
    rules, level, stress = (
        inputs.gsd_rules(),
        risk_flags.confidence_flag(confidence),
        risk_flags.stress_flags(stress_start, stress_end),
    )
    start, end = (
        risk_flags.day_flag(flag, text) if text else None for flag, text in (("--from", first), ("--to", last))
    )
    if start and end and end < start:
        raise Unusable(f"--to {end} is before --from {start}")
    portfolios = list(margin.portfolio_dv01s(inputs.read_contract_rows(sensitivities, SensitivityRow, reading)))
    history = inputs.read_history(curves, reading)
    try:
        days = margin.days_to_test(history, start, end, rules)
    except Refusal as refusal:
        raise Unusable(str(refusal)) from None

    backtests, errors = [], []
    for member, portfolio, dv01s in tracked(portfolios, "Backtesting", len(portfolios)):
        name = member if portfolio == MAIN_PORTFOLIO else f"{member}, {portfolio}"
        try:
            tested, deposits, model = measures(history, days, dv01s, rules, level, stress, minimum_margin)
        except Refusal as refusal:
            errors.append(f"{name}: {refusal}")
        else:
            backtests.append(Backtest(member, portfolio, name, tested, level, rules, deposits, model))
    if chart_file is not None and backtests:
        try:
            chart_file.write_text(chart(backtests), encoding="utf-8")
        except OSError as error:
            errors.append(f"--chart: {chart_file}: {error.strerror}")
    if as_json:
        for result in backtests:
            print_json(backtest_line(result))
    elif backtests:
        print_sheets(backtest_sheets(backtests))
    if errors:
        raise Unusable(*at_most(errors))
