"""Which field a column's heading names."""

import re
import unicodedata
from collections.abc import Collection, Sequence
from typing import NamedTuple

from backstop_files.sheets.cells import Row
from backstop_files.sheets.reading import Reading

HEADER_WITHIN = 50

_NOUGHTS, _SHORT = r"['\u2019]?000(?:,?000)*['\u2019]?s?", r"(?:mms?|mn|mio|mln|mil|mill|bn|bln|thous|ths|tsd)"
SCALE = re.compile(
    "|".join(
        (
            r"\b(thousands?|millions?|billions?)\b",
            rf"(?:\$|usd)\s?(?:{_NOUGHTS}|{_SHORT}|[mbk])\b",
            rf"[(\[](?:{_NOUGHTS}|{_SHORT}|[mk]|cents)[)\]]",
            rf"\bin (?:us ?\$|usd|\$)? ?(?:{_NOUGHTS}|1,?000s|{_SHORT}|[mk]|cents)(?![/.-]?\w)",
            r"(?<![\w,.'\u2019-])(?:['\u2019]000s?|000['\u2019]?s|000 omitted)\b",
            rf"(?<![\w,.-])(?:[mk]|{_SHORT} ?)(?:usd\b|\$)",
            r"(?<![a-z])[x\u00d7*] ?\$?1(?:,?000)+\b",
            r"\b(?:units?|scale)(?: of|[:=]) ?\$?(?:1(?:,?000)+|000|mm?|k|bn)\b",
        )
    ),
    re.IGNORECASE,
)
# A sum such as "$5 million", or a name such as "Thousand Oaks", says nothing of the other amounts.
_NO_UNIT = re.compile(
    r"(?i:(?:[0-9]|\b(?:a|one|two|three|four|five|six|seven|eight|nine|ten|half|several))[ -]?(?:thousand|[mb]illion))"
    r"|(?:Thousand|[MB]illion) (?!US|Dollars)[A-Z]"
)
_UNIT = re.compile(r"\b(?:in )?(?:usd|us\$|dollars)|[(\[][dmy/.\- ]{6,}[)\]]", re.IGNORECASE)

_OTHER_NAMES = {
    "member": "member id, member no, member number, member code, participant, participant id, participant number",
    "name": "member name, legal name, participant name",
    "division": "div",
    "kind": "type, security type, member type, member kind",
    "family": "affiliated family, family id",
    "since": "member since, admitted, admitted on, admission date",
    "date": "day, as of, as of date, business date, effective date, deposit date, payment date, value date, "
    "settlement date, observation date",
    "required": "required fund deposit, required deposit, required amount, rfd, requirement, deposit, amount",
    "excluded": "excluded amount, excluded part",
    "letters_of_credit": "letter of credit, loc, locs, lc",
    "amount": "payment, payment amount, amount paid, paid",
    "loss": "stress loss, stressed loss, amount",
    "notice": "notice number, notice no, notice id",
    "reference": "ref, ref no, payment reference, wire reference, reference number",
    "receive": "receive obligation, receive obligations",
    "deliver": "deliver obligation, deliver obligations",
    "funds_only": "funds only settlement, funds only settlement amount",
    "security": "cusip, security id",
    "par": "par amount, par value, face, face amount, face value",
    "maturity": "maturity date",
}


class Fit(NamedTuple):
    """How well a row would do as the header. The greater is the better."""

    has_first: bool = False
    named: int = 0
    filled: int = 0


def states_a_unit(note: str) -> bool:
    return bool(SCALE.search(_NO_UNIT.sub("", note)))


def heading_key(heading: str) -> str:
    """The same for `Letters of Credit ($)` and `letters_of_credit`."""
    plain = _UNIT.sub("", SCALE.sub("", re.sub(r"\(in\b", "(", unicodedata.normalize("NFKC", heading).casefold())))
    return re.sub(r"[\W_]+", "", plain)


def columns_named(headings: Sequence[str], names: Collection[str], reading: Reading) -> dict[str, list[int]]:
    """The columns that could hold each field: those that --column gives, else by its name, else by another."""
    told = {heading_key(name): heading for name, _, heading in (pair.partition("=") for pair in reading.column)}
    ignored = {heading_key(heading) for heading in reading.ignore_column}
    free = {place: key for place, key in enumerate(map(heading_key, headings)) if key and key not in ignored}
    untold = [name for name in names if heading_key(name) not in told]
    found: dict[str, list[int]] = {}
    for name, spellings in (
        *((name, [told[heading_key(name)]]) for name in names if name not in untold),
        *((name, [name]) for name in untold),
        *((name, _OTHER_NAMES.get(name, "").split(", ")) for name in untold),
    ):
        keys = set(map(heading_key, spellings))
        if name not in found and (places := [place for place, key in free.items() if key in keys]):
            found[name] = places
            free = {place: key for place, key in free.items() if place not in places}
    return found


def header_fit(row: Row, names: Sequence[str], reading: Reading) -> Fit:
    named = columns_named(row.cells, names, reading)
    return Fit(names[0] in named, len(named), sum(map(bool, row.cells)) if named else 0)
