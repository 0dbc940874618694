"""What a camt statement says of itself: its balances, and its summary of the entries."""

from dataclasses import dataclass, field
from decimal import Decimal

from backstop_files.bank.elements import Element, Found, Paths, amount_of, direction_of, first
from backstop_files.bank.transactions import BankFile, Malformed, Transaction, differs

PAGE = Paths(
    {
        name: " ".join(f"{kind}Pgntn/{leaf}" for kind in ("Msg", "Stmt", "Rpt", "Ntfctn"))
        for name, leaf in (("page", "PgNb"), ("last", "LastPgInd"))
    }
)
_BALANCE = Paths({"type": "Tp/CdOrPrtry/Cd Tp/Cd", "amount": "Amt", "direction": "CdtDbtInd"})
_GROUPS = {"": "TtlNtries", "credit": "TtlCdtNtries", "debit": "TtlDbtNtries"}
_SUMMARY = Paths(
    {f"{way}count": f"{group}/NbOfNtries" for way, group in _GROUPS.items()}
    | {f"{way}sum": f"{group}/Sum" for way, group in _GROUPS.items()}
    | {
        "net": "TtlNtries/TtlNetNtryAmt TtlNtries/TtlNetNtry/Amt",
        "direction": "TtlNtries/CdtDbtInd TtlNtries/TtlNetNtry/CdtDbtInd",
    }
)


@dataclass
class Statement:
    """`entries` are whole, as the totals count them."""

    currency: str = ""
    entries: list[Transaction] = field(default_factory=list)

    def check(self, element: Element, paged: bool, file: BankFile) -> None:
        """A summary may count the pending entries or not. That of one page of many covers the others too."""
        counts: list[str] = []
        sums: list[str] = []
        summary = element.find("{*}TxsSummry")
        if summary is not None:
            stated, booked = _SUMMARY(summary), [entry for entry in self.entries if entry.booked]
            tries = [_against(stated, entries, summary.sourceline) for entries in (self.entries, booked)]
            counts, sums = min(tries, key=lambda found: (len(found[0]), len(found[1])))
        differences = [*counts, *sums, *self._against_balances(element)]
        if paged or is_paged(PAGE(element)):
            file.remarks += [f"{difference}, on this page of several" for difference in differences]
        else:
            (file.extract if counts else file.wrong).extend(differences)

    def _against_balances(self, element: Element) -> list[str]:
        balances: dict[tuple[str, str], tuple[int, Decimal]] = {}
        for balance in element.iterfind("{*}Bal"):
            found, line = _BALANCE(balance), balance.sourceline
            if (kind := first(found, "type")) in ("OPBD", "PRCD", "CLBD"):
                amount = amount_of(found, "amount", line) * (1 if direction_of(found, line) == "credit" else -1)
                if (key := (kind, first(found, "amount@"))) not in balances or kind == "CLBD":
                    balances[key] = line, amount
        differences = []
        for (kind, currency), (line, closing) in balances.items():
            opening = balances.get(("OPBD", currency)) or balances.get(("PRCD", currency))
            if kind == "CLBD" and opening:
                moved = sum(entry.signed for entry in self.entries if entry.booked and entry.currency == currency)
                differences += differs(line, "the closing balance", closing, opening[1] + moved)
        return differences


def is_paged(found: Found) -> bool:
    """Whether this is one page of several."""
    return first(found, "page").lstrip("0") not in ("", "1") or first(found, "last").lower() in ("false", "0")


def _against(stated: Found, entries: list[Transaction], line: int) -> tuple[list[str], list[str]]:
    counts, sums = [], []
    for way in _GROUPS:
        name = f"{way}s" if way else "entries"
        amounts = [entry.amount for entry in entries if way in ("", entry.direction)]
        if count := first(stated, f"{way}count"):
            counts += differs(line, f"the number of {name}", count_of(count, line), len(amounts))
        if f"{way}sum" in stated:
            sums += differs(line, f"the sum of the {name}", amount_of(stated, f"{way}sum", line), sum(amounts))
    if "net" in stated:
        stated["net"][0], net = stated["net"][0].removeprefix("-"), sum((e.signed for e in entries), Decimal(0))
        signed = "direction" in stated
        given = amount_of(stated, "net", line) * (-1 if signed and direction_of(stated, line) == "debit" else 1)
        sums += differs(line, "the net of the entries", given, net if signed else abs(net))
    return counts, sums


def count_of(text: str, line: int) -> int:
    if not text.isdecimal() or len(text) > 15:
        raise Malformed(line, f"{text[:20]!r} is not a count")
    return int(text)
