"""An ISO 20022 file: every message in it, and every statement in each."""

from backstop_files.bank import fedwire
from backstop_files.bank.elements import Found, local_name, pieces
from backstop_files.bank.entries import DETAIL, ENTRY, transactions_of, whole_entry
from backstop_files.bank.statements import PAGE, Statement, is_paged
from backstop_files.bank.transactions import BankFile, Malformed

_STATEMENTS = {"BkToCstmrAcctRpt": "Rpt", "BkToCstmrStmt": "Stmt", "BkToCstmrDbtCdtNtfctn": "Ntfctn"}
_PAYMENTS = {"FIToFICstmrCdtTrf": "CdtTrfTxInf", "FICdtTrf": "CdtTrfTxInf", "FinInstnCdtTrf": "CdtTrfTxInf"}
_MESSAGES = _STATEMENTS | _PAYMENTS | {"PmtRtr": "TxInf"}
_PIECES = ["GrpHdr", "Ntry", "TxDtls", *_MESSAGES, *dict.fromkeys(_MESSAGES.values())]
_READ = "camt.052, camt.053, camt.054, pacs.008, pacs.009 or pacs.004"


def read_iso20022(content: bytes, encoding: str | None = None) -> BankFile:
    file, statement, details = BankFile(), Statement(), list[Found]()
    header: Found = {}
    message, header_line, number = "", 0, 0
    for name, element in pieces(content, _PIECES, encoding):
        line = element.sourceline
        if name == "TxDtls":
            details.append(DETAIL(element))
        elif name == "GrpHdr":
            parent = element.getparent()
            message, header_line = "" if parent is None else local_name(parent.tag), line
            if message not in _MESSAGES:
                raise Malformed(line, f"the message {message} is not a {_READ}")
            header = fedwire.HEADER(element) | PAGE(element)
        elif not message:
            raise Malformed(line, f"{name} has no group header before it")
        elif name == "Ntry":
            if not statement.entries:
                statement.currency = element.getparent().findtext("{*}Acct/{*}Ccy", "").strip()
            statement.entries.append(whole := whole_entry(ENTRY(element), line, number, statement.currency))
            for transaction in transactions_of(whole, details):
                file.add(transaction)
            details = []
        elif name in _STATEMENTS.values():
            statement.check(element, is_paged(header), file)
            statement, number = Statement(), number + 1
        elif name in _MESSAGES:
            if name not in _STATEMENTS:
                file.wrong += fedwire.against_header(header, header_line, statement.entries)
            statement, message, number = Statement(), "", number + 1
        else:
            statement.entries.append(fedwire.transfer(element, header, number, name == "TxInf"))
            file.add(statement.entries[-1])
    if not number:
        raise Malformed(1, f"the XML holds no {_READ}")
    return file
