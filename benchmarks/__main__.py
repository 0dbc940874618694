"""`python -m benchmarks [NAME ...]` prints the table of docs/performance.md. It needs Linux, and a quiet machine."""

import compileall
import importlib
import multiprocessing
import sys
from pathlib import Path

from backstop_console.memory import collect_less_often

ROOT = Path(__file__).parents[1]
NAMES = sorted(path.stem for path in Path(__file__).parent.glob("[a-z]*.py") if "\ndef figures(" in path.read_text())


def print_figures(name: str) -> None:
    collect_less_often()
    for figure in importlib.import_module(f"benchmarks.{name}").figures():
        print(figure, flush=True)


def main(names: list[str]) -> None:
    """Each has a process of its own, so that none inherits another's heap or peak memory."""
    if unknown := set(names) - set(NAMES):
        sys.exit(f"there is no benchmark {min(unknown)}: choose from {', '.join(NAMES)}")
    # As pip does on installing. A checkout in which Python may not write bytecode would compile at every start.
    for folder in ("shared", "services"):
        compileall.compile_dir(ROOT / folder, quiet=1)
    print("| Work | Measured | Baseline | Target | |\n| --- | --- | --- | --- | --- |", flush=True)
    for name in names:
        process = multiprocessing.get_context("fork").Process(target=print_figures, args=(name,))
        process.start()
        process.join()
        if process.exitcode:
            sys.exit(f"{name} failed")


main(sys.argv[1:] or NAMES)
