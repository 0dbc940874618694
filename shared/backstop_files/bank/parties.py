"""The parts that ISO 20022's statements and payments share: who paid whom, and what they wrote."""

from backstop_files.bank.elements import Found
from backstop_files.bank.transactions import sentence

_ACCOUNT = ("Id/IBAN", "Id/Othr/Id")
_BANK = ("FinInstnId/BIC", "FinInstnId/BICFI", "FinInstnId/ClrSysMmbId/MmbId")
_FIRM = ("Id/OrgId/AnyBIC", "Id/OrgId/BICOrBEI", "Pty/Id/OrgId/AnyBIC", *_BANK, *(f"Agt/{path}" for path in _BANK))
_NAME = ("Nm", "Pty/Nm", "FinInstnId/Nm", "Agt/FinInstnId/Nm")
# A line of remittance text holds this much, so a word may run on from a full one.
_FULL_LINE = 140

REMITTANCE = {
    "lines": "RmtInf/Ustrd",
    "text": "RmtInf/Strd/CdtrRefInf/Ref RmtInf/Strd/RfrdDocInf/Nb RmtInf/Strd/AddtlRmtInf AddtlTxInf "
    "RtrInf/AddtlInf RtrRsnInf/AddtlInf InstrForCdtrAgt/InstrInf",
}


def party_paths(parties: str = "", agents: str = "") -> dict[str, str]:
    def below(parent: str, paths: tuple[str, ...]) -> str:
        return " ".join(f"{parent}/{path}" for path in paths)

    return {
        "payer": below(f"{parties}Dbtr", _NAME),
        "payers": f"{below(f'{parties}DbtrAcct', _ACCOUNT)} {below(f'{parties}Dbtr', _FIRM)}",
        "payers_bank": below(f"{agents}DbtrAgt", _BANK),
        "payees": f"{below(f'{parties}CdtrAcct', _ACCOUNT)} {below(f'{parties}Cdtr', _FIRM)}",
    }


def payers_of(found: Found) -> tuple[str, ...]:
    return *found.get("payers", ()), *found.get("payers_bank", ())


def text_of(found: Found) -> str:
    lines = "".join([line if len(line) == _FULL_LINE else f"{line} " for line in found.get("lines", ())])
    return sentence([lines, *found.get("text", ())])
