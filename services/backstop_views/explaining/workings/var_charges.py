"""One portfolio's VaR Charge."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING

from backstop.contracts.events.margin import VarCharge
from backstop.money import round_half_up, usd
from backstop_margin.queries import Part
from backstop_views.explaining.derivation import exactly, read_as
from backstop_views.explaining.workings.case import OTHER_EDITION, Case, Step, unless_nil

if TYPE_CHECKING:
    from backstop_margin.queries import Breakdown, Scenario

DEFINITIONS, DEPOSIT = (f"GSD Rule {section} (SR-FICC-2018-001)" for section in ("1", "4 §1b"))
MODEL = read_as(DEFINITIONS, "the filing leaves the model's details to the corporation, and these are Backstop's")
CHANGED_SINCE = "Its data has changed since, but operations can break it down with `backstop explain --replay`"


def var_charge_steps(portfolio: str, var: VarCharge, found: "Breakdown | None", case: Case) -> Iterator[Step]:
    of, proxy = f"of portfolio {portfolio}", var.proxy if var.scenarios else var.volatility * (var.method != "model")
    simulated = f"The loss that {var.confidence:%} of {var.scenarios:,} historical scenarios do not exceed"
    if found and found.model:
        yield from _moves(found.model)
        simulated += f", which is that of {found.model.first} to {found.model.last}"
    yield from unless_nil((f"Model {of}", simulated, var.volatility - proxy, MODEL))
    yield from _rated(found.proxy if found else (), "Net position in", DEFINITIONS)
    yield from unless_nil((f"Margin Proxy {of}", "Each group's net position x its rate", proxy, DEFINITIONS))
    yield from unless_nil(("Minimum margin", _filtered(found and found.minimum), var.minimum_margin, MODEL))
    yield from _rated(found.floor if found else (), "Long plus short in", DEFINITIONS)
    yield from unless_nil(("VaR Floor", "Each group's positions x its percentage", var.floor, DEFINITIONS))
    yield from _rated(found.haircuts if found else (), "Haircut on", DEPOSIT)
    yield from unless_nil(
        ("Sensitivities with no history", "Their DV01s x the fallback move", found.unsimulated if found else 0, MODEL),
        ("Haircuts", "Each position outside the model x its rate", var.haircuts, DEPOSIT),
    )
    working = "The greatest of the model with its proxy, the minimum margin and the floor, plus haircuts"
    working += "" if found else f". {OTHER_EDITION if case.replays else CHANGED_SINCE}"
    if var.held > var.calculated:
        yield "On today's data", working, var.calculated, DEFINITIONS
        working = "Its last VaR Charge, which doubtful data does not lower"
    yield f"VaR Charge {of}", working, var.amount, DEFINITIONS


def _moves(scenario: "Scenario") -> Iterator[Step]:
    for factor, dv01, basis_points in scenario.moves:
        working = f"A DV01 of {exactly(dv01)} x {_number(basis_points):+f} basis points"
        yield f"Loss on {factor}", working, round_half_up(dv01 * basis_points), MODEL


def _filtered(scenario: "Scenario | None") -> str:
    if scenario is None or scenario.volatility is None:
        return "Its scenarios at today's volatility, with any Margin Proxy"
    loss = sum((move.dv01 * move.basis_points for move in scenario.moves), Fraction())
    then, now = (exactly(Fraction(each)) for each in scenario.volatility)
    return (
        f"At today's volatility, the scenario of that rank is {scenario.first} to {scenario.last}: its loss of "
        f"{exactly(loss)} x a daily volatility of {now} now / {then} then, with any Margin Proxy"
    )


def _rated(parts: Sequence[Part], step: str, rule: str) -> Iterator[Step]:
    for name, value, rate in parts:
        yield from unless_nil(
            (f"{step} {name}", f"{usd(value)} x {_number(100 * rate):f}%", round_half_up(value * rate), rule)
        )


def _number(exact: Fraction) -> Decimal:
    return (Decimal(exact.numerator) / exact.denominator).normalize()
