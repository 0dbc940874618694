"""How steady the needs have been, which is what the buffer is set by (SR-FICC-2017-002, Part C, Step 1)."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from math import isqrt

from backstop.contracts.commands.cclf import Study
from backstop.contracts.events.cclf import Horizon, Stability, Variation
from backstop.money import Cents, round_half_up
from backstop.rulebooks.cclf import CclfRules
from backstop_cclf.needs import Families, History, daily_peaks, family_needs, highest, look_back, start_of_months_to

PLACES = 4


def coefficient_of_variation(needs: Sequence[Cents]) -> Decimal | None:
    """The population's standard deviation over its mean, in integers so that every machine rounds alike."""
    if (total := sum(needs)) <= 0:
        return None
    spread = len(needs) * sum(need * need for need in needs) - total * total
    doubled = isqrt(spread * (2 * 10**PLACES) ** 2) // total
    return Decimal((doubled + 1) // 2).scaleb(-PLACES)


def stability(history: History, families: Families, study: Study, rules: CclfRules) -> Stability:
    end, horizons = study.look_back_end, []
    longest = look_back(history, start_of_months_to(end, max(rules.stability_months.value)), end)
    peaks = list(daily_peaks(longest, families))
    for months in rules.stability_months.value:
        start = start_of_months_to(end, months)
        within = [peak for peak in peaks if peak[1] >= start]
        horizons.append(Horizon(months=months, days=len(within), cover_1=highest(within)))
    return Stability(
        horizons=horizons, variations=_variations(look_back(history, study.look_back_start, end), families)
    )


def _variations(days: History, families: Families) -> list[Variation]:
    """Largest need first. A family with no row on a day that others have one needed nothing that day."""
    daily = [family_needs(members, families) for members in days.values()]
    variations = []
    for family in sorted({family for needs in daily for family in needs}):
        series = [needs.get(family, 0) for needs in daily]
        variations.append(
            Variation(
                family=family.name,
                peak=max(series),
                mean=round_half_up(Fraction(sum(series), len(series))),
                coefficient_of_variation=coefficient_of_variation(series),
            )
        )
    return sorted(variations, key=lambda variation: -variation.peak)
