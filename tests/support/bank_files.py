"""Made-up bank files, written from the formats' own definitions and not with the product's code."""

from decimal import Decimal

DAY = "2019-06-14"
_MESSAGES = {
    "052": ("BkToCstmrAcctRpt", "Rpt"),
    "053": ("BkToCstmrStmt", "Stmt"),
    "054": ("BkToCstmrDbtCdtNtfctn", "Ntfctn"),
}
_FEDWIRE = "<SttlmInf><SttlmMtd>CLRG</SttlmMtd><ClrSys><Cd>FDW</Cd></ClrSys></SttlmInf>"


def tag(path, content):
    """Nothing, if there is no content."""
    for name in reversed(path.split("/")) if content else ():
        content = f"<{name}>{content}</{name}>"
    return content or ""


def uetr(number):
    return f"00000000-0000-4000-8000-{number:012}"


def detail(
    text="", *, amount="", way="", currency="USD", ref="", e2e="", uetr="", message="", name="", account="", bic=""
):
    ids = tag("MsgId", message) + tag("AcctSvcrRef", ref) + tag("EndToEndId", e2e) + tag("UETR", uetr)
    money = f'<Amt Ccy="{currency}">{amount}</Amt>' * bool(amount) + tag("CdtDbtInd", way)
    parties = tag("RltdPties", tag("Dbtr/Pty/Nm", name) + tag("DbtrAcct/Id/Othr/Id", account))
    agents = tag("RltdAgts/DbtrAgt/FinInstnId/BICFI", bic)
    return tag("TxDtls", tag("Refs", ids) + money + parties + agents + tag("RmtInf/Ustrd", text))


def entry(amount, ref="", *details, way="CRDT", status="BOOK", currency="USD", reversal=False, day=DAY, text=""):
    return tag(
        "Ntry",
        f'<Amt Ccy="{currency}">{amount}</Amt><CdtDbtInd>{way}</CdtDbtInd>{tag("RvslInd", "true" * reversal)}'
        f"{tag('Sts/Cd', status)}{tag('ValDt/Dt', day)}{tag('AcctSvcrRef', ref)}{tag('BkTxCd/Prtry/Cd', 'WIRE')}"
        f"{tag('NtryDtls', ''.join(details))}{tag('AddtlNtryInf', text)}",
    )


def balances(opening, closing):
    return "".join(
        f'<Bal>{tag("Tp/CdOrPrtry/Cd", kind)}<Amt Ccy="USD">{abs(Decimal(amount))}</Amt>'
        f"<CdtDbtInd>{'DBIT' if Decimal(amount) < 0 else 'CRDT'}</CdtDbtInd>{tag('Dt/Dt', DAY)}</Bal>"
        for kind, amount in (("OPBD", opening), ("CLBD", closing))
    )


def summary(count, total):
    return tag("TxsSummry/TtlNtries", f"<NbOfNtries>{count}</NbOfNtries><Sum>{total}</Sum>")


def document(version, body):
    namespace = f"urn:iso:std:iso:20022:tech:xsd:{version}"
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<Document xmlns="{namespace}">{body}</Document>\n'


def camt(*statements, kind="053"):
    """Each statement is its balances, summary and entries, joined."""
    message, part = _MESSAGES[kind]
    account = tag("Acct", tag("Id/Othr/Id", "7700112233") + tag("Ccy", "USD"))
    parts = "".join(tag(part, f"<Id>{kind}-{n}</Id>{account}{body}") for n, body in enumerate(statements, 1))
    header = f"<GrpHdr><MsgId>CAMT{kind}-0614</MsgId><CreDtTm>{DAY}T18:00:00-04:00</CreDtTm></GrpHdr>"
    return document(f"camt.{kind}.001.08", tag(message, header + parts))


def _header(imad):
    return tag("GrpHdr", f"<MsgId>{imad}</MsgId><CreDtTm>{DAY}T10:00:00-04:00</CreDtTm><NbOfTxs>1</NbOfTxs>{_FEDWIRE}")


def pacs_008(
    amount, uetr, text, *, imad="20190614EXAMPLE1000001", e2e="NOTPROVIDED", name="First bank", to="7700112233"
):
    transfer = (
        f'{tag("PmtId", tag("EndToEndId", e2e) + tag("UETR", uetr))}<IntrBkSttlmAmt Ccy="USD">{amount}</IntrBkSttlmAmt>'
        f"<IntrBkSttlmDt>{DAY}</IntrBkSttlmDt><ChrgBr>SLEV</ChrgBr>{tag('Dbtr/Nm', name)}"
        f"{tag('DbtrAgt/FinInstnId/BICFI', 'EXMPUS31')}{tag('CdtrAgt/FinInstnId/BICFI', 'EXMPUS32')}"
        f"{tag('Cdtr/Nm', 'The clearing house')}{tag('CdtrAcct/Id/Othr/Id', to)}{tag('RmtInf/Ustrd', text)}"
    )
    return document("pacs.008.001.08", tag("FIToFICstmrCdtTrf", _header(imad) + tag("CdtTrfTxInf", transfer)))


def pacs_004(amount, uetr="", *, e2e=""):
    returned = (
        f'{tag("OrgnlEndToEndId", e2e)}{tag("OrgnlUETR", uetr)}<RtrdIntrBkSttlmAmt Ccy="USD">{amount}'
        f"</RtrdIntrBkSttlmAmt><IntrBkSttlmDt>{DAY}</IntrBkSttlmDt>{tag('RtrRsnInf/Rsn/Cd', 'FOCR')}"
    )
    return document("pacs.004.001.10", tag("PmtRtr", _header("20190614EXAMPLE2000001") + tag("TxInf", returned)))


def bai2(*records, account="03,7700112233,USD,,,,/", stated=0):
    """`records` are the lines of one account. `stated` is the sum of the amounts in its header."""
    total = stated + sum(int(line.split(",")[2] or 0) for line in records if line.startswith("16,"))
    size = len(records) + 2 + account.count("\n")
    head = ["01,EXAMPLE,HOUSE,190614,1800,1,,,2/", "02,HOUSE,EXAMPLE,1,190614,,USD,2/", account]
    return "\n".join(
        [*head, *records, f"49,{total},{size}/", f"98,{total},1,{size + 2}/", f"99,{total},1,{size + 4}/\n"]
    )
