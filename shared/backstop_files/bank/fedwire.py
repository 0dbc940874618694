"""Fedwire's payments, pacs.008 and pacs.009, and their return, pacs.004.

A payment is read as money in, and a return as that money going back.
"""

from backstop_files.bank.elements import Element, Found, Paths, amount_of, day_of, first
from backstop_files.bank.parties import REMITTANCE, party_paths, payers_of, text_of
from backstop_files.bank.statements import count_of
from backstop_files.bank.transactions import IMAD, Malformed, Transaction, differs, usable

HEADER = Paths(
    {
        "message": "MsgId",
        "count": "NbOfTxs",
        "control": "CtrlSum",
        "total": "TtlIntrBkSttlmAmt TtlRtrdIntrBkSttlmAmt",
        "day": "IntrBkSttlmDt",
    }
)
_TRANSFER = Paths(
    {
        "amount": "IntrBkSttlmAmt RtrdIntrBkSttlmAmt",
        "day": "IntrBkSttlmDt",
        "uetr": "PmtId/UETR OrgnlUETR",
        "clearing": "PmtId/ClrSysRef ClrSysRef",
        "end_to_end": "PmtId/EndToEndId OrgnlEndToEndId",
        "transaction": "PmtId/TxId OrgnlTxId",
        "instruction": "PmtId/InstrId OrgnlInstrId",
        "original": "OrgnlGrpInf/OrgnlMsgId OrgnlClrSysRef",
        "other": "RtrId",
        **REMITTANCE,
        "lines": "RmtInf/Ustrd UndrlygCstmrCdtTrf/RmtInf/Ustrd",
        **party_paths(),
    }
)


def transfer(element: Element, header: Found, statement: int, is_return: bool) -> Transaction:
    found, line = _TRANSFER(element), element.sourceline
    amount = amount_of(found, "amount", line)
    if not (currency := first(found, "amount@")):
        raise Malformed(line, "the amount has no currency")
    # A message's id is a payment's only if it holds no other.
    message = first(header, "message") if first(header, "count").lstrip("0") == "1" else ""
    kinds = ("clearing", "end_to_end", "transaction", "instruction", "original", "other")
    references = [
        ("uetr", first(found, "uetr")),
        ("imad", message if IMAD.fullmatch(message) else ""),
        *((kind, first(found, kind)) for kind in kinds),
        ("other", "" if IMAD.fullmatch(message) else message),
    ]
    return Transaction(
        line,
        statement,
        amount,
        currency,
        "debit" if is_return else "credit",
        True,
        is_return,
        day_of(first(found, "day") or first(header, "day")),
        usable(references),
        text_of(found),
        first(found, "payer"),
        payers_of(found),
        tuple(found.get("payees", ())),
    )


def against_header(header: Found, line: int, transfers: list[Transaction]) -> list[str]:
    total, count = sum(transfer.amount for transfer in transfers), first(header, "count")
    differences = differs(line, "the number of transactions", count_of(count, line), len(transfers)) if count else []
    for name in ("control", "total"):
        if name in header:
            differences += differs(line, "the sum of the transactions", amount_of(header, name, line), total)
    return differences
