"""A measurement beside its baseline and its target."""

from collections import Counter
from typing import NamedTuple


class Figure(NamedTuple):
    work: str
    measured: str
    baseline: str = ""
    target: str = ""
    met: bool | None = None

    def __str__(self) -> str:
        verdict = {True: "met", False: "MISSED", None: ""}[self.met]
        return f"| {self.work} | {self.measured} | {self.baseline} | {self.target} | {verdict} |"


def within(work: str, measured: float, baseline: float, unit: str, of: str, most: float) -> Figure:
    ratio = measured / baseline
    return Figure(
        work,
        f"{measured:,.2f} {unit} ({ratio:.1f}x)",
        f"{baseline:,.2f} {unit}, {of}",
        f"within {most}x",
        ratio <= most,
    )


def under(work: str, measured: float, most: float, unit: str) -> Figure:
    return Figure(work, f"{measured:,.2f} {unit}", "", f"under {most} {unit}", measured < most)


def profile(work: str, seconds: Counter[str], scale: float) -> Figure:
    return Figure(work, ", ".join(f"{name} {used * scale:.0f}" for name, used in seconds.most_common()))
