"""A whole rulebook, and loading one from the folder of its name."""

import json
import tomllib
from collections.abc import Iterator
from functools import cache
from importlib.resources import files

from pydantic import BaseModel

from backstop.contracts.base import Contract
from backstop.rulebooks.cclf import CclfRules
from backstop.rulebooks.cited import Cited
from backstop.rulebooks.clearing_fund import ClearingFundRules
from backstop.rulebooks.loss_allocation import LossAllocationRules
from backstop.rulebooks.margin import MarginRules
from backstop.rulebooks.membership import MembershipRules


class Rulebook(Contract):
    """Stored in every house, so a field added later needs a default, which is what an older house goes by."""

    name: str
    corporation: str
    divisions: list[str]
    business_days: Cited[str]
    bank_days: Cited[str] | None = None
    membership: MembershipRules
    loss_allocation: LossAllocationRules
    clearing_fund: ClearingFundRules
    cclf: CclfRules | None = None
    margin: MarginRules | None = None


@cache
def load_rulebook(name: str) -> Rulebook:
    """`rulebook.toml` holds the top level, and each other file the part of its name."""
    folder = files("backstop.rulebooks") / name
    parts = {
        file.name.removesuffix(".toml"): tomllib.loads(file.read_text("utf-8"))
        for file in folder.iterdir()
        if file.name.endswith(".toml")
    }
    return Rulebook.model_validate_json(json.dumps(parts.pop("rulebook") | parts, default=str))


def later_parameters(stored: BaseModel, path: str = "") -> Iterator[tuple[str, object]]:
    """Those that a rulebook read from a house was stored without, each with the default that stands for it."""
    for name, value in stored:
        if name not in stored.model_fields_set:
            default = stored.model_dump(mode="json", include={name})[name]
            yield path + name, default["value"] if isinstance(value, Cited) else default
        elif isinstance(value, BaseModel):
            yield from later_parameters(value, f"{path}{name}.")
