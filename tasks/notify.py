"""Tasks that tell people, and an outside monitor."""

from pathlib import Path

from pydantic import SecretStr

from esot.tasks.retry import retriable
from esot.watch.mail import Message
from esot.watch.sending.heartbeat import call_heartbeat
from esot.watch.sending.recipients import Recipient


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
