"""For FastStream applications: typed notices from a house, and commands to it."""

from backstop.faststream.router import NoticeRouter, cloud_event
from backstop.faststream.sender import CommandSender
from backstop.subscribing import Rewound

__all__ = ["CommandSender", "NoticeRouter", "Rewound", "cloud_event"]
