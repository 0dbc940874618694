"""The keys under which a wire is filed, so that finding it again takes no search."""

from collections.abc import Iterable, Mapping

from backstop.references import is_notice, key_of, keys_in
from backstop_allocation.bank.state import Kind, Wire

# A bank or Fedwire gives each of these to one wire. A payer may use its own references again.
SURE = ("uetr", "imad", "bank", "clearing", "detail")


def sure_keys(references: Mapping[str, str]) -> list[str]:
    return [key for kind in SURE if kind in references and not is_notice(key := key_of(references[kind]))]


def own_keys(references: Mapping[str, str]) -> list[str]:
    """An entry's id is often only its place in the statement, so it counts when there is nothing better."""
    keys = [key_of(value) for kind, value in references.items() if kind not in ("batch", "entry")]
    return keys or ([key_of(references["entry"])] if "entry" in references else [])


def quoted_keys(wire: Wire) -> list[str]:
    """The words in it that could be another's reference. A notice's number is on many wires."""
    texts = [wire.text, *(value for kind, value in wire.references.items() if kind in ("other", "end_to_end"))]
    return [key for text in texts for key in keys_in(text) if not is_notice(key) and not key.isalpha()]


def of_any_amount(kind: Kind, keys: Iterable[str]) -> list[str]:
    return [f"{kind} {key}" for key in keys]


def of_this_amount(kind: Kind, wire: Wire, keys: Iterable[str]) -> list[str]:
    return [f"{kind} {wire.amount} {key}" for key in keys]


def of_batch(wire: Wire, reference: str) -> str:
    return f"{wire.kind} batch {key_of(reference)}"


def of_day(wire: Wire) -> str:
    return f"{wire.kind} {wire.amount} on {wire.value_date}"


def filed_under(wire: Wire, references: Mapping[str, str]) -> list[str]:
    """A return is also filed under all that it quotes, since it may come before its payment."""
    keys = own_keys(references) + (quoted_keys(wire) if wire.kind == "return" else [])
    batch = [of_batch(wire, references["batch"])] if "batch" in references else []
    return [*of_any_amount(wire.kind, sure_keys(references)), *of_this_amount(wire.kind, wire, keys), *batch]
