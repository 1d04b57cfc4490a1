"""Tasks that tell people, and an outside monitor."""

from pathlib import Path

from pydantic import SecretStr

from esot.advice.mail import Message
from esot.reports.heartbeat import call_heartbeat
from esot.reports.notifier import Recipient
from esot.tasks.retry import retriable


@retriable
def send_alert(out: Path, recipient: Recipient, message: Message, link_url: str | None) -> str | None:
    """Returns why it did not arrive, or None."""
    briefing = out / "reports" / message.report if message.report else None
    link = link_url + message.report if link_url and message.report else None
    return recipient.send(message.title, message.body, briefing, link)


@retriable
def send_heartbeat(url: SecretStr) -> str | None:
    """Returns why it failed, or None."""
    return call_heartbeat(url)
