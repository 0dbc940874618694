"""Every module of a release still imports. Each line of a list is a module, and then its public names."""

import importlib
import subprocess
import sys
from pathlib import Path

import pytest

LISTS = sorted(Path(__file__).parent.glob("names-*.txt"))


@pytest.mark.parametrize("names", LISTS, ids=lambda path: path.stem)
def test_every_released_module_imports_with_its_names(names):
    missing = []
    for path, *wanted in map(str.split, names.read_text().splitlines()):
        module = importlib.import_module(path)
        missing += [f"{path}.{name}" for name in wanted if not hasattr(module, name)]
    assert missing == []


@pytest.mark.parametrize(
    "code",
    [
        "import backstop_console.sheets.grid as old, backstop_files.sheets.grid as new; assert old is new",
        "from backstop_console.sheets import numbers; assert numbers.__name__ == 'backstop_files.sheets.numbers'",
        "from backstop_console.views.terminal import *; assert Dollars(5).cents == 5 and callable(print_sheets)",
        "import backstop_console.scenarios.playing; assert callable(backstop_console.scenarios.playing.simulate)",
        "from backstop_margin.factors import factor_name; assert factor_name('120 months') == '10 Yr'",
    ],
)
def test_an_old_path_works_as_the_first_import_of_a_program(code):
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_a_path_that_never_was_is_still_an_error():
    with pytest.raises(ModuleNotFoundError, match=r"backstop_console\.sheets\.nothing"):
        importlib.import_module("backstop_console.sheets.nothing")
