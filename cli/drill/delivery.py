"""Checks of where results go: the object store, the heartbeat and the recipients."""

import uuid
from collections.abc import Iterator

from pydantic import SecretStr

from esot.cli.drill.check import OFFLINE, Check, tried
from esot.errors import InputError
from esot.settings import PublishSettings
from esot.tasks.object_store.bucket import Bucket, StoreError
from esot.watch.sending.heartbeat import call_heartbeat
from esot.watch.sending.recipients import TEST_BODY, TEST_TITLE, Recipient, named_recipients


def store_check(settings: PublishSettings, is_offline: bool) -> Check:
    if not settings.url:
        return Check("Object store", "skipped", "publish.url is unset.")
    if is_offline:
        return Check("Object store", "skipped", OFFLINE)
    return tried("Object store", _try_store, settings)


def _try_store(settings: PublishSettings) -> str:
    """All that a copy does."""
    name = f"reports/.check-{uuid.uuid4().hex}"
    try:
        bucket = Bucket(settings)
        bucket.put(name, b"esot check")
        try:
            is_listed = name in bucket.sizes("reports")
            bucket.get(name)
        finally:
            bucket.remove(name)
    except StoreError as error:
        raise StoreError(f"{settings.url}: {error}") from None
    if not is_listed:
        raise StoreError(f"{settings.url} does not list a file that it has just taken.")
    return f"{settings.url}: a file was written, listed, read and removed."


def heartbeat_check(url: SecretStr | None, is_offline: bool) -> Check:
    if not url:
        return Check("Heartbeat", "skipped", "notify.heartbeat_url is unset, so nobody would notice a dead watch.")
    if is_offline:
        return Check("Heartbeat", "skipped", OFFLINE)
    return _delivery("Heartbeat", call_heartbeat(url), "The monitor was called.")


def recipient_checks(url: SecretStr | None, is_offline: bool) -> Iterator[Check]:
    if not url:
        yield Check("Recipients", "skipped", "notify.url is unset, so nobody would be alerted.")
        return
    try:
        everyone = named_recipients(url)
    except InputError as error:
        yield Check("Recipients", "failed", str(error), is_bad_input=True)
        return
    for recipient in everyone:
        yield _recipient_check(recipient, is_offline)


def _recipient_check(recipient: Recipient, is_offline: bool) -> Check:
    try:
        label = recipient.label
    except InputError as error:
        return Check(f"Recipient {recipient.number}", "failed", str(error), is_bad_input=True)
    if is_offline:
        return Check(label, "skipped", OFFLINE)
    return _delivery(label, recipient.send(TEST_TITLE, TEST_BODY), "A test message was sent.")


def _delivery(name: str, cause: str | None, success: str) -> Check:
    return Check(name, "failed", f"It did not arrive: {cause}.") if cause else Check(name, "ok", success)
