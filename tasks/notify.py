"""Sends a notification."""

from pydantic import SecretStr

from esot.reports.notifier import recipients
from esot.tasks.retry import retriable


@retriable
def send_notification(url: SecretStr, title: str, body: str) -> bool:
    """Whether it was delivered."""
    errors = [recipient.send(title, body) for recipient in recipients(url)]
    return not any(errors)
