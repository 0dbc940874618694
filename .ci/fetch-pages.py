"""Has an installed `backstop` serve an example, to show that the templates, styles and script came with it."""

import json
import subprocess
import sys
from urllib.parse import urljoin
from urllib.request import ProxyHandler, build_opener

EXPECTED = {"": b"367,763,157.89", "/static/backstop.css": b"@media print", "/static/backstop.js": b"EventSource"}

command = [sys.argv[1], "web", "--scenario", "filed-example", "--port", "0", "--json"]
with subprocess.Popen(command, stdout=subprocess.PIPE) as web:
    try:
        link = json.loads(web.stdout.readline())["url"]
        for path, expected in EXPECTED.items():
            with build_opener(ProxyHandler({})).open(urljoin(link, path), timeout=60) as page:
                assert expected in page.read(), f"{path or 'the first page'} lacks {expected}"
    finally:
        web.terminate()
