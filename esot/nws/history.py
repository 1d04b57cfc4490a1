"""One storm's alerts through time, and when they were known."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from operator import attrgetter
from typing import Self

from esot.clock import HOUR, utc_text
from esot.nws.alerts import OTHER, Alert

STALE_AFTER = 2 * HOUR
# A tropical warning has no end time. Through an outage it stands this long, which outlasts a storm's passage.
HOLDS_UNHEARD = 48 * HOUR

_AT = attrgetter("at")


@dataclass(frozen=True)
class Span:
    """An alert, from the first reply that gave it until the first that did not."""

    alert: Alert
    since: datetime
    until: datetime | None = None


@dataclass(frozen=True)
class Contact:
    """A reply, or unless ``is_reply`` a request that got none. A ``problem`` says why alerts may be lacking."""

    at: datetime
    problem: str = ""
    is_reply: bool = True


@dataclass(frozen=True)
class AlertHistory:
    """``contacts`` and ``changes`` are in order of time. The latter are when the alerts in force became different."""

    spans: tuple[Span, ...] = ()
    contacts: tuple[Contact, ...] = ()
    changes: tuple[datetime, ...] = ()

    def known_at(self, moment: datetime) -> Self:
        begun = (span for span in self.spans if span.since <= moment)
        return replace(
            self,
            spans=tuple(replace(span, until=None) if span.until and span.until > moment else span for span in begun),
            contacts=self._contacts_by(moment),
            changes=self.changes[: bisect_right(self.changes, moment)],
        )

    def with_contacts(self, confirmed: tuple[datetime, ...], failure: Contact | None = None) -> Self:
        """``confirmed`` are the times of replies that only repeated the one before, and so share its problem."""
        contacts = list(self.contacts)
        for time in confirmed:
            if earlier := self._contacts_by(time):
                contacts.append(replace(earlier[-1], at=time))
        if failure:
            contacts.append(failure)
        return replace(self, contacts=tuple(sorted(contacts, key=_AT)))

    def in_force(self, moment: datetime) -> list[Alert]:
        """The alerts that count. An outage lifts none before its end."""
        return [alert for alert in self._listed(moment) if alert.kind != OTHER]

    def at_each_change(self) -> Iterator[tuple[datetime, list[Alert]]]:
        """As ``in_force`` at each change, in one sweep."""
        waiting = sorted(self.spans, key=attrgetter("since"), reverse=True)
        listed: list[Span] = []
        for time in self.changes:
            while waiting and waiting[-1].since <= time:
                listed.append(waiting.pop())
            listed = [span for span in listed if span.until is None or time < span.until]
            yield time, replace(self, spans=tuple(listed)).in_force(time)

    def others(self, moment: datetime) -> list[Alert]:
        """The alerts that are only named to the reader."""
        return [alert for alert in self._listed(moment) if alert.kind == OTHER]

    def changed_at(self, moment: datetime) -> datetime | None:
        return max((time for time in self.changes if time <= moment), default=None)

    def reply_times(self) -> list[datetime]:
        return [contact.at for contact in self.contacts if contact.is_reply]

    def is_known(self, moment: datetime) -> bool:
        """Whether a county that is under no alert here was really under none."""
        return bool(self._contacts_by(moment)) and not self.why_unknown(moment)

    def why_unknown(self, moment: datetime) -> str:
        """A sentence. It is empty if the alerts are known, and if there has been no word of them at all."""
        contacts = self._contacts_by(moment)
        if not contacts:
            return ""
        last = contacts[-1]
        if last.is_reply and moment - last.at > STALE_AFTER:
            return f"The Weather Service's latest alerts are from {utc_text(last.at)}, too long ago to rely on."
        return last.problem

    def _contacts_by(self, moment: datetime) -> tuple[Contact, ...]:
        return self.contacts[: bisect_right(self.contacts, moment, key=_AT)]

    def _listed(self, moment: datetime) -> Iterator[Alert]:
        heard_at = next((each.at for each in reversed(self._contacts_by(moment)) if each.is_reply), moment)
        is_long_silence = moment - heard_at > HOLDS_UNHEARD
        for span in self.spans:
            is_listed = span.since <= moment and (span.until is None or moment < span.until)
            is_given_up = is_long_silence and span.alert.ends_at is None
            if is_listed and not is_given_up and not span.alert.has_ended(moment):
                yield span.alert
