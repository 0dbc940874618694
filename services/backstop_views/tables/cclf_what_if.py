"""What `backstop cclf size` prints."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from backstop.contracts.events.cclf import Sizing, Stability
from backstop.money import Cents
from backstop_views.sheet import Dollars, Sheet
from backstop_views.tables import cclf_sizing


@dataclass(frozen=True)
class WhatIf:
    """`capped` has the sizing that would follow from each limit on `member`'s daily need."""

    sizing: Sizing
    stability: Stability
    member: str
    capped: dict[Cents, Sizing]

    def caps(self) -> Iterator[dict[str, Dollars]]:
        for cap, sizing in self.capped.items():
            share = sizing.shares[self.member]
            yield {
                "cap": Dollars(cap),
                "total": Dollars(share.total),
                "change": Dollars(share.total - self.sizing.shares[self.member].total),
                "aggregate_total": Dollars(sizing.aggregate_total),
            }


def what_if_sheets(what_if: WhatIf) -> list[Sheet]:
    caps = Sheet(
        f"If {what_if.member} had capped its daily Liquidity Need",
        ["Cap", "Individual Total Amount", "Change", "Aggregate Total Amount"],
        [list(line.values()) for line in what_if.caps()],
        "Its Receive Obligations are cut on the days above the cap. Other members' days are unchanged.",
    )
    return [
        cclf_sizing.table_1(what_if.sizing),
        *cclf_sizing.stability_sheets(what_if.stability),
        cclf_sizing.shares_sheet(what_if.sizing),
        cclf_sizing.table_2(what_if.sizing, what_if.member),
        caps,
    ]


def what_if_records(what_if: WhatIf) -> Iterator[dict[str, Any]]:
    sizing, member = what_if.sizing, what_if.member
    aggregates = ("aggregate_total", "aggregate_regular", "aggregate_supplemental")
    yield (
        {"item": "facility"}
        | {name: Dollars(getattr(sizing, name)) for name in aggregates}
        | sizing.model_dump(mode="json", exclude={"shares"})
        | what_if.stability.model_dump(mode="json")
    )
    for name, share in sizing.shares.items():
        yield {"item": "member", "member": name, "total": Dollars(share.total)} | share.model_dump(mode="json")
    for part in (*cclf_sizing.regular_components(sizing, member), *cclf_sizing.tier_components(sizing, member)):
        yield {
            "item": "component",
            "member": member,
            "component": part.name,
            "size": Dollars(part.size),
            "percentage": cclf_sizing.percent(part.own, part.everyone).strip(" %"),
            "allocation": Dollars(part.allocation),
        }
    for line in what_if.caps():
        yield {"item": "cap", "member": member, **line}
