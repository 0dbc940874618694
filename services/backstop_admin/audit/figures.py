"""The records that the services keep of the same money, and which must agree with which."""

from typing import NamedTuple

from backstop import streams
from backstop.contracts.notices import allocation, credits
from backstop.contracts.notices.cclf_financing import CclfTransactionOpenedNotice
from backstop.contracts.notices.contribution import ContributionAppliedNotice
from backstop.topology import ALLOCATION, CCLF, CONTRIBUTION, MEMBERSHIP


class Figure(NamedTuple):
    name: str
    stream: str


_MEMBERSHIP, _CONTRIBUTION, _ALLOCATION = map(streams.events, (MEMBERSHIP, CONTRIBUTION, ALLOCATION))

# For each loss event in a division.
REPORTED = Figure("the loss reported", _MEMBERSHIP)
RESOURCES = Figure("the defaulter's resources", _MEMBERSHIP)
APPLIED = Figure("the contribution applied", _ALLOCATION)
PASSED_ON = Figure("the contribution passed on", _CONTRIBUTION)
PASS_TAKEN = Figure("the contribution that allocation was passed", _ALLOCATION)
MET = Figure("what recoveries and later receipts met before any notice", _ALLOCATION)
WATERFALL_REPORTED = Figure("the waterfall's loss", _ALLOCATION)
WATERFALL_RESOURCES = Figure("the waterfall's resources", _ALLOCATION)
WATERFALL_CONTRIBUTION = Figure("the waterfall's contribution", _ALLOCATION)
ALLOCATED = Figure("the charges to members", _ALLOCATION)
WAITING = Figure("what waits for a capital figure, a round or the general waterfall", _ALLOCATION)
UNALLOCATED = Figure("what is unallocated", _ALLOCATION)
ACCOUNTED_FOR = Figure("the sum of its parts", _ALLOCATION)
PARTS_OF_A_LOSS = (RESOURCES, APPLIED, MET, ALLOCATED, WAITING, UNALLOCATED)

# For each Event Period in a division.
POSTED = Figure("the ledger's postings", _CONTRIBUTION)
PASSED_IN_PERIOD = Figure("the period's contribution passed on", _CONTRIBUTION)
APPLIED_IN_PERIOD = Figure("the period's contribution", _ALLOCATION)
LEFT = Figure("the loss left unallocated", _ALLOCATION)
NOTICED_CONTRIBUTION = Figure("the contribution noticed", streams.NOTICES)
NOTICED_LEFT = Figure("the loss noticed as unallocated", streams.NOTICES)

# For each member in a division.
DEMANDED = Figure("the demands", _ALLOCATION)
CREDITED = Figure("the credits", _ALLOCATION)
PAID = Figure("the payments", _ALLOCATION)
ENFORCED = Figure("the overdue amounts taken from its deposit or moved to its default", _MEMBERSHIP)
CLOSED = Figure("the overdue notices closed", _ALLOCATION)
SETTLED = Figure("the payments and notices closed", _ALLOCATION)
RECOVERED = Figure("the recoveries shared", _ALLOCATION)
WATERFALL_CHARGES = Figure("the waterfalls' charges", _ALLOCATION)
WATERFALL_RECOVERED = Figure("the waterfalls' recoveries", _ALLOCATION)
ACCOUNT_CHARGED = Figure("the account's charges", _ALLOCATION)
ACCOUNT_SETTLED = Figure("the account's settled charges and credit", _ALLOCATION)
NOTICED_DEMANDS = Figure("the Loss Allocation Notices", streams.NOTICES)
NOTICED_PAYMENTS = Figure("the receipts", streams.NOTICES)
NOTICED_RECOVERIES = Figure("the recoveries noticed", streams.NOTICES)
FINANCED = Figure("the repos opened", streams.events(CCLF))
NOTICED_REPOS = Figure("the repos noticed", streams.NOTICES)

AGREEMENTS = {
    REPORTED: (WATERFALL_REPORTED, ACCOUNTED_FOR),
    RESOURCES: (WATERFALL_RESOURCES,),
    PASSED_ON: (PASS_TAKEN,),
    APPLIED: (WATERFALL_CONTRIBUTION,),
    POSTED: (PASSED_IN_PERIOD,),
    APPLIED_IN_PERIOD: (NOTICED_CONTRIBUTION,),
    LEFT: (NOTICED_LEFT,),
    DEMANDED: (WATERFALL_CHARGES, ACCOUNT_CHARGED, NOTICED_DEMANDS),
    PAID: (NOTICED_PAYMENTS,),
    ENFORCED: (CLOSED,),
    SETTLED: (ACCOUNT_SETTLED,),
    RECOVERED: (WATERFALL_RECOVERED, NOTICED_RECOVERIES),
    FINANCED: (NOTICED_REPOS,),
}

NOTICES_BY_PERIOD = {
    ContributionAppliedNotice.type: NOTICED_CONTRIBUTION,
    credits.ContributionRestoredNotice.type: NOTICED_CONTRIBUTION,
    allocation.UnallocatedNotice.type: NOTICED_LEFT,
    credits.UnallocatedReducedNotice.type: NOTICED_LEFT,
}
NOTICES_BY_MEMBER = {
    allocation.LossAllocationNotice.type: NOTICED_DEMANDS,
    allocation.PaymentReceivedNotice.type: NOTICED_PAYMENTS,
    allocation.RecoveryCreditedNotice.type: NOTICED_RECOVERIES,
    CclfTransactionOpenedNotice.type: NOTICED_REPOS,
    credits.CreditNotice.type: NOTICED_DEMANDS,
    credits.PaymentReversedNotice.type: NOTICED_PAYMENTS,
    credits.CreditRefundedNotice.type: NOTICED_PAYMENTS,
    credits.RecoveryReversedNotice.type: NOTICED_RECOVERIES,
}
# Each of these takes its amount off its figure.
REVERSING = frozenset(
    notice.type
    for notice in (
        credits.ContributionRestoredNotice,
        credits.UnallocatedReducedNotice,
        credits.CreditNotice,
        credits.PaymentReversedNotice,
        credits.CreditRefundedNotice,
        credits.RecoveryReversedNotice,
    )
)

TOTALS = {
    "reported": REPORTED,
    "defaulters_resources": RESOURCES,
    "contribution": APPLIED,
    "met_before_notice": MET,
    "allocated": NOTICED_DEMANDS,
    "credited": CREDITED,
    "waiting": WAITING,
    "unallocated": UNALLOCATED,
    "paid": PAID,
    "recovered": RECOVERED,
    "cclf_repos_opened": FINANCED,
}
