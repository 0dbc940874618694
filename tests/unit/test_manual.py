"""The manual's tables, against the product."""

import re

from backstop.contracts.commands.controls import sendable
from tests.support.live import ROOT


def test_every_command_has_a_row_that_says_how_a_mistake_in_it_is_put_right():
    table = (ROOT / "docs/corrections.md").read_text("utf-8").split("## Which command")[1].split("\n## ")[0]
    rows = [line.split(" | ") for line in table.splitlines() if line.startswith("| `")]
    named = re.compile(r"`([a-z_]+\.[a-z_]+)`").findall
    assert sorted(name for mistake, _ in rows for name in named(mistake)) == sorted(sendable())
    assert {name for _, cure in rows for name in named(cure)} <= set(sendable())


def test_the_code_that_the_rules_page_points_to_exists():
    table = (ROOT / "docs/rules.md").read_text("utf-8").split("## Section by section")[1].split("\n## ")[0]
    paths = []
    for name in re.findall(r"`([a-z_/]+\.py)`", table):
        paths.append(ROOT / f"services/backstop_{name}" if "/" in name else paths[-1].with_name(name))
    assert len(paths) > 20
    assert [path for path in paths if not path.exists()] == []
