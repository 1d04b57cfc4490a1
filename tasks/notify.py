"""Sends a notification."""

from apprise import NotifyFormat
from pydantic import SecretStr

from esot.reports.notifier import notifier
from esot.tasks.retry import retriable


@retriable
def send_notification(url: SecretStr, title: str, body: str) -> bool:
    """Whether it was delivered."""
    return bool(notifier(url).notify(title=title, body=body, body_format=NotifyFormat.TEXT))
