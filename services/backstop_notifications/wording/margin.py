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
MOST_DOUBTS_IN_WORDS = 20


def calculated(house: HouseState, event: events.MemberCalculated) -> Iterator[Notice]:
    components = "; ".join(f"{name} {usd(amount)}" for name, amount in deposit_components(event).items() if amount)
    sentences = [
        f"The {event.division} Required Fund Deposit of {event.member} for {event.effective_on} is "
        + (f"{usd(event.required)}: {components}." if components else f"{usd(event.required)}.")
    ]
    for portfolio in event.portfolios:
        sentences += _method(portfolio.portfolio, portfolio.var_charge)
    sentences += _doubts(event.doubts)
    sentences += [f"{_charge(a.charge, a.portfolio)} is adjusted: {_stop(a.reason)}" for a in event.adjustments]
    if (moved := event.movement) is not None:
        sentences.append(
            f"Since the calculation of {moved.since} it has moved by {_signed(event.required - moved.previous)}: "
            f"positions {_signed(moved.positions)}, market {_signed(moved.market)}, charges {_signed(moved.charges)}."
        )
    yield notices.RequiredFundDepositNotice(**dict(event), text=" ".join(sentences))


def _method(portfolio: str, var: events.VarCharge) -> Iterator[str]:
    if var.method == "margin_proxy" and var.scenarios:
        yield f"The Margin Proxy adds {usd(var.proxy)} to the model for portfolio {portfolio}."
    elif var.method == "margin_proxy":
        yield f"The Margin Proxy replaces the model for portfolio {portfolio}."
    if var.floor > max(var.volatility, var.minimum_margin):
        yield f"The VaR Floor applies to portfolio {portfolio}."
    elif var.minimum_margin > var.volatility:
        yield f"The minimum margin applies to portfolio {portfolio}."
    if var.held > var.calculated:
        yield (
            f"The VaR Charge of portfolio {portfolio} stays at {usd(var.held)}, since doubtful data does not lower it: "
            f"that data gives {usd(var.calculated)}."
        )


def _doubts(doubts: list[events.Doubt]) -> Iterator[str]:
    for doubt in doubts[:MOST_DOUBTS_IN_WORDS]:
        where = f" in portfolio {doubt.portfolio}" if doubt.portfolio else ""
        yield f"{'Doubtful' if doubt.holds else 'Noted'}{where}: {_stop(str(doubt))}"
    if len(doubts) > MOST_DOUBTS_IN_WORDS:
        yield f"The notice's data lists {len(doubts) - MOST_DOUBTS_IN_WORDS:,} more."


def deposit_components(deposit: events.RequiredFundDeposit) -> dict[str, Cents]:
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
    yield notices.IntradayCallNotice(**dict(event), due_on=house.today, text=" ".join([text, *_doubts(event.doubts)]))


def call_cancelled(house: HouseState, event: events.IntradayCallCancelled) -> Iterator[Notice]:
    text = (
        f"{usd(event.amount)} of today's intraday calls on {event.member} for portfolio {event.portfolio} is "
        f"cancelled, which leaves {usd(event.remaining)}: {_stop(event.reason)}"
    )
    yield notices.IntradayCallCancelledNotice(**dict(event), text=text)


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
    told(events.IntradayCallCancelled, call_cancelled),
    told(events.ChargeAdjusted, adjusted),
    told(events.ChargeRestored, restored),
]
