"""Kupiec's proportion-of-failures test."""

from math import erfc, log, sqrt
from typing import NamedTuple

SIGNIFICANCE = 0.05


class Kupiec(NamedTuple):
    """It is two-sided: far too few deficiencies reject a model, as too many do."""

    days: int
    deficiencies: int
    statistic: float
    p_value: float
    rejected: bool


def kupiec(days: int, deficiencies: int, confidence: float) -> Kupiec:
    """The likelihood ratio of the rate observed against the rate claimed: chi-squared with one degree of freedom."""
    outcomes = ((deficiencies, 1 - confidence), (days - deficiencies, confidence))
    statistic = max(0.0, 2 * sum(count * log(count / (days * chance)) for count, chance in outcomes if count))
    p_value = erfc(sqrt(statistic / 2))
    return Kupiec(days, deficiencies, round(statistic, 4), float(f"{p_value:.4g}"), p_value < SIGNIFICANCE)
