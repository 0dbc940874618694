"""A sizing's parameters: the rulebook's, unless overridden within the filed ranges."""

from decimal import Decimal

from backstop.contracts.commands.cclf import SizeFacility, Study
from backstop.contracts.events.cclf import Parameters
from backstop.rulebooks.cclf import CclfRules, FiledRange
from backstop.rulebooks.cited import Cited
from backstop.service import Refusal


def parameters_for(study: Study, rules: CclfRules) -> Parameters:
    return Parameters(
        liquidity_percentage=_liquidity_percentage(study, rules.liquidity_percentage),
        minimum_buffer=rules.minimum_buffer.value,
        aggregate_regular=study.aggregate_regular or rules.aggregate_regular.value,
        receive_scaling_factor=_within(
            "receive_scaling_factor", study.receive_scaling_factor, rules.receive_scaling_factor
        ),
        tier_width=rules.tier_width.value,
        halved_tiers=sorted(set(study.halved_tiers)),
    )


def _liquidity_percentage(study: Study, filed: Cited[FiledRange]) -> Decimal:
    """It is the corporation's to determine (GSD Rule 1), so an approved sizing may go above the range."""
    asked = study.liquidity_percentage
    if asked is None or asked <= filed.value.most:
        return _within("liquidity_percentage", asked, filed)
    if asked <= 1 and isinstance(study, SizeFacility) and study.approved_by:
        return asked
    way_out = ": only cclf.size with approved_by can go higher" if asked <= 1 else ': write 25% as "0.25"'
    return _within("liquidity_percentage", asked, filed, way_out)


def _within(name: str, override: Decimal | None, filed: Cited[FiledRange], way_out: str = "") -> Decimal:
    if override is None:
        return filed.value.initial
    if not filed.value.least <= override <= filed.value.most:
        raise Refusal(
            f"{name} {override} is outside the filed range of {filed.value.least} to {filed.value.most} "
            f"({filed.cite}){way_out}"
        )
    return override
