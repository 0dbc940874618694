"""The commands about the bank's receipts."""

from backstop.contracts.commands.allocation import RecordPayment
from backstop.contracts.commands.bank import (
    AssignSuspense,
    DismissSuspense,
    ReceivePayment,
    RegisterAccount,
    RemoveAccount,
    ReturnPayment,
)
from backstop.service import on
from backstop_allocation.bank import payers, receipts, returns, suspense
from backstop_allocation.bank.changes import evolve

__all__ = ["RULES", "evolve"]

RULES = [
    on(ReceivePayment, receipts.receive),
    on(ReturnPayment, returns.take_back),
    on(RecordPayment, returns.meet_keyed_payment),
    on(AssignSuspense, suspense.assign),
    on(DismissSuspense, suspense.dismiss),
    on(RegisterAccount, payers.register),
    on(RemoveAccount, payers.remove),
]
