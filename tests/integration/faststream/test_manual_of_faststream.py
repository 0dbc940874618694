"""The application and the test that docs/integration.md begins with."""

import asyncio
import re
import runpy

from backstop.client import Delivery
from tests.support.editions import inherited
from tests.support.live import ROOT


def test_the_manuals_test_passes_on_its_application(tmp_path):
    application, test = re.findall(r"```python\n(.*?)```", (ROOT / "docs/integration.md").read_text("utf-8"), re.S)[:2]
    (tmp_path / "manual.py").write_text(application + test)
    names = runpy.run_path(str(tmp_path / "manual.py"))
    notices = (Delivery("", body).notice for _, body in inherited("filed-example").streams["notices"])
    asyncio.run(names["test_collect"](next(n for n in notices if n.type == "loss_allocation.notice")))
