import pytest

from tests.support.written import console_on


@pytest.fixture
def console(monkeypatch, capsys, tmp_path):
    """The console with no house to find."""
    run = console_on("", monkeypatch, capsys)
    monkeypatch.delenv("BACKSTOP_REDIS_URL")
    monkeypatch.setenv("BACKSTOP_DATA_DIR", str(tmp_path / "no-house"))
    return run


@pytest.fixture
def save(tmp_path):
    def save(content, name="file.csv"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


@pytest.fixture
def read(console, save):
    """The rows of a file that must be readable."""

    def read(content, *flags, kind="deposits"):
        path = save(content) if isinstance(content, str | bytes) else content
        ran = console("import", kind, path, "--dry-run", "--json", *flags)
        assert ran.status == 0, ran.err
        return ran.lines

    return read


@pytest.fixture
def errors(console, save):
    """The errors for a file that must be refused, less its path."""

    def errors(content, *flags, kind="deposits"):
        path = save(content) if isinstance(content, str | bytes) else content
        ran = console("import", kind, path, "--dry-run", "--json", *flags)
        assert (ran.status, ran.out) == (2, "")
        return [
            line.removeprefix("error: ").removeprefix(f"{path}: ") for line in ran.err.splitlines() if "error: " in line
        ]

    return errors
