from pathlib import Path

import pytest

from tests.support.written import console_on

DATA = Path(__file__).resolve().parents[4] / "shared" / "data"


@pytest.fixture
def backstop(monkeypatch, capsys):
    """The console in-process. The calculators use no server, so its address is a socket that does not exist."""
    return console_on("unix:///nonexistent/backstop.sock", monkeypatch, capsys)


@pytest.fixture
def file(tmp_path):
    def write(name, *lines):
        (tmp_path / name).write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
        return tmp_path / name

    return write


@pytest.fixture
def treasury_files():
    files = [DATA / "treasury_par_yield_1990_2024.csv", DATA / "treasury_par_yield_2025.csv"]
    if not all(file.is_file() for file in files):
        pytest.skip("needs the Treasury's files in ../shared/data")
    return files
