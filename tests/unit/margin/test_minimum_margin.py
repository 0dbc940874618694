import itertools
import math
import random

import pytest

from tests.support.house import House
from tests.unit.margin.desk import weekdays

DAYS = [str(day) for day in weekdays("2019-10-04", 330)]
DV01S = {"2 Yr": -60_000, "10 Yr": 100_000}


def walk(seed):
    """In basis points: calm, then five times as wild for the last forty days."""
    chance, levels = random.Random(seed), [300]
    for place in range(1, len(DAYS)):
        levels.append(levels[-1] + round(chance.gauss(0, 10 if place > len(DAYS) - 40 else 2)))
    return levels


LEVELS = {"2 Yr": walk(1), "10 Yr": walk(2)}


def literal_minimum(last):
    """The manual read literally, sharing no code with the product."""
    values = [sum(dv01 * LEVELS[tenor][day] for tenor, dv01 in DV01S.items()) for day in range(last + 1)]
    squares = [(later - earlier) ** 2 for earlier, later in itertools.pairwise(values)]
    fast = slow = sum(squares[:30]) / 30
    volatilities = []
    for square in [*squares, 0]:
        volatilities.append(math.sqrt(0.75 * fast + 0.25 * slow))
        fast, slow = 0.94 * fast + 0.06 * square, 0.997 * slow + 0.003 * square
    losses = sorted((values[i + 3] - values[i]) * volatilities[-1] / volatilities[i] for i in range(last - 2))
    return losses[math.ceil(0.99 * len(losses)) - 1]


@pytest.fixture
def files(file):
    rows = (f"{day},{two / 100},{ten / 100}" for day, two, ten in zip(DAYS, *LEVELS.values(), strict=True))
    held = file("held.csv", "member,tenor,dv01", *(f"A,{tenor},{dv01}" for tenor, dv01 in DV01S.items()))
    return "--curves", file("curves.csv", "Date,2 Yr,10 Yr", *rows), "--sensitivities", held, "--json"


@pytest.mark.parametrize("last", [200, 300, 329])
def test_the_minimum_margin_uses_only_what_was_known_that_day(backstop, files, last):
    [plain] = backstop("var", *files, "--as-of", DAYS[last]).lines
    [line] = backstop("var", *files, "--as-of", DAYS[last], "--minimum-margin").lines
    assert float(line["minimum_margin"]) == pytest.approx(literal_minimum(last), abs=0.01)
    assert (line["model_var"], "minimum_margin" in plain) == (plain["var"], False)
    assert line["var"] == max(line["model_var"], line["minimum_margin"], key=float)


@pytest.mark.parametrize("minimum", [False, True])
def test_the_backtest_reports_the_deposits_of_a_house_that_is_run_every_day(backstop, files, minimum):
    first = len(DAYS) - 45
    house = House(date=DAYS[first]).send("member.admit", member="A", division="GSD")
    rows = [
        {"date": d, "factor": t, "percent": str(v / 100)} for t in LEVELS for d, v in zip(DAYS, LEVELS[t], strict=True)
    ]
    house.send("margin.record_market_data", rows=rows).send("margin.set_model", minimum_margin=minimum)
    house.send("calendar.amend", day="2019-09-02", open=True, reason="The made-up market was open")
    for day in DAYS[first:-3]:
        held = [{"member": "A", "tenor": tenor, "dv01": str(dv01)} for tenor, dv01 in DV01S.items()]
        house.advance(day).send("margin.record_sensitivities", rows=held).send("margin.calculate")
    notices = house.notices("margin.required_fund_deposit")
    deposits = [float(notice["required"]) for notice in notices]
    losses = [sum(v * (LEVELS[t][i + 3] - LEVELS[t][i]) for t, v in DV01S.items()) for i in range(first, len(DAYS) - 3)]

    [line] = backstop("backtest", *files, "--from", DAYS[first], *["--minimum-margin"] * minimum).lines
    assert line["deposit"]["deficient_days"] == sum(loss > held for loss, held in zip(losses, deposits, strict=True))
    assert float(line["deposit"]["mean"]) == pytest.approx(sum(deposits) / len(deposits), abs=0.01)
    assert line["deposit"]["peak_to_trough"] == f"{max(deposits) / min(deposits):.2f}"
    assert float(line["deposit"]["cost"]) == pytest.approx(
        float(line["deposit"]["mean"]) / float(line["model"]["mean"]) - 1, abs=1e-6
    )
    assert minimum or any("Backtesting Charge" in notice["text"] for notice in notices)
    assert any("The minimum margin applies" in notice["text"] for notice in notices) == minimum


def test_the_minimum_margin_is_the_same_on_every_machine(backstop, files, file):
    """DV01s so large that the cents show every bit. The first test shows that the figure is right."""
    held = file("held.csv", "member,tenor,dv01", *(f"A,{tenor},{dv01 * 10**8}" for tenor, dv01 in DV01S.items()))
    [line] = backstop("var", *files[:3], held, "--json", "--as-of", DAYS[-1], "--minimum-margin").lines
    assert line["minimum_margin"] == "477206570165834.24"
