"""A house with something on every page, and the web view served for it on loopback."""

import json
import subprocess
import threading
from contextlib import contextmanager
from functools import cache
from hashlib import sha256

import httpx2
from lxml import html

from backstop.contracts.envelope import write_command
from backstop_web.access.sessions import Rights, Viewer
from backstop_web.access.settings import WebSettings
from backstop_web.app import Web
from backstop_web.serving import open_door, server_of
from tests.support.live import BACKSTOP, until
from tests.support.operators import ALICE, BOB, CAROL, REALM
from tests.support.written import example

# Whatever a member or a bank may write, it must stay text.
HOSTILE_ID, HOSTILE_NAME = "=X/<b>~%41", '<script>alert("x")</script>'
HOSTILE_TEXT = '@SUM(A1) <img src="x" onerror="alert(1)">'
NAMES = {
    "ASH": "Ash Securities",
    "BEECH": "Beech Bank",
    "CEDAR": "Cedar Capital",
    "DAMSON": "Damson Brokers",
    "ELDER": "Elder Markets",
    "FIR": "Fir Money Fund",
    "GORSE": "Gorse Income Fund",
    "HAZEL": "Hazel Trading",
    HOSTILE_ID: HOSTILE_NAME,
}
OPERATIONS = Rights(operations=True)


def command(kind, /, **data):
    return write_command(kind, data, source="desk", id=sha256(json.dumps([kind, data]).encode()).hexdigest()[:8])


def _admit(member, **fields):
    return command("member.admit", member=member, name=NAMES[member], division="GSD", **fields)


def _named(body):
    envelope = json.loads(body)
    if envelope["type"] == "member.admit":
        envelope["data"]["name"] = NAMES[envelope["data"]["member"]]
    return json.dumps(envelope).encode()


@cache
def busy_house():
    """ASH defaults. Its loss is revised down, BEECH finances it, DAMSON withdraws, and HAZEL joins afterwards."""
    *margined, default, _ = map(_named, example("margin-to-default"))
    needs = {"ASH": 38_111, "BEECH": 20_333, "CEDAR": 36_777, "DAMSON": 5_191, "ELDER": 9_413}
    obligations = [
        {"member": member, "date": "2018-09-28", "receive": f"{need}000000.00", "deliver": f"{need // 2}000000.00"}
        for member, need in needs.items()
    ]
    deliveries = [
        {"member": member, "amount": amount, "security": "UST-10Y", "security_class": "treasury"}
        for member, amount in (("BEECH", "3100000000.00"), ("CEDAR", "2700000000.00"))
    ]
    trades = {"BEECH": "310000000.00", "CEDAR": "150000000.00", "FIR": "7300000.00", "GORSE": "4100000.00"}
    return (
        margined[0],
        _admit("ELDER", since="2018-01-02"),
        _admit("FIR", kind="sponsored"),
        _admit("GORSE", kind="sponsored"),
        _admit(HOSTILE_ID, kind="sponsored"),
        command(
            "deposits.record", division="GSD", rows=[{"member": "ELDER", "date": "2018-01-02", "required": "61234567"}]
        ),
        *margined[1:],
        command("cclf.record_obligations", rows=obligations),
        command("cclf.size", look_back_start="2018-07-01", look_back_end="2018-12-31", effective_on="2019-03-05"),
        default,
        command("cclf.declare_event", event="ash-default", pricing_rate="0.024", obligations=deliveries),
        command(
            "loss.report",
            event="ash-default",
            losses={"GSD": "260000000.00"},
            counterparty_losses={"GSD": trades | {HOSTILE_ID: "900000.00"}},
        ),
        command("loss.revise", event="ash-default", losses={"GSD": "241000000.00"}, reason="a price was mistyped"),
        command("payment.record", member="BEECH", division="GSD", amount="12345678.91", reference="=1+1"),
        command("payment.record", member="CEDAR", division="GSD", amount="7654321.09", reference="cedar-wire"),
        command("payment.receive", amount="1234.56", payer="+Unknown", text=HOSTILE_TEXT, references={"bank": "-7"}),
        command("withdrawal.submit", member="DAMSON", division="GSD", effective_date="2019-03-29"),
        command("date.advance", date="2019-03-08"),
        command("recovery.record", event="ash-default", division="GSD", amount="3000000.00"),
        _admit("HAZEL"),
    )


def under_controls():
    """After these, one command waits for approval."""
    operators = [person.enrolment for person in (ALICE, BOB, CAROL)]
    loss = {"event": "ash-default", "losses": {"GSD": "5000000.00"}}
    return [command("controls.enable", realm=REALM, operators=operators), ALICE.command("loss.report", loss)]


class Site:
    def __init__(self, web, door):
        self.web, self.door, self.url = web, door, door.url

    def stranger(self):
        address = f"http://127.0.0.1:{self.door.listener.getsockname()[1]}"
        return httpx2.Client(base_url=address, timeout=60, trust_env=False, verify=False)

    def viewer(self, rights):
        session, client = self.web.sessions.begin(Viewer(repr(rights), "Tester", rights)), self.stranger()
        client.headers["Cookie"] = f"{self.web.sessions.cookie}={session.key}"
        return client

    def member(self, *members):
        return self.viewer(Rights(members=members))


@contextmanager
def serving(house, member=None, **settings):
    """In a thread of this process."""
    settings = WebSettings(**settings)
    door = open_door(settings, "127.0.0.1", 0, member)
    web = Web(house, settings, door.url, door.secret)
    server = server_of(web)
    thread = threading.Thread(target=server.run, args=([door.listener],))
    thread.start()
    try:
        until(lambda: server.started)
        yield Site(web, door)
    finally:
        server.should_exit = True
        thread.join()


@contextmanager
def backstop_web(*arguments, env=None, stderr=None):
    """The real command. It gives the process, with the `url` that it printed."""
    words = [*BACKSTOP, "web", "--json", "--port", "0", *map(str, arguments)]
    with subprocess.Popen(words, env=env, stdout=subprocess.PIPE, stderr=stderr, text=True) as process:
        try:
            process.url = json.loads(process.stdout.readline())["url"]
            yield process
        finally:
            process.terminate()


def events(response):
    """The names and data of a live stream's events."""
    name, data = None, []
    for line in response.iter_lines():
        field, _, value = line.partition(": ")
        if field == "event":
            name = value
        elif field == "data":
            data.append(value)
        elif not line and name:
            yield name, "\n".join(data)
            name, data = None, []


def read(response):
    assert response.status_code == 200, response.text
    return html.fromstring(response.text)


def rows(page, table, part="tbody"):
    return [[cell.text_content().strip() for cell in row] for row in page.xpath(f'//*[@id="{table}"]//{part}/tr')]


def headlines(page):
    return {each.find("dt").text_content(): each.find("dd").text_content() for each in page.xpath("//dl/div")}
