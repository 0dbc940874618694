"""Market values and DV01s of portfolios on one day.

A priced position's market value is taken to the cent before a rate is applied to it.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from math import fsum

import numpy as np

from backstop.risk_factors import UNITS, Dv01s, factor_name, tenor_months
from backstop_margin.doubts import Finding
from backstop_margin.holdings import Holdings, Position, Valued
from backstop_margin.market import Market
from backstop_margin.netting import net_positions
from backstop_margin.pricing import Priced, Pricer
from backstop_margin.securities import Identifier, is_unknown, missing_term

Risks = dict[str, list[float]]


@dataclass
class Exposure:
    """Every net position is in one list. `dv01s` are those of the `priced` ones, and of their repos' cash.

    With `no_curve`, those stand at their face value. One that is `set_aside` does too, and has the reason beside it.
    """

    findings: list[Finding]
    no_curve: Finding | None = None
    dv01s: Dv01s = field(default_factory=dict)
    priced: list[Valued] = field(default_factory=list)
    vendor_valued: list[Valued] = field(default_factory=list)
    under_haircut: list[Valued] = field(default_factory=list)
    set_aside: list[tuple[Position, Finding]] = field(default_factory=list)


class Valuation:
    """It is given every portfolio at the start, so that they share the work of pricing."""

    def __init__(self, market: Market, identify: Identifier, portfolios: Iterable[Holdings]) -> None:
        self.market, self.identify, master = market, identify, identify.master
        rows = [held for holdings in portfolios for held in holdings.positions]
        listed = {master[security].maturity for security in {held.security for held in rows} & master.keys()}
        self.pricer = Pricer(market, listed | {held.maturity for held in rows} | {h.settlement_date for h in rows})

    def exposure(self, holdings: Holdings) -> Exposure:
        net = net_positions(holdings.positions, self.identify, self.market.day, holdings.positions_on)
        unknown = {finding.security: finding for finding in net.findings if finding.kind == "unknown_security"}
        exposure, to_price = Exposure([f for f in net.findings if f.kind != "unknown_security"]), []
        for held in net.positions:
            if unknown and is_unknown(held):
                exposure.set_aside.append((held, unknown[held.security]))
            elif not held.by_terms:
                (exposure.under_haircut if held.haircut_class else exposure.vendor_valued).append((held, held.size))
            elif (obstacle := self._obstacle(held)) is None:
                to_price.append(held)
            else:
                exposure.set_aside.append((held, obstacle))
        # Rows that net to nothing have no risk, but a mistyped CUSIP is still worth telling.
        aside = {held.security for held, _ in exposure.set_aside}
        exposure.findings += [found._replace(holds=False) for name, found in unknown.items() if name not in aside]

        if (to_price or net.legs) and (reason := self.pricer.no_curve()):
            exposure.no_curve = Finding("too_little_history", reason)
            valued = [(held, held.face) for held in to_price]
        else:
            risks: Risks = {}
            valued = [pair for priced in self.pricer.priced(to_price) for pair in _valued(priced, risks)]
            self._add_cash(net.legs, risks)
            # fsum is exact, so the order of the positions cannot change the last bit.
            exposure.dv01s = {factor: round(fsum(parts) * (UNITS // 100)) for factor, parts in sorted(risks.items())}
        exposure.priced = [pair for pair in valued if pair[0].haircut_class is None]
        exposure.under_haircut += [pair for pair in valued if pair[0].haircut_class is not None]
        return exposure

    def can_price(self, held: Position) -> bool:
        return held.by_terms and not (is_unknown(held) or self._obstacle(held) or self.pricer.no_curve())

    def _obstacle(self, held: Position) -> Finding | None:
        is_plain = held.kind != "tips" and (held.coupon is not None or held.kind in ("bill", "strips", "frn"))
        if is_plain and held.spread is None and (held.maturity or date.max) <= self.pricer.curve_ends:
            return None
        if reason := missing_term(held):
            return Finding("missing_terms", reason, held.security)
        if reason := self.pricer.obstacle(held):
            return Finding("not_modelled", reason, held.security)
        if held.spread is None or held.haircut_class is not None:
            return None
        if tenor_months(spread := factor_name(held.spread)):
            return Finding("unknown_factor", f"its spread is {spread}, which is a tenor of the curve", held.security)
        lacking = self.market.lacks(spread)
        return lacking and lacking._replace(security=held.security)

    def _add_cash(self, legs: Sequence[Position], risks: Risks) -> None:
        """Whoever is to receive a security is to pay for it that day, which is a short position in a bill."""
        priceable = [held for held in legs if self.can_price(held)]
        values = dict(pair for priced in self.pricer.priced(priceable) for pair in _valued(priced, {}))
        paid = []
        for held in legs:
            cash = held.repo_cash or abs(values.get(held, held.face))
            paid.append(held._replace(size=-cash if held.size > 0 else cash * bool(held.size), spread=None))
        if paid:
            _valued(self.pricer.cash(paid), risks)


def _valued(priced: Priced, risks: Risks) -> list[Valued]:
    """Market values, adding the risk of those that are under no haircut to `risks`."""
    positions = priced.positions
    cents = priced.per_unit * np.array([float(held.size) for held in positions])[:, None]
    modelled = cents[np.array([held.haircut_class is None for held in positions]), 1:]
    for factor, parts in zip(priced.factors, modelled.T, strict=True):
        risks.setdefault(factor, []).extend(parts[parts != 0].tolist())
    for place, held in enumerate(positions):
        if held.spread is not None and held.haircut_class is None:
            risks.setdefault(factor_name(held.spread), []).extend(cents[place, 1:].tolist())
    return list(zip(positions, map(round, cents[:, 0].tolist()), strict=True))
