"""Whose payment a wire is: by the notice that it quotes, or else by the account that it came from."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from backstop.contracts.base import Event
from backstop.contracts.commands.bank import ReceivePayment, RegisterAccount, RemoveAccount
from backstop.contracts.events.bank import AccountChanged
from backstop.references import notices_in
from backstop.service import Refusal, some_of
from backstop_allocation.bank.state import Wire
from backstop_allocation.state import State

_HEAD_OFFICE = re.compile(r"([A-Z]{6}[A-Z0-9]{2})XXX")


class Payer(NamedTuple):
    member: str
    division: str
    notice: str | None = None


def payer_of(state: State, command: ReceivePayment, wire: Wire) -> Payer | str:
    """Or why it cannot be told."""
    if command.reversal:
        return "it undoes a debit, so it may be no member's payment"
    if command.parts > 1:
        return f"it stands for {command.parts:,} payments, and the bank does not give each one's amount"
    quoted = notices_in(" / ".join([wire.text, *wire.references.values()]))
    issued = [
        Payer(member, division, notice)
        for notice in quoted
        for division, accounts in state.accounts.items()
        for member, account in accounts.items()
        if notice in account.bills
    ]
    if len({payer[:2] for payer in issued}) > 1:
        return f"it quotes notices to more than one member or division: {some_of(quoted)}"
    if issued:
        return issued[0]
    for account in command.accounts:
        if len(holders := holders_of(state, account)) == 1:
            return Payer(*holders[0])
        if holders:
            return f"it quotes no notice, and {account} is registered for {some_of([' in '.join(h) for h in holders])}"
    unknown = f"there is no notice {some_of(quoted)}" if quoted else "it quotes no notice"
    return f"{unknown}, and " + (f"{command.accounts[0]} is not registered" if command.accounts else "names no account")


def holders_of(state: State, account: str) -> list[tuple[str, str]]:
    return state.bank.holders.get(_plain(account), [])


def _plain(account: str) -> str:
    plain = re.sub(r"[\s./-]", "", account).upper()
    return office[1] if (office := _HEAD_OFFICE.fullmatch(plain)) else plain


def register(state: State, command: RegisterAccount) -> Iterator[Event]:
    state.account(command.member, command.division)
    if not _plain(command.account):
        raise Refusal(f"{command.account} is not an account number or a BIC")
    if (command.member, command.division) in holders_of(state, command.account):
        raise Refusal(f"{command.account} is already registered for {command.member} in {command.division}")
    yield _changed(command, registered=True)


def remove(state: State, command: RemoveAccount) -> Iterator[Event]:
    if (command.member, command.division) not in holders_of(state, command.account):
        raise Refusal(f"{command.account} is not registered for {command.member} in {command.division}")
    yield _changed(command, registered=False)


def _changed(command: RegisterAccount | RemoveAccount, registered: bool) -> AccountChanged:
    account = _plain(command.account)
    return AccountChanged(member=command.member, division=command.division, account=account, registered=registered)
