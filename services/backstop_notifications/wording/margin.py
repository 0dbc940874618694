"""The Required Fund Deposit."""

from collections.abc import Iterator

from backstop.contracts.base import Notice
from backstop.contracts.events import margin as events
from backstop.contracts.notices import margin as notices
from backstop.money import Cents, usd
from backstop.service import HouseState
from backstop_notifications.issuing import told

NAMES = {
    "gcf_premium_charge": "GCF Premium Charge",
    "gcf_repo_event_premium": "GCF Repo Event Premium",
    "early_unwind_intraday_charge": "Early Unwind Intraday Charge",
    "blackout_adjustment": "Blackout Period Exposure Adjustment",
    "blackout_charge": "Blackout Period Exposure Charge",
    "regular_backtesting_charge": "Regular Backtesting Charge",
    "intraday_backtesting_charge": "Intraday Backtesting Charge",
    "holiday_charge": "Holiday Charge",
}
PREMIUM = "Excess Capital Premium"


def calculated(house: HouseState, event: events.MemberCalculated) -> Iterator[Notice]:
    components = "; ".join(f"{name} {usd(amount)}" for name, amount in _components(event).items() if amount)
    sentences = [
        f"The {event.division} Required Fund Deposit of {event.member} for {event.effective_on} is "
        + (f"{usd(event.required)}: {components}." if components else f"{usd(event.required)}.")
    ]
    for portfolio in event.portfolios:
        if portfolio.var_charge.method == "margin_proxy":
            sentences.append(f"The Margin Proxy replaces the model for portfolio {portfolio.portfolio}.")
        if portfolio.var_charge.floor > portfolio.var_charge.volatility:
            sentences.append(f"The VaR Floor applies to portfolio {portfolio.portfolio}.")
    sentences += [f"{_charge(a.charge, a.portfolio)} is adjusted: {_stop(a.reason)}" for a in event.adjustments]
    if (moved := event.movement) is not None:
        sentences.append(
            f"Since the calculation of {moved.since} it has moved by {_signed(event.required - moved.previous)}: "
            f"positions {_signed(moved.positions)}, market {_signed(moved.market)}, charges {_signed(moved.charges)}."
        )
    yield notices.RequiredFundDepositNotice(**dict(event), text=" ".join(sentences))


def _components(deposit: events.RequiredFundDeposit) -> dict[str, Cents]:
    """They add up to the deposit."""
    parts = {
        "VaR Charge": deposit.var_charge,
        "cross-margining reduction": -sum(portfolio.cross_margining_reduction for portfolio in deposit.portfolios),
        **{name: sum(getattr(portfolio, field) for portfolio in deposit.portfolios) for field, name in NAMES.items()},
    }
    return parts | {
        "reductions not used": deposit.unadjusted - sum(parts.values()),
        "top-up to the minimum": deposit.minimum_top_up,
        "special charges": deposit.special_charges,
        PREMIUM: deposit.excess_capital_premium,
    }


def refused(house: HouseState, event: events.CalculationRefused) -> Iterator[Notice]:
    what = "intraday VaR Charge" if event.intraday else "Required Fund Deposit"
    text = f"The {what} of {event.member} could not be calculated: {'; '.join(event.causes)}."
    yield notices.CalculationRefusedNotice(**dict(event), text=f"{text} Any earlier deposit stands.")


def called(house: HouseState, event: events.IntradayDepositCalled) -> Iterator[Notice]:
    text = (
        f"{event.member} must make an Intraday Supplemental Fund Deposit of {usd(event.amount)} today "
        f"for portfolio {event.portfolio}: {_stop(event.reason)}"
    )
    yield notices.IntradayCallNotice(**dict(event), due_on=house.today, text=text)


def adjusted(house: HouseState, event: events.ChargeAdjusted) -> Iterator[Notice]:
    change = f"set to {usd(event.amount)}" if event.amount else "waived"
    until = f" until {event.until}" if event.until else ""
    text = f"{_charge(event.charge, event.portfolio)} is {change} for {event.member}{until}: {_stop(event.reason)}"
    yield notices.ChargeAdjustedNotice(**dict(event), text=text)


def restored(house: HouseState, event: events.ChargeRestored) -> Iterator[Notice]:
    text = f"{_charge(event.charge, event.portfolio)} is calculated again for {event.member}: {_stop(event.reason)}"
    yield notices.ChargeRestoredNotice(**dict(event), text=text)


def _charge(charge: str, portfolio: str | None) -> str:
    return f"The {PREMIUM}" if portfolio is None else f"The {NAMES[charge]} of portfolio {portfolio}"


def _signed(amount: Cents) -> str:
    return "+" + usd(amount) if amount > 0 else usd(amount)


def _stop(reason: str) -> str:
    return reason.rstrip(".") + "."


RULES = [
    told(events.MemberCalculated, calculated),
    told(events.CalculationRefused, refused),
    told(events.IntradayDepositCalled, called),
    told(events.ChargeAdjusted, adjusted),
    told(events.ChargeRestored, restored),
]
