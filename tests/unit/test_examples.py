import json
from collections import Counter
from decimal import Decimal

import pytest

from backstop_files.scenarios.examples import examples
from backstop_files.scenarios.scenario import load_scenario
from backstop_views.playing import simulate, surprises


def millions_by(name, field, kind="loss_allocation.notice"):
    totals = Counter()
    for notice in map(json.loads, simulate(load_scenario(examples()[name])).notices):
        if notice["type"] == kind:
            totals[notice["data"][field]] += Decimal(notice["data"]["amount"]) / 10**6
    return {key: f"{total.normalize():f}" for key, total in totals.items()}


@pytest.mark.parametrize("name", examples())
def test_every_step_goes_as_the_example_says(name):
    scenario = load_scenario(examples()[name])
    assert surprises(scenario.steps, simulate(scenario).outcomes) == []


def test_filed_example_gives_the_filings_figures():
    # $49 million as 10 to 5.2, and the rest of $400 million and $300 million.
    contributions = millions_by("filed-example", "division", "corporate_contribution.applied")
    assert contributions == {"GSD": "32.23684211", "MBSD": "16.76315789"}
    assert millions_by("filed-example", "division") == {"GSD": "367.76315789", "MBSD": "283.23684211"}


def test_two_rounds():
    # 1,710 - 410 - 50 = 1,250. The fund has 4% of it. Round 1 takes 905, and 295 is shared as 5 to 3.
    expected = {"FUND-1": "50", "BROKER-1": "5", "DEALER-3": "100", "BANK-1": "684.375", "DEALER-2": "410.625"}
    assert millions_by("two-rounds", "member") == expected


def test_nscc_mutual_funds():
    # 42 - 9 of deposits - 3 from participants - 10 of contribution = 20, shared as 3 to 1.
    assert millions_by("nscc-mutual-funds", "member") == {"0202": "17", "0303": "5", "5050": "1"}
