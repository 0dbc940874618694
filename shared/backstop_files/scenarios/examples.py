"""The examples that ship with Backstop."""

from pathlib import Path

from backstop.failures import Unusable


def examples() -> dict[str, Path]:
    package = Path(__file__).resolve().parents[1]
    checkout = package.parents[1]
    folder = checkout / "examples" if package.parent.name == "shared" else package.parent / "backstop_examples"
    return {path.stem: path for path in sorted(folder.glob("*.yaml"))}


def find_scenario(name: str) -> Path:
    path, packaged = Path(name), examples()
    if path.exists() and not path.is_dir():
        return path
    if name in packaged:
        return packaged[name]
    raise Unusable(f"{name}: no such file. The packaged examples are {', '.join(packaged)}")
