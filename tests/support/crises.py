"""Small houses on the eve of a loss. Deposits are in millions, and 2019-03-04 is a Monday."""

from decimal import Decimal

from tests.support.house import House, millions


def gsd(deposits, capital=0, **admitted):
    house = House(date="2019-03-04").admit("GSD", deposits, **admitted)
    return house.send("capital.record", quarter_end="2018-12-31", amount=millions(capital))


def nscc(deposits, capital=0):
    house = House("nscc", "2019-03-04").admit("NSCC", deposits)
    return house.send("capital.record", quarter_end="2018-12-31", amount=millions(capital))


def default(house, member, loss=None, division="GSD", **report):
    """The event takes the member's own id."""
    house.send("member.cease_to_act", event=member, member=member)
    return lose(house, member, loss, division, **report) if loss else house


def lose(house, event, loss, division="GSD", **report):
    return house.send("loss.report", event=event, losses={division: millions(loss)}, **report)


def withdraw(house, member, effective_date="2019-03-25", division="GSD", **fields):
    return house.send("withdrawal.submit", member=member, division=division, effective_date=effective_date, **fields)


def collateral(house, member, division="GSD", **forms):
    row = {"member": member} | {form: millions(amount) for form, amount in forms.items()}
    return house.send("collateral.record", division=division, rows=[row])


def charged(house, **fields):
    return house.amounts("loss_allocation.notice", **fields)


def in_millions(**amounts):
    return {member: millions(amount) for member, amount in amounts.items()}


def net(house, **fields):
    """Each member's notices less its credits. Those left with nothing are left out."""
    totals = {member: Decimal(amount) for member, amount in charged(house, **fields).items()}
    for member, amount in house.amounts("loss_allocation.credit", **fields).items():
        totals[member] -= Decimal(amount)
    return {member: f"{amount:.2f}" for member, amount in totals.items() if amount}


def contributed(house, **fields):
    """In millions, all that the corporation has applied and not had restored."""
    applied, restored = (
        sum(Decimal(notice["amount"]) for notice in house.notices(f"corporate_contribution.{kind}", **fields))
        for kind in ("applied", "restored")
    )
    return (applied - restored) / 1_000_000


def revise(house, event, loss, division="GSD", **fields):
    return house.send("loss.revise", event=event, losses={division: millions(loss)}, reason="mistyped", **fields)


def pay(house, member, amount, division="GSD", **fields):
    return house.send("payment.record", member=member, division=division, amount=millions(amount), **fields)
