"""docs/operators.md, run as written on the real services."""

import re
import shlex
import shutil

from tests.support.live import ROOT
from tests.support.written import console_on


def walk():
    """Each command, with the lines that it must print."""
    guide = (ROOT / "docs/operators.md").read_text("utf-8").replace("\\\n", "")
    for block in re.findall(r"```console\n(.*?)```", guide, re.DOTALL):
        for step in re.split(r"^\$ backstop ", block, flags=re.MULTILINE)[1:]:
            command, *shown = step.splitlines()
            yield shlex.split(command), shown


def test_the_walk_goes_as_the_guide_says(live, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(folder := shutil.copytree(ROOT / "examples/walk", tmp_path / "walk"))
    console = console_on(live.start().url, monkeypatch, capsys)
    for arguments, shown in walk():
        ran = console(*arguments)
        live.settle()
        assert ran.status == 0, (arguments, ran.err)
        printed = " ".join((ran.out + ran.err).split())
        for line in shown:
            assert " ".join(line.split()) in printed, arguments
    assert {"LA-000005.html", "report.html", "report.xlsx"} <= {path.name for path in folder.iterdir()}
    assert len(live.notices()) > 80
