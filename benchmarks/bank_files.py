"""Reading a bank's files, and refusing files that are past the limits, each through the console."""

import os
import sys
from collections.abc import Iterator
from pathlib import Path
from subprocess import DEVNULL, Popen
from tempfile import TemporaryDirectory, TemporaryFile
from time import perf_counter
from typing import NamedTuple

from benchmarks.figures import Figure, under, within

ENTRIES = 100_000
ENTRY = (
    '<Ntry><NtryRef>{n}</NtryRef><Amt Ccy="USD">{n}.25</Amt><CdtDbtInd>CRDT</CdtDbtInd><Sts><Cd>BOOK</Cd></Sts>'
    "<BookgDt><Dt>2019-06-14</Dt></BookgDt><ValDt><Dt>2019-06-14</Dt></ValDt><AcctSvcrRef>W{n:09}</AcctSvcrRef>"
    "<BkTxCd><Domn><Cd>PMNT</Cd><Fmly><Cd>RCDT</Cd><SubFmlyCd>DMCT</SubFmlyCd></Fmly></Domn></BkTxCd><NtryDtls><TxDtls>"
    "<Refs><EndToEndId>E{n}</EndToEndId><UETR>00000000-0000-4000-8000-{n:012}</UETR></Refs><RltdPties><Dbtr><Pty>"
    "<Nm>Member {n}</Nm></Pty></Dbtr><DbtrAcct><Id><Othr><Id>555{n}</Id></Othr></Id></DbtrAcct></RltdPties>"
    "<RmtInf><Ustrd>Loss allocation LA-{n:06}</Ustrd></RmtInf></TxDtls></NtryDtls></Ntry>\n"
)


class Run(NamedTuple):
    seconds: float
    megabytes: float


def camt(entries: int) -> Iterator[str]:
    cents = 100 * entries * (entries + 1) // 2 + 25 * entries
    yield '<Document xmlns="urn:iso:std:iso:20022:tech:xsd:camt.053.001.08"><BkToCstmrStmt>'
    yield "<GrpHdr><MsgId>1</MsgId></GrpHdr><Stmt><TxsSummry><TtlNtries>"
    yield f"<NbOfNtries>{entries}</NbOfNtries><Sum>{cents // 100}.{cents % 100:02}</Sum></TtlNtries></TxsSummry>"
    yield from (ENTRY.format(n=n) for n in range(1, entries + 1))
    yield "</Stmt></BkToCstmrStmt></Document>"


def bai2(entries: int) -> Iterator[str]:
    total, size = entries * (entries + 1) // 2, 2 * entries + 2
    yield "01,BANK,HOUSE,190614,1800,1,,,2/\n02,HOUSE,BANK,1,190614,,USD,2/\n03,1,USD,,,,/\n"
    yield from (
        f"16,195,{n},0,W{n:09},E{n},INCOMING WIRE\n88,DACT: 555{n} OBI: LA-{n:06}\n" for n in range(1, entries + 1)
    )
    yield f"49,{total},{size}/\n98,{total},1,{size + 2}/\n99,{total},1,{size + 4}/\n"


def dry_run(kind: str, content: Iterator[str], lines: int) -> Run:
    """A file that gives no lines must be refused."""
    with TemporaryDirectory() as folder, TemporaryFile() as out:
        with (path := Path(folder, "file")).open("w") as file:
            file.writelines(content)
        began = perf_counter()
        verb = [sys.executable, "-m", "backstop_console", "import", kind, str(path), "--dry-run", "--json"]
        with Popen(verb, stdout=out, stderr=DEVNULL) as console:
            _, status, used = os.wait4(console.pid, 0)
        seconds = perf_counter() - began
        out.seek(0)
        assert (os.waitstatus_to_exitcode(status), sum(1 for _ in out)) == (0 if lines else 2, lines)
    return Run(seconds, used.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))


def figures() -> Iterator[Figure]:
    for name, write in ("camt.053", camt), ("BAI2", bai2):
        quarter, whole = (dry_run("bank", write(size), size).seconds for size in (ENTRIES // 4, ENTRIES))
        yield under(f"Reading {ENTRIES:,} entries of {name}", whole, 10, "s")
        yield within(f"The same {name}, against a quarter of it", whole, quarter, "s", f"{ENTRIES // 4:,} entries", 5)
    beyond = {"one line": "x" * 2**20, "long cells": "x" * (2**20 - 1) + "\n", "cells": ("," * 1023 + "\n") * 1024}
    for name, megabyte in beyond.items():
        refused = dry_run("payments", (megabyte for _ in range(200)), 0)
        yield under(f"Refusing 200 MB of {name}", refused.seconds, 5, "s")
        yield under(f"Memory to refuse 200 MB of {name}", refused.megabytes, 500, "MB")
