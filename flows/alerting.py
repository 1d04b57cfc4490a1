"""The watch's turn at its log, and the sending that ends it. It needs no Prefect, which may be what is broken."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cached_property, partial
from pathlib import Path

from filelock import FileLock

from esot.clock import to_utc
from esot.settings import NotifySettings
from esot.tasks.notify import send_alert
from esot.watch.delivery import deliver
from esot.watch.log import WatchedPlan, WatchLog
from esot.watch.log_files import log_file_of, set_aside_damaged
from esot.watch.posting import post_recovery, post_trouble
from esot.watch.sending.recipients import Recipient, unchecked_recipients
from esot.watch.text import trouble


@dataclass(frozen=True)
class Alerting:
    """For one plan's watch. ``at`` stands for the time now, in exercises."""

    out: Path
    plan: WatchedPlan
    notify: NotifySettings
    at: datetime | None = None

    def now(self) -> datetime:
        return to_utc(self.at) if self.at else datetime.now(UTC).replace(microsecond=0)

    @contextmanager
    def turn(self, failures: list[str]) -> Iterator[Path]:
        """Yields the plan's log file, which no other pass touches meanwhile."""
        with FileLock(self.out / ".esot" / "locks" / "watch"):
            failures.extend(set_aside_damaged(self.out))
            log_file = log_file_of(self.out, self.plan)
            log = WatchLog.load(log_file)
            if self.plan.rows is not None:
                log.plan = self.plan
            log.mail.enrol([recipient.key for recipient in self._recipients])
            log.save(log_file)
            yield log_file

    def send(self, log_file: Path, faults: Sequence[str]) -> list[str]:
        """Send all that is owed, with word of any ``faults`` of the watch itself. Returns the failures."""
        log = WatchLog.load(log_file)
        if faults:
            post_trouble(log.mail, trouble.watch_is_broken(faults, self.now()), self.now())
        else:
            post_recovery(log.mail, trouble.watch_is_mended(self.now()))
        log.save(log_file)
        send = partial(send_alert, self.out, link_url=self.notify.link_url)
        return deliver(log_file, self._recipients, send, self.now)

    @cached_property
    def _recipients(self) -> list[Recipient]:
        return unchecked_recipients(self.notify.url)
