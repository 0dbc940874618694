"""For FastStream applications: typed notices from a house, and commands to it."""

from backstop.faststream.bookmark import Rewound
from backstop.faststream.router import NoticeRouter, cloud_event
from backstop.faststream.sender import CommandSender

__all__ = ["CommandSender", "NoticeRouter", "Rewound", "cloud_event"]
