"""A sizing's parameters: the rulebook's, unless overridden within the filed ranges."""

from decimal import Decimal

from backstop.contracts.commands.cclf import Study
from backstop.contracts.events.cclf import Parameters
from backstop.rulebooks.cclf import CclfRules, FiledRange
from backstop.rulebooks.cited import Cited
from backstop.service import Refusal


def parameters_for(study: Study, rules: CclfRules) -> Parameters:
    return Parameters(
        liquidity_percentage=_within("liquidity_percentage", study.liquidity_percentage, rules.liquidity_percentage),
        minimum_buffer=rules.minimum_buffer.value,
        aggregate_regular=study.aggregate_regular or rules.aggregate_regular.value,
        receive_scaling_factor=_within(
            "receive_scaling_factor", study.receive_scaling_factor, rules.receive_scaling_factor
        ),
        tier_width=rules.tier_width.value,
        halved_tiers=sorted(set(study.halved_tiers)),
    )


def _within(name: str, override: Decimal | None, filed: Cited[FiledRange]) -> Decimal:
    if override is None:
        return filed.value.initial
    if not filed.value.least <= override <= filed.value.most:
        raise Refusal(
            f"{name} {override} is outside the filed range of {filed.value.least} to {filed.value.most} ({filed.cite})"
        )
    return override
