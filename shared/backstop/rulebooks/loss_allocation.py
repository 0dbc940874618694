"""The numbers of the loss allocation waterfall. Days are Business Days."""

from backstop.contracts.base import Contract
from backstop.contracts.fields import Money, Number
from backstop.rulebooks.cited import Cited


class BrokerLimit(Contract):
    amount: Money
    division: str
    kinds: list[str]


class LossAllocationRules(Contract):
    event_period_days: Cited[int]
    look_back_days: Cited[int]
    contribution_share: Cited[Number]
    contribution_window_days: Cited[int]
    defaulters_share_other_defaults: Cited[bool]
    broker_limit: Cited[BrokerLimit] | None = None
    payment_days: Cited[int]
    withdrawal_days: Cited[int]
    withdrawal_effective_within_days: Cited[int] | None = None
    early_withdrawal_can_be_approved: Cited[bool]
    any_trade_voids_withdrawal: Cited[bool]
    margin_met_spares_off_market_counterparty: Cited[bool]
    recovery: str
