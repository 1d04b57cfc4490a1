"""The alerts that each recipient has still to get."""

from collections.abc import Collection, Mapping, Sequence

from pydantic import BaseModel

BASIN = "basin"
# The first format kept one outbox, and did not say who its recipients were.
EVERYONE = "everyone"


class Message(BaseModel):
    """Plain text. ``subject`` is a storm's id or BASIN, and ``report`` the name of the briefing's file."""

    subject: str
    title: str
    body: str
    report: str | None = None


class Mailbox(BaseModel):
    """A recipient ``is_behind`` from when it misses a message until it has caught up."""

    outbox: list[Message] = []
    is_behind: bool = False

    def note_attempt(self, has_arrived: bool) -> None:
        """Take note of how sending the first message went."""
        if has_arrived:
            del self.outbox[0]
        self.is_behind = bool(self.outbox) and (self.is_behind or not has_arrived)


class Mail(BaseModel):
    """``boxes`` are by recipient's key. ``latest`` is how each subject stands, once it has had an alert."""

    boxes: dict[str, Mailbox] = {}
    latest: dict[str, Message] = {}

    def enrol(self, keys: Sequence[str]) -> None:
        """Take these as the recipients. A new one is behind on all that has been said."""
        if keys and EVERYONE in self.boxes:
            shared = self.boxes.pop(EVERYONE)
            self.boxes = {key: Mailbox(outbox=list(shared.outbox)) for key in keys}
        for key in keys:
            missed = list(self.latest.values())
            self.boxes.setdefault(key, Mailbox(outbox=missed, is_behind=bool(missed)))

    def post(self, message: Message) -> None:
        self.latest[message.subject] = message
        for box in self.boxes.values():
            box.outbox.append(message)

    def refresh(self, message: Message) -> None:
        """No alert is due, but whoever has missed one is better served by this."""
        if message.subject in self.latest:
            self.latest[message.subject] = message

    def settle(self, keys: Collection[str], live: Collection[str]) -> None:
        """Leave whoever is behind with how each ``live`` subject stands, in place of all that they missed.

        A recipient that is no longer set keeps its box while anything is live, in case it was left out by mistake.
        """
        self.latest = {subject: message for subject, message in self.latest.items() if subject in live}
        for key, box in list(self.boxes.items()):
            is_absent = key not in keys
            if box.is_behind or is_absent:
                box.outbox = _still_owed(box.outbox, self.latest)
                box.is_behind = bool(box.outbox)
            if is_absent and not live:
                del self.boxes[key]


def _still_owed(missed: Sequence[Message], latest: Mapping[str, Message]) -> list[Message]:
    subjects = dict.fromkeys(message.subject for message in missed)
    return [latest[subject] for subject in subjects if subject in latest]
