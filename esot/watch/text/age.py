"""What an alert gains at the moment of sending: its age, and a word if it was delayed."""

from datetime import datetime, timedelta

from esot.clock import HOUR
from esot.english import counted, sentences
from esot.watch.mail import Message

DELAYED = "This alert was delayed. It takes the place of any that you missed."

_MINUTE = timedelta(minutes=1)
_AT_ONCE = 10 * _MINUTE


def as_sent(message: Message, now: datetime, is_delayed: bool) -> Message:
    """The age opens both the title and the body, so that no cut can lose it."""
    first, *rest = message.body.splitlines()
    if is_delayed:
        rest = [DELAYED, *(line for line in rest if line != message.deadline)]
    age = _age(message, now)
    body = "\n".join([sentences(age, first), *rest])
    return message.model_copy(update={"title": sentences(age, message.title), "body": body})


def _age(message: Message, now: datetime) -> str:
    """An order always has one. Other messages do if they have waited."""
    if message.as_of is None:
        return ""
    age = max(now - message.as_of, timedelta(0))  # NHC posts most advisories early
    if age < _AT_ONCE and not message.has_orders:
        return ""
    if age < 2 * HOUR:
        return f"{age // _MINUTE} min old."
    hours = round(age / HOUR)
    return f"{hours} hours old." if hours < 72 else f"{counted(hours // 24, 'day')} old."
