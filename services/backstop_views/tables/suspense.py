"""What the bank has reported that is nobody's yet, and the accounts by which members are known."""

from backstop_allocation import queries as allocation
from backstop_views.sheet import Dollars, Sheet

_TEXT_SHOWN = 200


def suspense_sheet(state: allocation.State) -> Sheet:
    rows = [
        (*held[:3], Dollars(held.amount), held.reference, held.payer, held.text[:_TEXT_SHOWN], held.reason)
        for held in allocation.in_suspense(state)
    ]
    columns = ["Item", "Since", "Direction", "Amount", "Reference", "Payer", "Text", "Reason"]
    note = "suspense.assign books one to a member, and suspense.dismiss takes one out."
    return Sheet("In suspense", columns, rows, note, wrap=40)


def accounts_sheet(state: allocation.State) -> Sheet:
    return Sheet("Members' bank accounts", ["Member", "Division", "Account"], allocation.bank_accounts(state))
