"""The VaR Charge of one Margin Portfolio (GSD Rule 1)."""

from decimal import Decimal

from backstop.contracts.events.margin import VarCharge
from backstop.rulebooks.margin import MarginRules
from backstop.service import Refusal, some_of
from backstop_margin.groups import by_group, haircuts, margin_proxy, var_floor
from backstop_margin.holdings import Holdings
from backstop_margin.model.simulation import model_var, scenario_starts
from backstop_margin.parameters import Parameters
from backstop_margin.valuation import Exposure, Valuation


def var_charge(
    holdings: Holdings,
    exposure: Exposure,
    valuation: Valuation,
    rules: MarginRules,
    parameters: Parameters,
    confidence: Decimal,
    stale: bool = False,
) -> VarCharge:
    """The model's figure, or the Margin Proxy if its data is stale; at least the VaR Floor; plus haircuts."""
    history = valuation.history
    history.check_factors(exposure.dv01s)
    grouped = [] if parameters.groups is None else by_group(exposure.modelled, parameters.groups, valuation.day)
    if stale:
        if holdings.sensitivities and not exposure.unpriced:
            raise Refusal("the data is stale, and the Margin Proxy needs the positions behind the sensitivities")
        volatility, scenarios = margin_proxy(grouped), 0
    else:
        if exposure.unpriced and not holdings.sensitivities:
            raise Refusal(f"there are no sensitivities for {some_of(exposure.unpriced)}, given only by market value")
        starts = scenario_starts(history, valuation.day, rules.look_back_years.value, parameters.stress)
        volatility, scenarios = model_var(history, starts, exposure.dv01s, confidence)
    floor, haircut = var_floor(grouped, rules), haircuts(exposure.under_haircut, parameters.haircuts)
    return VarCharge(
        amount=max(volatility, floor) + haircut,
        method="margin_proxy" if stale else "model",
        volatility=volatility,
        floor=floor,
        haircuts=haircut,
        confidence=confidence,
        scenarios=scenarios,
    )
