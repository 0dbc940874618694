"""The VaR Charge of one Margin Portfolio (GSD Rule 1)."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from backstop.contracts.events.margin import VarCharge
from backstop.risk_factors import Dv01s
from backstop_margin import haircuts
from backstop_margin.doubts import Finding
from backstop_margin.groups import Groups, Part, total
from backstop_margin.holdings import Holdings
from backstop_margin.parameters import Parameters
from backstop_margin.valuation import Exposure, Valuation
from backstop_margin.volatility import Volatility, volatility


class Assessed(NamedTuple):
    """`dv01s` are those that were simulated, and that a backtest goes on to test."""

    var: VarCharge
    dv01s: Dv01s
    last_curve: date | None
    findings: list[Finding]


class Working(NamedTuple):
    """A VaR Charge with what it was made from."""

    assessed: Assessed
    volatility: Volatility
    floor: list[Part]
    cuts: list[haircuts.Haircut]


def var_charge(holdings: Holdings, valuation: Valuation, parameters: Parameters, confidence: Decimal) -> Assessed:
    return work_out(holdings, valuation, parameters, confidence).assessed


def work_out(holdings: Holdings, valuation: Valuation, parameters: Parameters, confidence: Decimal) -> Working:
    """The volatility, or the minimum margin or the VaR Floor if either is more; plus haircuts. It never refuses."""
    exposure, cuts = exposure_and_haircuts(holdings, valuation, parameters)
    groups = Groups(parameters.groups, valuation.market.day, valuation.market.rules)
    found = volatility(holdings, exposure, valuation, groups, parameters, confidence)
    floor, unfloored = groups.floor_parts([*exposure.priced, *exposure.vendor_valued])
    fallback = haircuts.total(cut for cut in cuts if cut.haircut_class is None) + found.fallback
    var = VarCharge(
        amount=0,
        method="margin_proxy" if found.by_proxy or found.proxy else "model",
        volatility=found.model + found.proxy,
        floor=total(floor),
        haircuts=haircuts.total(cut for cut in cuts if cut.haircut_class is not None) + fallback,
        confidence=confidence,
        scenarios=found.scenarios,
        minimum_margin=found.minimum and found.minimum + found.proxy,
        proxy=found.proxy,
        fallback=fallback,
    )
    findings = [*exposure.findings, *haircuts.findings_of(cuts), *found.findings, *unfloored]
    assessed = Assessed(var.model_copy(update={"amount": var.calculated}), found.dv01s, found.last_curve, findings)
    return Working(assessed, found, floor, cuts)


def exposure_and_haircuts(
    holdings: Holdings, valuation: Valuation, parameters: Parameters
) -> tuple[Exposure, list[haircuts.Haircut]]:
    """A vendor-valued position with no sensitivities takes its kind's haircut, else the proxy, else the fallback."""
    market, exposure, rates = valuation.market, valuation.exposure(holdings), parameters.haircuts
    if not holdings.sensitivities:
        groups, proxied = Groups(parameters.groups, market.day, market.rules), []
        for held, value in exposure.vendor_valued:
            if groups.has_proxy_rate(held) and not haircuts.class_of_kind(held, rates):
                proxied.append((held, value))
            else:
                reason = f"there are no sensitivities for this {held.kind or held.product} position"
                exposure.set_aside.append((held, Finding("not_modelled", reason, held.security)))
        exposure.vendor_valued = proxied
    return exposure, list(
        haircuts.haircuts_of(exposure.under_haircut, exposure.set_aside, rates, market.day, market.rules)
    )
