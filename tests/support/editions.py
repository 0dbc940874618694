"""Houses of an earlier edition, and changes to the rules such as a later one might make."""

import sys

from backstop import splits
from backstop.topology import SERVICES
from backstop_admin.backups.file import Backup
from backstop_views.wiring import load_service
from tests.support.live import ROOT
from tests.support.written import Written

STORED = ROOT / "tests" / "stored"
INTERRUPTED = {file.stem: file for file in sorted((STORED / "format-1-interrupted").glob("*.backup"))}


def inherited(name):
    """As edition 1 left it. No service of this edition has run yet."""
    return Written(Backup(INTERRUPTED.get(name, STORED / "format-1" / f"{name}.backup")).cut())


def add_rule(monkeypatch, service, message, rule):
    rules = load_service(service).rules
    monkeypatch.setitem(rules, message, [*rules.get(message, ()), rule])


def move_a_spare_cent(monkeypatch):
    """Every split among members gives the last by id a cent that was the first's."""

    split = splits.split

    def moved(amount, weights):
        parts = split(amount, weights)
        if len(parts) > 2:
            parts[min(parts)] -= 1
            parts[max(parts)] += 1
        return parts

    for service in SERVICES:
        load_service(service)
    for name, module in list(sys.modules.items()):
        if name.startswith(("backstop.splits", "backstop_allocation")) and vars(module).get("split") is split:
            monkeypatch.setattr(module, "split", moved)
