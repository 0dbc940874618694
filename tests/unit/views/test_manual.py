"""The examples in docs/console.md."""

import re

import pytest

from tests.support.live import ROOT

MANUAL = (ROOT / "docs/console.md").read_text("utf-8")


@pytest.mark.parametrize("command", re.findall(r"^\$ backstop (.*)", MANUAL, re.MULTILINE))
def test_command_runs(console, tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)

    ran = console(*command.split())

    assert ran.status == 0 and ran.out


def test_stress_file_is_read(console, tmp_path):
    (tmp_path / "losses.csv").write_text(re.search(r"```csv\n(.*?)```", MANUAL, re.DOTALL)[1])

    ran = console("stress", tmp_path / "losses.csv", "--scenario", "two-rounds", "--json")

    assert [line["loss"] for line in ran.lines[:3]] == ["1500000000.00", "900000000.00", "2400000000.00"]
