import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from backstop.contracts.envelope import Malformed, read_command, write_command
from backstop.contracts.limits import beyond_limits


def deposits(row, count):
    rows = b"[%b]" % ((row + b",") * (count - 1) + row)
    return write_command("deposits.record", {"division": "GSD", "rows": 0}, source="s", id="1").replace(
        b"0}", rows + b"}"
    )


def test_a_year_of_daily_deposits_for_3000_members_is_within_the_limits():
    row = {"member": "MEMBER-0001", "date": "2019-03-01", "required": "1234567890.12", "excluded": "1000000.00"}
    assert beyond_limits(deposits(json.dumps(row).encode(), 3000 * 366)) is None


def test_one_row_too_many_is_refused_without_reading_any():
    assert beyond_limits(deposits(b"{}", 2_500_000)) is None
    with pytest.raises(Malformed, match="2,500,001 rows, and the limit is 2,500,000"):
        read_command(deposits(b"{}", 2_500_001))


def test_too_many_values_are_refused():
    with pytest.raises(Malformed, match="20,000,000 values"):
        read_command(deposits(b"0", 20_000_001))


def test_a_command_over_256_mebibytes_is_refused():
    with pytest.raises(Malformed, match="the limit is 268,435,456"):
        read_command(bytes(256 * 2**20 + 1))


def test_a_fault_in_every_row_is_told_by_its_first_rows():
    with pytest.raises(Malformed, match=r"30,000 problems, beginning with rows\[0\].required: is required"):
        read_command(deposits(b'{"member":"A"}', 30_000))


def depth(value):
    if isinstance(value, dict | list):
        return 1 + max(map(depth, value.values() if isinstance(value, dict) else value), default=0)
    return 0


TEXT = st.text('[]{},"\\a', max_size=40)


@given(st.lists(st.tuples(st.booleans(), TEXT, st.sampled_from([0, [], [{}]])), min_size=28, max_size=35))
def test_nesting_is_limited_to_32_levels_whatever_the_strings_hold(levels):
    value = ""
    for is_object, text, sibling in levels:
        value = {text: sibling, text + "x": value} if is_object else [sibling, text, value]
    assert (beyond_limits(json.dumps(value).encode()) is not None) == (depth(value) > 32)
