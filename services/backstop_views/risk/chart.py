"""The backtest as an SVG chart: a panel for each portfolio."""

from collections.abc import Iterator, Sequence
from datetime import date
from html import escape
from itertools import groupby

from backstop.calendar import add_months
from backstop.failures import printable
from backstop.money import Cents, usd
from backstop_views.risk.backtest import Backtest, coverage

_WIDTH, _LEFT, _RIGHT = 960, 72, 936
_HEAD, _PANEL, _PLOT = 58, 236, 170
_LOSS, _VAR, _DEFICIENCY, _GRID, _INK = "#a9b4c0", "#14507a", "#d1362b", "#e6e9ed", "#22272e"


def chart(backtests: Sequence[Backtest]) -> str:
    first, height = backtests[0], _HEAD + _PANEL * len(backtests)
    title = f"VaR at {first.confidence:%} against the loss over the next {first.rules.liquidation_days.value} days"
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{_WIDTH}" height="{height}" viewBox="0 0 {_WIDTH} {height}" '
        f'font-family="Helvetica, Arial, sans-serif" font-size="12" role="img"><title>{title}</title>',
        f'<rect width="{_WIDTH}" height="{height}" fill="#fff"/>',
        _text(_LEFT, 24, title, 'font-size="16" font-weight="bold"'),
        f'<rect x="{_LEFT}" y="36" width="14" height="10" fill="{_LOSS}"/>',
        _text(_LEFT + 20, 45, "Loss (a gain is below zero)"),
        _line(f"M{_LEFT + 196} 41h16", _VAR, 2),
        _text(_LEFT + 218, 45, "VaR"),
        f'<circle cx="{_LEFT + 276}" cy="41" r="3" fill="{_DEFICIENCY}"/>',
        _text(_LEFT + 286, 45, "Deficiency"),
    ]
    for place, backtest in enumerate(backtests):
        parts += _panel(backtest, _HEAD + _PANEL * place + 32)
    return "\n".join([*parts, "</svg>\n"])


def _panel(backtest: Backtest, top: int) -> Iterator[str]:
    days = backtest.days
    first, last = days[0].day, days[-1].day
    levels = _levels(min(0, *(day.loss for day in days)), max(100, *(max(day.loss, day.var) for day in days)))

    def x(day: date) -> int:
        return _LEFT + (_RIGHT - _LEFT) * (day - first).days // max(1, (last - first).days)

    def y(amount: Cents) -> int:
        return top + round(_PLOT * (levels[-1] - amount) / (levels[-1] - levels[0]))

    covered = f"{float(coverage(days)):.2%} of {len(days):,} days covered, {len(backtest.deficiencies):,} deficient"
    yield _text(_LEFT, top - 10, backtest.name, 'font-size="13" font-weight="bold"')
    yield _text(_RIGHT, top - 10, covered, 'text-anchor="end"')
    for level in levels:
        yield _line(f"M{_LEFT} {y(level)}H{_RIGHT}", _GRID)
        yield _text(_LEFT - 8, y(level) + 4, _short(level), 'text-anchor="end"')
    for day, label in _dates(first, last):
        yield _line(f"M{x(day)} {top}v{_PLOT + 4}", _GRID)
        yield _text(x(day), top + _PLOT + 17, label, 'text-anchor="middle"')

    # Days that share a pixel are drawn as their range, so the file's size does not grow with the period.
    columns = [(place, list(sharing)) for place, sharing in groupby(days, key=lambda day: x(day.day))]
    bars = (f"M{at} {y(max(0, *(d.loss for d in on)))}V{y(min(0, *(d.loss for d in on)))}" for at, on in columns)
    yield _line("".join(bars), _LOSS, min(6, max(1, (_RIGHT - _LEFT) // (2 * len(columns)))))
    yield _line("M" + "L".join(f"{at} {y(on[-1].var)}" for at, on in columns), _VAR, 2)
    for missed in backtest.deficiencies:
        yield (
            f'<circle cx="{x(missed.day)}" cy="{y(missed.loss)}" r="2.5" fill="{_DEFICIENCY}">'
            f"<title>{missed.day}: {usd(missed.deficiency)} short</title></circle>"
        )


def _levels(low: Cents, high: Cents) -> range:
    """Round amounts that span the data in about six steps."""
    steps = (digit * 10**power for power in range(2, 40) for digit in (1, 2, 5))
    step = next(step for step in steps if 6 * step >= high - low)
    return range(low // step * step, high + step, step)


def _dates(first: date, last: date) -> list[tuple[date, str]]:
    """The starts of months or of years, as many as have room for a label."""
    months = 12 * (last.year - first.year) + last.month - first.month + 1
    step = next(step for step in (1, 3, 6, 12, 24, 60, 240) if months <= step * (12 if step < 12 else 18))
    starts = (add_months(date(first.year, 1, 1), month) for month in range(0, months + 12, step))
    found = [(day, f"{day:%Y-%m}" if step < 12 else str(day.year)) for day in starts if first <= day <= last]
    return found or [(first, str(first))]


def _short(amount: Cents) -> str:
    size, suffix = next(
        unit for unit in ((10**11, "bn"), (10**8, "m"), (10**5, "k"), (100, "")) if abs(amount or 100) >= unit[0]
    )
    return f"{'-' if amount < 0 else ''}${abs(amount) / size:g}{suffix}"


def _text(x: int, y: int, words: str, style: str = "") -> str:
    return f'<text x="{x}" y="{y}" fill="{_INK}" {style}>{escape(printable(words))}</text>'


def _line(path: str, colour: str, width: int = 1) -> str:
    return f'<path d="{path}" fill="none" stroke="{colour}" stroke-width="{width}"/>'
