"""The examples in docs/controls.md, on the filed example's house."""

import re
import shlex

from tests.support.live import ROOT
from tests.support.written import console_on

MANUAL = (ROOT / "docs/controls.md").read_text("utf-8")


def test_the_commands_and_the_scenario_run(plain, monkeypatch, capsys, tmp_path):
    monkeypatch.chdir(tmp_path)
    console = console_on(plain.url, monkeypatch, capsys)
    for line in re.findall(r"^backstop (.*)", MANUAL.replace("\\\n", ""), re.MULTILINE):
        ran = console(*shlex.split(line, comments=True), *["--yes"] * line.startswith("approve "))
        assert ran.status == 0, (line, ran.err)
    assert "approved by bob" in console("log", "--type", "member.cease_to_act").out
    (tmp_path / "both.yaml").write_text(re.search(r"```yaml\n(.*?)```", MANUAL, re.DOTALL)[1])
    assert "approval.decided" in [notice["type"] for notice in console("simulate", "both.yaml", "--json").lines]
