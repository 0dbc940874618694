"""Where each module of an earlier release has gone, and the importer that keeps its old path working.

A module with one new home is that same module under its old name. One with several finds each name in the first
home that has it. One that is its own first home is still there, and has lost some names to the others.
"""

import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType

# An entry for a package covers its modules too, but for those with entries of their own.
MOVED: dict[str, tuple[str, ...]] = {
    "backstop_allocation.changes.losses": ("backstop_allocation.changes.journal",),
    "backstop_allocation.changes.rounds": ("backstop_allocation.changes.journal",),
    "backstop_allocation.events": ("backstop_allocation.events", "backstop_allocation.format_1_events"),
    "backstop_allocation.state": ("backstop_allocation.state", "backstop_allocation.plan"),
    "backstop_console.access": ("backstop_admin.access",),
    "backstop_console.audit": ("backstop_admin.audit",),
    "backstop_console.audit.dead_letters": ("backstop_admin.dead_letters",),
    "backstop_console.audit.report": ("backstop_admin.audit.report", "backstop_console.verbs.verify"),
    "backstop_console.backups": ("backstop_admin.backups",),
    "backstop_console.checking": ("backstop_files.checking", "backstop.contracts.envelope"),
    "backstop_console.documents": ("backstop_views.documents",),
    "backstop_console.documents.saving": ("backstop_console.saving",),
    "backstop_console.explaining": ("backstop_views.explaining",),
    "backstop_console.failures": ("backstop.failures",),
    "backstop_console.former": ("backstop_views.former",),
    "backstop_console.former.rules": ("backstop_views.former.rules", "backstop_membership.queries"),
    "backstop_console.house": ("backstop_views.house", "backstop_admin.connecting", "backstop_admin.locating"),
    "backstop_console.local": ("backstop_admin.local",),
    "backstop_console.locating": ("backstop_admin.locating",),
    "backstop_console.progress": ("backstop.progress",),
    "backstop_console.replica": ("backstop_views.replica",),
    "backstop_console.reporting": ("backstop_views.reporting",),
    "backstop_console.risk": ("backstop_views.risk",),
    "backstop_console.risk.backtest": ("backstop_views.risk.backtest", "backstop_margin.model.backtest"),
    "backstop_console.risk.calculator": ("backstop_margin.calculator",),
    "backstop_console.risk.curves": ("backstop_files.sheets.curves",),
    "backstop_console.risk.inputs": (
        "backstop_views.risk.inputs",
        "backstop_console.risk_flags",
        "backstop_margin.queries",
    ),
    "backstop_console.scenarios": ("backstop_files.scenarios",),
    "backstop_console.scenarios.playing": ("backstop_views.playing",),
    "backstop_console.shapes": ("backstop_files.shapes",),
    "backstop_console.sheets": ("backstop_files.sheets",),
    "backstop_console.sheets.cclf_history": ("backstop_views.what_ifs.cclf_history",),
    "backstop_console.sheets.reading": ("backstop_files.sheets.reading", "backstop_console.reading_flags"),
    "backstop_console.sources": ("backstop_views.sources",),
    "backstop_console.sources.opening": ("backstop_console.opening",),
    "backstop_console.specification": ("backstop_admin.specification",),
    "backstop_console.views": ("backstop_views.tables",),
    "backstop_console.views.document": ("backstop_views.sheet", "backstop_console.terminal"),
    "backstop_console.views.outcome": ("backstop_console.outcome",),
    "backstop_console.views.terminal": ("backstop_views.sheet", "backstop_console.terminal"),
    "backstop_console.watching": ("backstop_views.watching",),
    "backstop_console.watching.screen": ("backstop_console.screen",),
    "backstop_console.what_ifs": ("backstop_views.what_ifs",),
    "backstop_console.what_ifs.array_rounds": ("backstop_allocation.sweeps.rounds",),
    "backstop_console.what_ifs.array_splits": (
        "backstop_allocation.sweeps.splits",
        "backstop_allocation.sweeps.limits",
    ),
    "backstop_console.what_ifs.pool": ("backstop_allocation.sweeps.pool",),
    "backstop_console.what_ifs.rehearsal": ("backstop_views.what_ifs.rehearsal", "backstop_allocation.sweeps.limits"),
    "backstop_console.wiring": ("backstop_views.wiring",),
    "backstop_margin.factors": ("backstop.risk_factors",),
}


def homes_of(name: str) -> tuple[str, ...]:
    package, _, module = name.rpartition(".")
    return MOVED.get(name) or tuple(f"{home}.{module}" for home in MOVED.get(package, ()) if home != package)


def _looking_in(name: str, homes: Sequence[str]) -> Callable[[str], object]:
    def find(wanted: str) -> object:
        for home in () if wanted.startswith("__") else map(import_module, homes):
            # A package's modules are left to the importer, since some of them have gone elsewhere.
            if hasattr(home, wanted) and not hasattr(home, "__path__"):
                return getattr(home, wanted)
        raise AttributeError(f"module {name!r} has no attribute {wanted!r}")

    return find


class _Forwarder:
    def find_spec(self, name: str, path: Sequence[str] | None, target: object = None) -> ModuleSpec | None:
        if not (homes := homes_of(name)):
            return None
        if homes[0] == name:
            return ModuleSpec(name, self, loader_state=PathFinder.find_spec(name, path))  # type: ignore[arg-type]
        try:
            first = import_module(homes[0])
        except ModuleNotFoundError as error:
            if error.name != homes[0]:
                raise
            return None
        return ModuleSpec(name, self, is_package=hasattr(first, "__path__"))  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        name, homes = module.__name__, homes_of(module.__name__)
        if module.__spec__ and (own := module.__spec__.loader_state):
            module.__spec__, module.__loader__, module.__file__ = own, own.loader, own.origin
            own.loader.exec_module(module)
            vars(module)["__getattr__"] = _looking_in(name, homes[1:])
        elif len(homes) == 1 and not hasattr(module, "__path__"):
            sys.modules[name] = import_module(homes[0])
        else:
            for home in map(import_module, () if hasattr(module, "__path__") else reversed(homes)):
                vars(module).update({key: value for key, value in vars(home).items() if not key.startswith("__")})
            vars(module)["__getattr__"] = _looking_in(name, homes)


sys.meta_path.insert(0, _Forwarder())
