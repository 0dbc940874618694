"""Print each demand for payment once, and carry on from the same place after a restart.

python payments_due.py REDIS_URL HOUSE POSITION_FILE [--follow]
"""

import sys
from pathlib import Path

from backstop.client import Client
from backstop.contracts.notices.allocation import LossAllocationNotice
from backstop.money import dollars

url, house, position_file, *options = sys.argv[1:]
saved, draft = Path(position_file), Path(f"{position_file}.new")

with Client(url, house) as client:
    after = saved.read_text() if saved.exists() else "0-0"
    for delivery in client.notices(after=after, follow="--follow" in options):
        if isinstance(notice := delivery.notice, LossAllocationNotice):
            print(notice.number, notice.member, notice.division, dollars(notice.amount), notice.due_on, flush=True)
        # Saved after the work, so a crash can repeat a notice but never lose one. Its number shows the repeat.
        draft.write_text(delivery.position)
        draft.replace(saved)
