"""The router, in memory: which handler gets which notice."""

import asyncio
import json
from typing import Annotated

import pytest
from faststream import Depends, FastStream, Logger
from faststream.exceptions import NackMessage, SetupError
from faststream.redis import RedisBroker, RedisStreamMessage, TestRedisBroker
from faststream.specification import AsyncAPI
from pydantic import ValidationError

from backstop.contracts.base import Notice
from backstop.contracts.commands.allocation import RecordPayment
from backstop.contracts.notices.allocation import LossAllocationNotice, PaymentOverdueNotice, PaymentReceivedNotice
from backstop.faststream import CommandSender, NoticeRouter, cloud_event
from backstop_admin.backups.file import Backup
from tests.support.editions import STORED

RECEIPT = PaymentReceivedNotice(
    number="N-1", text="Paid.", member="C", division="GSD", amount=1_01, outstanding=0, credit=0, reference=None
)


def deliver(router, *events, then=lambda: None):
    async def run():
        async with TestRedisBroker(RedisBroker(routers=[router])) as broker:
            for event in events:
                await broker.publish(event, stream=router.stream)
            then()

    asyncio.run(run())


@pytest.mark.parametrize("name", ["format-1/filed-example", "format-1/cclf-default", "format-1/margin-to-default"])
def test_each_handler_gets_all_the_notices_of_its_types(name):
    router, one, several, every = NoticeRouter("test"), [], [], []

    @router.handler
    async def demands(notice: LossAllocationNotice):
        one.append(notice)

    @router.handler
    def in_a_thread(notice: "LossAllocationNotice | PaymentOverdueNotice"):
        several.append(notice)

    @router.handler
    async def all_of_them(notice: Notice):
        every.append(notice)

    bodies = [fields[b"json"] for _, fields in Backup(STORED / f"{name}.backup").cut().entries("notices")]
    deliver(router, *bodies)
    sent = [(event["type"], event["id"]) for event in map(json.loads, bodies)]
    assert [(notice.type, notice.number) for notice in every] == sent
    assert [n.number for n in one] == [id for kind, id in sent if kind == "loss_allocation.notice"]
    assert [n.number for n in several] == [id for k, id in sent if k in ("loss_allocation.notice", "payment.overdue")]


def test_what_a_later_release_adds_is_passed_over_but_a_wanted_notice_never_is():
    router, typed, every = NoticeRouter("test", "C"), [], []

    @router.handler
    async def all_of_them(notice: Notice):
        every.append((type(notice), notice.text))

    @router.handler
    async def receipts(notice: PaymentReceivedNotice):
        typed.append(notice)

    event = cloud_event(RECEIPT)
    deliver(router, event | {"novel": 1, "data": event["data"] | {"novel": 1}}, event | {"type": "not.yet"})
    with pytest.raises(ValidationError, match="amount"):
        deliver(router, event | {"data": event["data"] | {"amount": "one"}})
    assert router.stream == "backstop:{test}:notices:C" and typed == [RECEIPT]
    assert every == [(PaymentReceivedNotice, "Paid."), (Notice, "Paid."), (Notice, "Paid.")]


def test_dependencies_publishers_and_the_applications_own_asyncapi_work():
    router = NoticeRouter("test")
    commands = CommandSender(router, "test", source="mirror")

    @router.handler
    @commands.publisher
    async def mirror(
        notice: PaymentReceivedNotice,
        message: RedisStreamMessage,
        logger: Logger,
        member: Annotated[str, Depends(lambda: "D")],
    ):
        return commands.response(
            RecordPayment(member=member, division="GSD", amount=notice.amount), id=message.message_id
        )

    sent = []
    deliver(router, cloud_event(RECEIPT), then=lambda: sent.extend(commands.publisher.mock.call_args.args))
    assert (sent[0]["id"], sent[0]["data"]) == ("N-1", {"member": "D", "division": "GSD", "amount": "1.01"})
    document = FastStream(RedisBroker(routers=[router]), specification=AsyncAPI()).schema.to_specification()
    assert "PaymentReceivedNotice" in document.to_json()


def test_a_nack_is_a_failure():
    router = NoticeRouter("test")

    @router.handler
    async def declines(notice: Notice, message: RedisStreamMessage):
        await message.nack()

    with pytest.raises(NackMessage):
        deliver(router, cloud_event(RECEIPT))


def test_mistakes_in_setting_up_are_named():
    router = NoticeRouter("test")

    async def untyped(notice: dict): ...

    async def typed(notice: Notice): ...

    with pytest.raises(SetupError, match="first parameter of untyped"):
        router.handler(untyped)
    with pytest.raises(SetupError, match="needs a group"):
        NoticeRouter("test", consumer="one")
    with pytest.raises(SetupError, match="key and realm"):
        CommandSender(router, "test", source="feed", realm="production")
    with pytest.raises(ValueError, match="id"):
        CommandSender(router, "test", source="feed").response(
            RecordPayment(member="C", division="GSD", amount=1), id=""
        )
    router.handler(typed)
    with pytest.raises(ValueError, match=r"cloud_event\(notice\)"):
        deliver(router, RECEIPT)
