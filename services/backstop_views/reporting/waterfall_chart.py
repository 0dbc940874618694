"""One Event Period's loss, stepping down through those who bear it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from backstop.money import Cents, usd
from backstop_allocation.queries import Round
from backstop_views.documents.markup import Markup, tag
from backstop_views.tables.waterfall import MEMORANDA, STEPS

WIDTH, ROW, BAR = 1120, 27, 19
_LEFT, _RIGHT = 250, 880


class Step(NamedTuple):
    kind: str
    label: str
    amount: Cents


def waterfall_chart(title: str, totals: Counter[str], rounds: Sequence[Round]) -> Markup:
    loss, steps = totals["reported"], list(steps_of(totals, rounds))
    starts = accumulate((step.amount for step in steps), initial=0)
    rows = [_row(0, Step("reported", STEPS["reported"], loss), 0, loss)]
    rows += [_row(row, step, start, loss) for row, (step, start) in enumerate(zip(steps, starts, strict=False), 1)]
    chart = tag("svg", *rows, viewBox=f"0 0 {WIDTH} {ROW * len(rows)}", role="img", aria_label=f"Waterfall of {title}")
    return tag("div", chart, class_="chart")


def steps_of(totals: Counter[str], rounds: Sequence[Round]) -> Iterator[Step]:
    for kind, label in STEPS.items():
        if kind == "tier_one" and rounds:
            yield from (Step(kind, f"Tier One, round {r.number}", sum(r.charged.values())) for r in rounds)
            if taken_over := totals[kind] - sum(sum(r.charged.values()) for r in rounds):
                yield Step(kind, "Tier One, on readmission", taken_over)
        elif kind in ("defaulters_resources", "contribution") or (totals[kind] and kind not in MEMORANDA):
            yield Step(kind, label, totals[kind])


def _row(row: int, step: Step, start: Cents, loss: Cents) -> Markup:
    scale, top = (_RIGHT - _LEFT) / loss, row * ROW + (ROW - BAR) / 2
    left, baseline, weight = _LEFT + start * scale, top + BAR - 5, None if row else "strong"
    width = max(step.amount * scale, 1.5) if step.amount else 0
    return tag(
        "g",
        tag("text", step.label, x=0, y=baseline, class_=weight),
        tag("line", x1=_LEFT, x2=_RIGHT, y1=top + BAR / 2, y2=top + BAR / 2, class_="rule"),
        tag("line", x1=left, x2=left, y1=top - ROW + BAR, y2=top + BAR, class_="link") if row else None,
        tag("rect", x=left, y=top, width=width, height=BAR, class_=step.kind),
        tag("text", usd(step.amount), x=WIDTH - 64, y=baseline, text_anchor="end", class_=weight),
        tag("text", f"{step.amount / loss:.1%}", x=WIDTH, y=baseline, text_anchor="end", class_="soft"),
    )
