"""A settlement system on FastStream. It debits each demand once, tells the house, and notes the house's receipt.

NOTICES_URL=... COMMANDS_URL=... HOUSE=ficc LEDGER=ledger.db python settlement.py

The first URL is a consumer's login and the second an operator's. Under controls, also set KEY_FILE and REALM.
It begins at the first notice, so in a house whose demands were paid otherwise, first create its group at the end.
"""

import asyncio
import sqlite3
from os import environ

from faststream import FastStream
from faststream.redis import RedisBroker

from backstop.contracts.commands.allocation import RecordPayment
from backstop.contracts.notices.allocation import LossAllocationNotice, PaymentReceivedNotice
from backstop.faststream import CommandSender, NoticeRouter

house, ledger_file = environ["HOUSE"], environ["LEDGER"]

ledger = sqlite3.connect(ledger_file, isolation_level=None)
ledger.execute("CREATE TABLE IF NOT EXISTS debits (notice TEXT PRIMARY KEY, member TEXT, cents INTEGER, receipt TEXT)")

notices = NoticeRouter(house, group="settlement", position=f"{ledger_file}.position")
reading = RedisBroker(environ["NOTICES_URL"], routers=[notices])
sending = RedisBroker(environ["COMMANDS_URL"])
commands = CommandSender(sending, house, source="settlement", key=environ.get("KEY_FILE"), realm=environ.get("REALM"))
app = FastStream(sending, reading)


@notices.handler
async def collect(demand: LossAllocationNotice) -> None:
    """A notice can come twice, so its number is the key of the debit and the id of the command."""
    if cents := demand.amount - demand.credit_applied:
        ledger.execute("INSERT OR IGNORE INTO debits VALUES (?, ?, ?, NULL)", (demand.number, demand.member, cents))
        payment = RecordPayment(
            member=demand.member, division=demand.division, amount=cents, notice=demand.number, reference=demand.number
        )
        await commands.send(payment, id=f"debit-{demand.number}")


@notices.handler
async def confirm(receipt: PaymentReceivedNotice) -> None:
    """A debit that stays without a receipt was refused, and `backstop log --person settlement` says why."""
    ledger.execute("UPDATE debits SET receipt = ? WHERE notice = ?", (receipt.number, receipt.reference))


if __name__ == "__main__":
    asyncio.run(app.run())
