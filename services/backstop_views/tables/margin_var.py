"""The calculator's report."""

from collections import Counter
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any, Final

from backstop_views.risk.var import Accounted, MemberVar
from backstop_views.sheet import Dollars, Sheet

TREATMENTS: Final = ("modelled", "haircut", "named")

_HEADINGS = {
    "member": "Member",
    "var": "VaR",
    "model_var": "Model",
    "minimum_margin": "Minimum margin",
    "floor": "Floor",
    "haircuts": "Haircuts",
    "scenarios": "Scenarios",
    "var_with_trades": "With trades",
    "change": "Change",
}

Prices = Mapping[str, Decimal]


def var_line(found: MemberVar, published: Prices, minimum_margin: bool) -> dict[str, Any]:
    counts = Counter(outcome.treatment for _, outcome in found.positions)
    line = _figures(found, minimum_margin) | {
        "last_curve": found.last_curve,
        "fallback": Dollars(sum(charge.fallback for charge in found.charges)),
        "rows": {"total": len(found.positions)} | {name: counts[name] for name in TREATMENTS},
        "positions": [_row(accounted, published) for accounted in found.positions],
    }
    return line | ({"trades": [_row(accounted, published) for accounted in found.trades]} if found.trades else {})


def var_sheets(title: str, members: Sequence[MemberVar], published: Prices, minimum_margin: bool) -> list[Sheet]:
    lines = [_figures(found, minimum_margin) for found in members]
    has_parts = minimum_margin or any(charge.floor or charge.haircuts for found in members for charge in found.charges)
    shown = [name for name in lines[0] if has_parts or name not in ("model_var", "floor", "haircuts")]
    counted = ((found, Counter(outcome.treatment for _, outcome in found.positions)) for found in members)
    rows = [_row(accounted, published) for found in members for accounted in found.positions]
    compared = {row["security"]: row for row in rows if row["price_difference"] is not None}
    sheets = [
        Sheet(title, [_HEADINGS[name] for name in shown], [[line[name] for name in shown] for line in lines]),
        Sheet(
            "Rows of positions",
            ("Member", "Rows", "Modelled", "Haircut", "Named"),
            [(f.member, len(f.positions), *(counts[name] for name in TREATMENTS)) for f, counts in counted if counts],
            note="--json says what became of each row.",
        ),
        Sheet(
            "Clean prices, against FedInvest's",
            ("Security", "Kind", "Model", "FedInvest", "Difference"),
            [
                [row[name] for name in ("security", "kind", "price", "published_price", "price_difference")]
                for row in compared.values()
            ],
            note="FedInvest's file has no date: it should be of the day given as --as-of.",
        ),
    ]
    return [sheet for sheet in sheets if sheet.rows]


def _figures(found: MemberVar, minimum_margin: bool) -> dict[str, Any]:
    charges, total = found.charges, sum(charge.amount for charge in found.charges)
    line = {
        "member": found.member,
        "var": Dollars(total),
        "model_var": Dollars(sum(charge.volatility for charge in charges)),
        **({"minimum_margin": Dollars(sum(charge.minimum_margin for charge in charges))} if minimum_margin else {}),
        "floor": Dollars(sum(charge.floor for charge in charges)),
        "haircuts": Dollars(sum(charge.haircuts for charge in charges)),
        "scenarios": min(charge.scenarios for charge in charges or found.with_trades or ()),
    }
    if found.with_trades is not None:
        after = sum(charge.amount for charge in found.with_trades)
        line |= {"var_with_trades": Dollars(after), "change": Dollars(after - total)}
    return line


def _row(accounted: Accounted, published: Prices) -> dict[str, Any]:
    (row, outcome), theirs = accounted, published.get(accounted.row.security or "")
    return {
        "row": row.number,
        "security": row.security,
        "portfolio": row.position and row.position.portfolio,
        "kind": outcome.kind,
        "treatment": outcome.treatment,
        "reason": outcome.reason,
        "market_value": None if outcome.market_value is None else Dollars(outcome.market_value),
        "dv01": None if outcome.dv01 is None else Dollars(outcome.dv01),
        "haircut_class": outcome.haircut_class,
        "haircut_rate": outcome.haircut_rate,
        "price": outcome.price,
        "published_price": theirs,
        "price_difference": None if theirs is None or outcome.price is None else outcome.price - theirs,
    }
