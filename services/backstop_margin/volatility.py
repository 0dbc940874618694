"""The volatility calculation of GSD Rule 1, "VaR Charge": the model, and the Margin Proxy where that cannot serve."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from fractions import Fraction

from backstop.money import Cents, round_half_up
from backstop.risk_factors import UNITS, Dv01s, tenor_months
from backstop.service import Refusal
from backstop_margin.doubts import Finding
from backstop_margin.groups import Groups, Part, total
from backstop_margin.holdings import Holdings, Valued, vendor_dv01s
from backstop_margin.market import Market
from backstop_margin.model.filtering import FilteredSimulation
from backstop_margin.model.history import Integers
from backstop_margin.model.simulation import model_var
from backstop_margin.netting import net_positions
from backstop_margin.parameters import Parameters
from backstop_margin.valuation import Exposure, Valuation

_BASIS_POINTS = 10_000


@dataclass
class Volatility:
    """`model` and `minimum` are of the `dv01s`. What those leave out is in `proxy` or `fallback`."""

    dv01s: Dv01s
    last_curve: date | None
    findings: list[Finding] = field(default_factory=list)
    by_proxy: bool = False
    model: Cents = 0
    minimum: Cents = 0
    scenarios: int = 0
    proxy: Cents = 0
    fallback: Cents = 0
    starts: Integers | None = None
    proxy_parts: list[Part] = field(default_factory=list)

    def take_proxy(self, parts: list[Part], unrated: list[Finding]) -> None:
        self.proxy, self.proxy_parts = total(parts), parts
        self.findings += unrated


def volatility(
    holdings: Holdings,
    exposure: Exposure,
    valuation: Valuation,
    groups: Groups,
    parameters: Parameters,
    confidence: Decimal,
) -> Volatility:
    market = valuation.market
    dv01s, unusable, findings = _with_the_vendors(exposure.dv01s, holdings, market)
    last_curve, about_market = market.basis(dv01s, priced=bool(exposure.priced or exposure.dv01s))
    findings += about_market + ([exposure.no_curve] if exposure.no_curve else [])
    if any(row.dv01 for row in holdings.sensitivities) or (holdings.sensitivities and exposure.vendor_valued):
        findings += filter(None, [market.staleness("the sensitivities are", holdings.sensitivities_on)])
    found = Volatility(market.on_known_tenors(dv01s), last_curve, findings, fallback=_moved(unusable, market))

    # The Margin Proxy is of positions, so it cannot stand for sensitivities that have none behind them.
    unbacked = {} if exposure.vendor_valued else vendor_dv01s(holdings.sensitivities)
    stale = any(finding.kind == "stale_data" for finding in findings)
    if not exposure.no_curve and not (stale and not any(unbacked.values())):
        try:
            _simulate(found, market, parameters, confidence)
        except Refusal as refusal:
            findings.append(Finding("too_little_history", str(refusal)))
        else:
            _add_undescribed(found, holdings, exposure, valuation, groups)
            return found
    found.by_proxy, found.fallback = True, _moved(unbacked, market)
    found.take_proxy(*groups.proxy_parts([*exposure.priced, *exposure.vendor_valued]))
    return found


def _with_the_vendors(priced: Dv01s, holdings: Holdings, market: Market) -> tuple[Dv01s, Dv01s, list[Finding]]:
    """All the DV01s that can be simulated, and apart from them the vendor's that cannot."""
    dv01s, unusable, findings = dict(priced), {}, []
    for factor, dv01 in vendor_dv01s(holdings.sensitivities).items():
        lacking = market.lacks(factor)
        if lacking and (dv01 or lacking.kind == "unknown_factor"):
            treatment = "follows its neighbours" if tenor_months(factor) else "is charged the fallback haircut"
            findings.append(lacking._replace(reason=f"{lacking.reason}; its DV01 {treatment}", holds=bool(dv01)))
        if lacking and not tenor_months(factor):
            unusable[factor] = dv01
        else:
            dv01s[factor] = dv01s.get(factor, 0) + dv01
    return dv01s, unusable, findings


def _moved(dv01s: Dv01s, market: Market) -> Cents:
    """The fallback haircut's move in yields, against every one of them at once."""
    move = Fraction(market.rules.fallback_haircut.value.yield_move) * _BASIS_POINTS
    return round_half_up(sum(map(abs, dv01s.values())) * move * 100 / UNITS)


def _simulate(found: Volatility, market: Market, parameters: Parameters, confidence: Decimal) -> None:
    history, last_curve = market.history, found.last_curve or date.min
    try:
        starts = market.starts(last_curve, parameters.stress)
    except Refusal as refusal:
        starts = market.starts(last_curve, None)
        found.findings.append(Finding("too_little_history", f"{refusal}; it is left out"))
    found.model, found.scenarios = model_var(history, starts, found.dv01s, confidence)
    found.starts = starts
    if parameters.minimum_margin and found.dv01s:
        found.minimum = FilteredSimulation(history, found.dv01s).var(starts, last_curve, confidence)


def _add_undescribed(
    found: Volatility, holdings: Holdings, exposure: Exposure, valuation: Valuation, groups: Groups
) -> None:
    """Positions that the sensitivities do not describe take the Margin Proxy (GSD Rule 1, "VaR Charge")."""
    now: list[Valued] = exposure.vendor_valued
    if not holdings.sensitivities:
        reason = "it is valued at its face or by a vendor, and has no sensitivities, so it takes the Margin Proxy"
        found.findings += [Finding("not_modelled", reason, held.security) for held, _ in now]
        found.take_proxy(*groups.proxy_parts(now))
    elif holdings.described is not None:
        net = net_positions(holdings.described, valuation.identify, valuation.market.day, holdings.positions_on)
        then = [(held, held.size) for held in net.positions if not held.by_terms and held.haircut_class is None]
        changed = {security for security, _ in {(h.security, v) for h, v in now} ^ {(h.security, v) for h, v in then}}
        reason = f"the sensitivities of {holdings.sensitivities_on} do not describe it, so it takes the Margin Proxy"
        found.findings += [Finding("old_sensitivities", reason, security) for security in changed]
        if changed:
            found.take_proxy(*groups.proxy_parts(now, then))
