"""Accounting for every row of a portfolio: it is modelled, haircut, or named with its reason."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from math import fsum
from typing import NamedTuple

from backstop.money import Cents
from backstop_margin.doubts import Finding
from backstop_margin.holdings import Holdings, Position
from backstop_margin.model.bonds import accrued_interest
from backstop_margin.netting import has_ended, netting_key
from backstop_margin.parameters import Parameters
from backstop_margin.securities import is_unknown
from backstop_margin.treatment import Treatment
from backstop_margin.valuation import Valuation
from backstop_margin.var_charge import exposure_and_haircuts

_MISTAKES = ("unknown_security", "conflicting_terms", "missing_rate", "unknown_factor")


class Quote(NamedTuple):
    market_value: Cents
    price: Decimal
    dv01: Cents


def account_for(
    rows: Sequence[Position],
    holdings: Holdings,
    findings: Iterable[Finding],
    valuation: Valuation,
    parameters: Parameters,
) -> list[Treatment]:
    day, about = valuation.market.day, dict[str, list[Finding]]()
    for finding in sorted(set(findings)):
        about.setdefault(finding.security, []).append(finding)
    exposure, haircuts = exposure_and_haircuts(holdings, valuation, parameters)
    cut = {netting_key(haircut.position): haircut for haircut in haircuts}
    proxied = set() if holdings.sensitivities else {netting_key(held) for held, _ in exposure.vendor_valued}
    complete, _ = valuation.identify(rows)
    live = {held for held in complete if not has_ended(held, day, day)}
    # A TIPS has a price though its index ratio is unknown, but no value.
    indexed = {held: held._replace(index_ratio=held.index_ratio or Decimal(1)) for held in live}
    quotes = _quotes([held for held in indexed.values() if valuation.can_price(held)], valuation)

    treatments = []
    for held in complete:
        own, haircut = about.get(held.security, []), cut.get(netting_key(held))
        found = Treatment(
            "named" if held not in live or is_unknown(held) or netting_key(held) in proxied else "modelled",
            held.kind,
            reason="; ".join(finding.reason for finding in own) or None,
            mistaken=any(finding.kind in _MISTAKES for finding in own),
            market_value=None if held.by_terms else held.size,
        )
        if quote := quotes.get(indexed.get(held, held)):
            found = found._replace(price=quote.price)
            if valuation.can_price(held):
                found = found._replace(market_value=quote.market_value, dv01=quote.dv01)
        if haircut is not None:
            found = found._replace(
                treatment="haircut" if haircut.haircut_class else "named",
                reason=found.reason or (haircut.cause.reason if haircut.cause else None),
                market_value=held.face if found.market_value is None else found.market_value,
                haircut_class=haircut.haircut_class,
                haircut_rate=Decimal(haircut.rate.numerator) / haircut.rate.denominator,
            )
        treatments.append(found)
    return treatments


def _quotes(positions: list[Position], valuation: Valuation) -> dict[Position, Quote]:
    """A TIPS is quoted before its index ratio, as the market quotes it."""
    quotes = {}
    for group, _, per_unit in valuation.pricer.priced(positions):
        maturities = [held.maturity for held in group if held.maturity]
        rates = [float(held.coupon or 0) for held in group]
        accrued = accrued_interest(valuation.market.day, maturities, rates, floating=group[0].kind == "frn")
        for held, (value, *dv01s), interest in zip(group, per_unit.tolist(), accrued.tolist(), strict=True):
            clean = Decimal(f"{100 * (value / float(held.index_ratio or 1) - interest):.6f}")
            quotes[held] = Quote(round(value * held.size), clean, round(fsum(dv01s) * held.size))
    return quotes
