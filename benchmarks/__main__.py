"""`python -m benchmarks [NAME ...]` prints the table of docs/performance.md. It needs Linux, and a quiet machine."""

import importlib
import sys

NAMES = ["payments", "loss_report", "scaling", "restart", "console", "cclf_sizing", "margin_var", "stress_pairs"]

if unknown := set(sys.argv[1:]) - set(NAMES):
    sys.exit(f"there is no benchmark {min(unknown)}: choose from {', '.join(NAMES)}")
print("| Work | Measured | Baseline | Target | |\n| --- | --- | --- | --- | --- |")
for name in sys.argv[1:] or NAMES:
    for figure in importlib.import_module(f"benchmarks.{name}").figures():
        print(figure, flush=True)
