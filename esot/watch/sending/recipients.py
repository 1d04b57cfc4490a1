"""The recipients in ``notify.url``, and sending one a message through Apprise. A URL is a secret throughout."""

import hashlib
import logging
import re
import time
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from apprise import Apprise, NotifyBase, NotifyFormat
from pydantic import SecretStr

from esot.downloads.secret_logs import unlogged
from esot.errors import InputError
from esot.watch.sending import markup
from esot.watch.sending.length_limits import Limits, fitted

TEST_TITLE = "TEST from esot: no action is needed"
TEST_BODY = "This is a test of shelter alerts. It is not advice, and says nothing about any storm."

_GIVE_UP_SECONDS = 90
# Apprise waits 4 s for an answer. A service that takes longer has the message all the same, and would get it again.
_ANSWER_SECONDS = 30.0
_UNANSWERED = "the service did not answer in time"
# Apprise's own splitting passes over a URL whose "://" is mistyped, and so would lose its recipient unsaid.
_BETWEEN_URLS = re.compile(r"[\s,;]+(?=[A-Za-z0-9]+(?::/|;?//))")
_MARKUPS = {NotifyFormat.TEXT: markup.TEXT, NotifyFormat.HTML: markup.HTML, NotifyFormat.MARKDOWN: markup.MARKDOWN}
# Apprise sends these plain text, which they then render as Markdown.
_ALWAYS_MARKDOWN = {"Discord", "Fluxer", "Guilded", "Mattermost", "Ryver", "Stoat", "Zulip"}
# A service for short messages attaches pictures at most, and so do these.
_SHORT_MESSAGE = 2_000
_NO_DOCUMENTS = {"CUPS Printer", "Dot.", "IPP Printer", "Mastodon", "Nostr", "Notifyre", "Pushsafer", "Twitter"}

# A send that has been given up on can still log, after ``unlogged`` has ended.
logging.getLogger("apprise").addFilter(lambda _: False)


@dataclass(frozen=True)
class Recipient:
    """The URL at ``number`` in the setting. ``key`` names it in files and ``label`` to people, and neither shows it."""

    number: int
    url: SecretStr

    @cached_property
    def key(self) -> str:
        """A slow hash, because a URL may hold no more than a short password."""
        secret = self.url.get_secret_value().encode()
        return hashlib.scrypt(secret, salt=b"esot recipient", n=2**12, r=8, p=1, dklen=6).hex()

    @property
    def label(self) -> str:
        return f"Recipient {self.number} ({self.service.service_name})"

    @cached_property
    def service(self) -> NotifyBase:
        with unlogged():
            service = Apprise.instantiate(self.url.get_secret_value())
        if service is None:
            raise InputError(
                f"Setting notify.url: number {self.number} is not a URL that Apprise accepts "
                "(it is not shown: it may be secret)."
            )
        if not re.search(r"[?&]rto=", self.url.get_secret_value(), re.IGNORECASE):
            service.socket_read_timeout = max(service.socket_read_timeout, _ANSWER_SECONDS)
        return service

    def send(self, title: str, body: str, briefing: Path | None = None, link: str | None = None) -> str | None:
        """Send plain text, fitted to the service. Returns why it did not arrive, or None."""
        title, body = self.written(title, body, link)
        is_attached = briefing is not None and briefing.is_file() and self._takes_documents
        error = self._notify(title, body, str(briefing) if is_attached else None)
        # A service that refuses the file must still get the words. One that was silent may already have both.
        if is_attached and error not in (None, _UNANSWERED):
            return self._notify(title, body, None)
        return error

    def written(self, title: str, body: str, link: str | None = None) -> tuple[str, str]:
        """The title and the body in this service's markup, within its limits."""
        service = self.service
        limits = Limits(
            title=max(service.title_maxlen, 0),
            body=service.body_maxlen,
            is_shared=service.overflow_amalgamate_title,
            lines=service.body_max_line_count or None,
            length=lambda text: max(len(text), len(service.dialect_convert(text, self._format))),
        )
        return fitted(title, body, link, self._markup, limits)

    @property
    def _format(self) -> NotifyFormat:
        return self.service.resolve_format(NotifyFormat.TEXT)

    @property
    def _markup(self) -> markup.Markup:
        if str(self.service.service_name) in _ALWAYS_MARKDOWN:
            return markup.MARKDOWN
        return _MARKUPS[self._format]

    @property
    def _takes_documents(self) -> bool:
        service = self.service
        is_for_pictures = service.body_maxlen < _SHORT_MESSAGE or str(service.service_name) in _NO_DOCUMENTS
        return bool(service.attachment_support) and not is_for_pictures

    def _notify(self, title: str, body: str, attach: str | None) -> str | None:
        started = time.monotonic()
        with unlogged() as said:
            result = Apprise(self.service).notify(
                body,
                title,
                body_format=self._format,
                attach=attach,
                timeout=_GIVE_UP_SECONDS,
                log_level=logging.WARNING,
            )
        has_waited = time.monotonic() - started >= self._patience_seconds
        with result:
            return None if result else _cause(" ".join(said), has_waited or bool(result.timeout_count))

    @property
    def _patience_seconds(self) -> float:
        """Apprise words a time-out as it does a refusal, so only the clock tells them apart. Email has one limit."""
        service = self.service
        is_email = str(service.service_name) == "E-Mail"
        return service.socket_connect_timeout if is_email else service.socket_read_timeout


def _cause(said: str, is_timed_out: bool) -> str:
    """In our own words, because Apprise's can quote the URL."""
    if status := re.search(r"error=([1-5]\d\d)\b", said):
        return f"the service answered with HTTP {status[1]}"
    if is_timed_out:
        return _UNANSWERED
    if "connection error" in said.lower():
        return "the connection failed"
    return "the service did not take the message"


def checked_urls(url: SecretStr | None, needs_all: bool = True) -> list[str]:
    """A message for each URL that Apprise refuses. It is an error if all are wrong, or with ``needs_all`` if any is."""
    everyone = named_recipients(url)
    faults = []
    for recipient in everyone:
        try:
            _ = recipient.service
        except InputError as error:
            faults.append(str(error))
    if faults and (needs_all or len(faults) == len(everyone)):
        raise InputError(faults[0])
    return faults


def named_recipients(url: SecretStr | None) -> list[Recipient]:
    """A setting that is given must name somebody."""
    everyone = unchecked_recipients(url)
    if url and not everyone:
        raise InputError("Setting notify.url holds no URL.")
    return everyone


def unchecked_recipients(url: SecretStr | None) -> list[Recipient]:
    """URLs are parted by spaces or commas, and one given twice counts once.

    Checking one loads all of Apprise's services, which a pass with nothing to send can do without.
    """
    text = url.get_secret_value().strip() if url else ""
    urls = dict.fromkeys(filter(None, _BETWEEN_URLS.split(text)))
    return [Recipient(number, SecretStr(each)) for number, each in enumerate(urls, start=1)]
