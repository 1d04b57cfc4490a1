"""The alerts that each recipient has still to get."""

from collections.abc import Collection, Mapping, Sequence

from pydantic import BaseModel

BASIN = "basin"
# The first format kept one outbox, and did not say who its recipients were.
EVERYONE = "everyone"


class Message(BaseModel):
    """Plain text. ``subject`` is a storm's id or BASIN, and ``report`` the name of the briefing's file.

    ``places`` are those that it advises, by region.
    """

    subject: str
    title: str
    body: str
    report: str | None = None
    places: dict[str, int] = {}


class Mailbox(BaseModel):
    """A recipient ``is_behind`` from when it misses a message until it has caught up.

    ``told`` has the places of its last message on each subject. ``shelved`` subjects ended while it was owed
    a message, which it gets if they come back: NHC's list can lose a storm for a moment.
    """

    outbox: list[Message] = []
    is_behind: bool = False
    told: dict[str, dict[str, int]] = {}
    shelved: list[str] = []

    def note_attempt(self, has_arrived: bool) -> None:
        """Take note of how sending the first message went."""
        if has_arrived:
            message = self.outbox.pop(0)
            self.told[message.subject] = message.places
        self.is_behind = bool(self.outbox) and (self.is_behind or not has_arrived)

    def was_told_fewer(self, subject: str, orders: Mapping[str, int]) -> bool:
        """With nothing on its way to put that right."""
        if any(message.subject == subject for message in self.outbox):
            return False
        told = self.told.get(subject, {})
        return any(places > told.get(region, places) for region, places in orders.items())

    def catch_up(self, latest: Mapping[str, Message], live: Collection[str]) -> None:
        """Keep how each live subject stands, in place of all that was missed."""
        missed = dict.fromkeys([*self.shelved, *(message.subject for message in self.outbox)])
        owed = [subject for subject in missed if subject in latest]
        self.outbox = [latest[subject] for subject in owed if subject in live]
        self.shelved = [subject for subject in owed if subject not in live and subject != BASIN]
        self.is_behind = bool(self.outbox)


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
            box.shelved = [subject for subject in box.shelved if subject != message.subject]

    def refresh(self, message: Message, orders: Mapping[str, int] | None = None) -> None:
        """No alert is due, but whoever has missed one is better served by this.

        A recipient that caught up during a dip knows a lower figure than the others. For it, ``orders`` are a rise.
        """
        if message.subject in self.latest:
            self.latest[message.subject] = message
        for box in self.boxes.values():
            if box.was_told_fewer(message.subject, orders or {}):
                box.outbox.append(message)

    def settle(self, keys: Collection[str], live: Collection[str]) -> None:
        """Leave whoever is behind with how each ``live`` subject stands, in place of all that they missed.

        A recipient that is no longer set keeps its box while anything is live, in case it was left out by mistake.
        """
        for key, box in list(self.boxes.items()):
            is_absent = key not in keys
            has_come_back = any(subject in live for subject in box.shelved)
            if box.is_behind or is_absent or has_come_back:
                box.catch_up(self.latest, live)
            if is_absent and not live:
                del self.boxes[key]
        wanted = {*live, *(subject for box in self.boxes.values() for subject in box.shelved)}
        self.latest = {subject: message for subject, message in self.latest.items() if subject in wanted}
