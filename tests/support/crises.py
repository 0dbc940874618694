"""Small houses on the eve of a loss. Deposits are in millions, and 2019-03-04 is a Monday."""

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
