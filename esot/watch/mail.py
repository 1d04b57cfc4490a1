"""What each recipient has been told, and the alerts that it has still to get."""

from collections.abc import Collection, Sequence
from datetime import datetime

from pydantic import BaseModel

from esot.watch.told import Told

# The subjects that are not storms: NHC is out of reach, and the watch itself is broken.
BASIN = "basin"
WATCH = "watch"
# The first format kept one outbox, and did not say who its recipients were.
EVERYONE = "everyone"


class Message(BaseModel):
    """Plain text. ``subject`` is a storm's id, BASIN or WATCH, and ``report`` the name of the briefing's file.

    Its age counts from ``as_of``. ``deadline`` is a line of the body that soon goes out of date.
    ``tells`` is what its recipient will then know.
    """

    subject: str
    title: str
    body: str
    report: str | None = None
    as_of: datetime | None = None
    has_orders: bool = False
    deadline: str = ""
    tells: Told = Told()


class Mailbox(BaseModel):
    """A recipient ``is_behind`` from when it misses a message until it has caught up. ``told`` is by subject."""

    outbox: list[Message] = []
    is_behind: bool = False
    told: dict[str, Told] = {}

    def will_know(self, subject: str) -> Told:
        """Once it has had all that it is owed."""
        owed = self._owed(subject)
        return owed[-1].tells if owed else self.told.get(subject, Told())

    def note(self, subject: str, told: Told) -> None:
        """What it knows has changed with no message, as when an order is carried out."""
        if owed := self._owed(subject):
            owed[-1].tells = told
        else:
            self.told[subject] = told

    def withdraw(self, subject: str) -> bool:
        """Drop the messages that it is owed on a subject. Returns whether there were any."""
        owed = self._owed(subject)
        self.outbox = [message for message in self.outbox if message.subject != subject]
        return bool(owed)

    def note_attempt(self, has_arrived: bool) -> None:
        """Take note of how sending the first message went."""
        if has_arrived:
            message = self.outbox.pop(0)
            self.told[message.subject] = message.tells
        self.is_behind = bool(self.outbox) and (self.is_behind or not has_arrived)

    def _owed(self, subject: str) -> list[Message]:
        return [message for message in self.outbox if message.subject == subject]


class Mail(BaseModel):
    """``boxes`` are by recipient's key."""

    boxes: dict[str, Mailbox] = {}

    def enrol(self, keys: Sequence[str]) -> None:
        if keys and EVERYONE in self.boxes:
            shared = self.boxes.pop(EVERYONE)
            self.boxes = {key: shared.model_copy(deep=True) for key in keys}
        for key in keys:
            self.boxes.setdefault(key, Mailbox())

    def has_newcomer(self, subject: str) -> bool:
        """Whether any recipient has yet to be weighed against how the subject stands."""
        return any(
            subject not in box.told and all(message.subject != subject for message in box.outbox)
            for box in self.boxes.values()
        )

    def tidy(self, keys: Collection[str], storms: Collection[str]) -> None:
        """Forget all but these storms.

        A recipient that is no longer set keeps its box while there are any, in case it was left out by mistake.
        """
        for key, box in list(self.boxes.items()):
            box.told = {subject: told for subject, told in box.told.items() if subject in (*storms, BASIN, WATCH)}
            is_absent = key not in keys
            box.is_behind = bool(box.outbox) and (box.is_behind or (is_absent and key != EVERYONE))
            if is_absent and not storms:
                del self.boxes[key]
