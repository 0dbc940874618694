"""A member's exposure, as people and programs read it."""

from collections.abc import Sequence

from backstop.money import usd
from backstop_views.sheet import Dollars, Sheet
from backstop_views.what_ifs.exposure import Exposure, Point

_BAR = 24


def exposure_sheet(exposure: Exposure, points: Sequence[Point]) -> Sheet:
    most = max(max(point.staying, point.withdrawing) for point in points) or 1
    rows = [
        [
            Dollars(point.loss),
            point.rounds,
            Dollars(point.staying),
            Dollars(point.withdrawing),
            Dollars(point.staying - point.withdrawing),
            ("#" * (_BAR * point.withdrawing // most)).ljust(_BAR * point.staying // most, "-"),
        ]
        for point in points
    ]
    columns = ["Further loss", "Rounds", "Pays, staying", "Pays, withdrawing", "Spared", "# either way, - spared"]
    return Sheet(f"{exposure.division}: {_subject(exposure)}", columns, rows, _terms(exposure))


def exposure_record(exposure: Exposure, point: Point) -> dict[str, object]:
    return {
        "member": exposure.member,
        "division": exposure.division,
        "event": None if exposure.is_new else exposure.event,
        "defaulter": exposure.defaulter,
        "event_period": exposure.event_period,
        "loss_allocation_cap": Dollars(exposure.entry.loss_allocation_cap) if exposure.entry else None,
        "loss": Dollars(point.loss),
        "rounds": point.rounds,
        "staying": Dollars(point.staying),
        "withdrawing": Dollars(point.withdrawing),
    }


def _subject(exposure: Exposure) -> str:
    if not exposure.is_new:
        subject = f"more loss on {exposure.event}"
    else:
        subject = f"a default by {exposure.defaulter}" if exposure.defaulter else "a new loss that all members share"
    return f"{subject}, in the Event Period from {exposure.event_period}"


def _terms(exposure: Exposure) -> str:
    if exposure.entry is None:
        return f"{exposure.member} is not on this Event Period's roster."
    account = exposure.account
    terms = [
        f"Its Loss Allocation Cap is {usd(exposure.entry.loss_allocation_cap)}.",
        f"Members pay nothing of the first {usd(exposure.cushion)}." if exposure.cushion else "",
        f"These amounts are on top of the {usd(account.charged)} already charged." if account.charged else "",
        "It has withdrawn: staying means that the withdrawal is made void." if exposure.has_withdrawn else "",
    ]
    return " ".join(filter(None, terms))
