"""One entry of a camt.052, camt.053 or camt.054 as the transactions that it stands for.

The indicator gives the direction, on a reversal too. An entry for nothing is left out.
"""

from collections.abc import Iterator
from decimal import Decimal

from backstop.contracts.commands.bank import References
from backstop_files.bank.elements import Found, Paths, amount_of, day_of, direction_of, first
from backstop_files.bank.parties import REMITTANCE, party_paths, payers_of, text_of
from backstop_files.bank.transactions import IMAD, Malformed, Transaction, sentence, usable

_CODE = "BkTxCd/Domn/Fmly/SubFmlyCd"
ENTRY = Paths(
    {
        "amount": "Amt",
        "direction": "CdtDbtInd",
        "reversal": "RvslInd",
        "status": "Sts Sts/Cd Sts/Prtry",
        "valued": "ValDt/Dt ValDt/DtTm",
        "booked": "BookgDt/Dt BookgDt/DtTm",
        "bank": "AcctSvcrRef",
        "entry": "NtryRef",
        "code": _CODE,
        "message": "AddtlInfInd/MsgNmId",
        "parts": "NtryDtls/Btch/NbOfTxs",
        "text": "AddtlNtryInf",
    }
)
DETAIL = Paths(
    {
        "amount": "Amt",
        "settled_amount": "AmtDtls/TxAmt/Amt",
        "instructed_amount": "AmtDtls/InstdAmt/Amt",
        "direction": "CdtDbtInd",
        "uetr": "Refs/UETR",
        "bank": "Refs/AcctSvcrRef",
        "clearing": "Refs/ClrSysRef",
        "message": "Refs/MsgId",
        "end_to_end": "Refs/EndToEndId",
        "transaction": "Refs/TxId",
        "instruction": "Refs/InstrId",
        "other": "Refs/Prtry/Ref",
        "code": _CODE,
        "returned": "RtrInf/Rsn/Cd RtrInf/Rsn/Prtry RtrInf/AddtlInf",
        **REMITTANCE,
        **party_paths("RltdPties/", "RltdAgts/"),
    }
)

_REFERENCES = tuple(References.model_fields)
_BOOKED = {"BOOK": True, "BOOKED": True, "PDNG": False, "PENDING": False, "INFO": False, "FUTR": False}
_TRUTHS = {"true": True, "1": True, "false": False, "0": False, "": False}
# ISO's bank transaction codes for a payment that has come back, or was called back.
_RETURNS = {"RRTN", "RPCR", "ARET", "AREV", "UPDD", "UPCQ", "PRDD", "RCDD"}


def whole_entry(entry: Found, line: int, statement: int, currency: str) -> Transaction:
    """`currency` is the account's."""
    status, reversal = first(entry, "status").upper(), first(entry, "reversal").lower()
    if status not in _BOOKED:
        raise Malformed(line, f"the entry's status must be BOOK, PDNG, INFO or FUTR, and is {status[:20] or 'missing'}")
    if reversal not in _TRUTHS:
        raise Malformed(line, f"RvslInd must be true or false, and is {reversal[:20]}")
    amount = amount_of(entry, "amount", line)
    if not (currency := first(entry, "amount@") or currency):
        raise Malformed(line, "the amount has no currency")
    parts = first(entry, "parts")
    return Transaction(
        line,
        statement,
        amount,
        currency,
        direction_of(entry, line),
        _BOOKED[status],
        _TRUTHS[reversal] or first(entry, "code") in _RETURNS or first(entry, "message").startswith("pacs.004"),
        day_of(first(entry, "valued") or first(entry, "booked")),
        usable([(kind, entry[kind][0]) for kind in ("bank", "entry") if kind in entry]),
        sentence(entry.get("text", ())),
        parts=max(1, int(parts)) if parts.isdecimal() and len(parts) < 10 else 1,
    )


def transactions_of(whole: Transaction, details: list[Found]) -> Iterator[Transaction]:
    """The details, if they sum to the entry. Otherwise the entry is given whole."""
    if len(details) == 1:
        yield _with_detail(whole, details[0], whole.references)
    elif amounts := _split(whole, details):
        # The entry's own reference is no one part's, and neither is its text.
        batch, bare = whole.references.get("bank", ""), whole._replace(text="", parts=1)
        for detail, amount in zip(details, amounts, strict=True):
            if first(detail, "bank") == batch:
                detail.pop("bank", None)
            part = _with_detail(bare, detail, {"batch": batch})
            yield part._replace(amount=abs(amount), direction="credit" if amount > 0 else "debit")
    else:
        text = sentence([*map(text_of, details), whole.text])
        yield whole._replace(text=text, parts=max(whole.parts, len(details)))


def _split(whole: Transaction, details: list[Found]) -> list[Decimal]:
    """Each detail's amount, negative for a debit. Some banks mark details from the other party's side."""
    amounts = []
    for detail in details:
        names = ("amount", "settled_amount", "instructed_amount")
        if not (name := next((name for name in names if first(detail, f"{name}@") == whole.currency), None)):
            return []
        amounts.append(amount_of(detail, name, whole.line))
    directions = [direction_of(detail, whole.line) if "direction" in detail else whole.direction for detail in details]
    for marked in directions, [whole.direction] * len(details):
        signed = [amount if way == "credit" else -amount for amount, way in zip(amounts, marked, strict=True)]
        if sum(signed) == whole.signed:
            return signed
    return []


def _with_detail(whole: Transaction, detail: Found, entrys: dict[str, str]) -> Transaction:
    """`entrys` are the entry's own references, of which the bank's comes before the detail's."""
    ids = {kind: values[0] for kind, values in detail.items()}
    for kind in "clearing", "message":
        if kind in ids and IMAD.fullmatch(ids[kind]):
            ids["imad"] = ids[kind]
    if "bank" in entrys and ids.get("bank", entrys["bank"]) != entrys["bank"]:
        ids["detail"] = ids["bank"]
    ids |= entrys
    return Transaction(
        whole.line,
        whole.statement,
        whole.amount,
        whole.currency,
        whole.direction,
        whole.booked,
        whole.reversal or "returned" in ids or ids.get("code") in _RETURNS,
        whole.day,
        usable([(kind, ids[kind]) for kind in _REFERENCES if kind in ids]),
        f"{text_of(detail)} {whole.text}".strip(),
        ids.get("payer", ""),
        payers_of(detail),
        parts=whole.parts,
    )
