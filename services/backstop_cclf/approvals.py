"""Who approves an increase in the Aggregate Total Amount (SR-FICC-2017-002, Table 3)."""

from backstop.money import Cents, usd
from backstop.rulebooks.cclf import ApprovalLevel, Approver, CclfRules
from backstop.service import Refusal


def approver_of(increase: Cents, rules: CclfRules) -> Approver:
    """The most junior who may approve it."""
    return next(each for each in rules.approvers.value if each.up_to is None or increase <= each.up_to)


def check_approval(
    increase: Cents, approved_by: ApprovalLevel | None, rules: CclfRules, change: str = "an increase"
) -> None:
    needed, levels = approver_of(increase, rules), [approver.level for approver in rules.approvers.value]
    if approved_by is None or levels.index(approved_by) < levels.index(needed.level):
        given = f"{approved_by} is too junior" if approved_by else "approved_by is missing"
        raise Refusal(f"{change} of {usd(increase)} needs the approval of {needed.title} ({needed.level}): {given}")
