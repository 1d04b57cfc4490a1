"""Notifications, through Apprise."""

import logging

import apprise
from pydantic import SecretStr

from esot.errors import InputError


def notifier(url: SecretStr) -> apprise.Apprise:
    # Apprise logs the URL that it was given, and the URL holds the secret.
    logging.getLogger("apprise").disabled = True
    service = apprise.Apprise()
    if not service.add(url.get_secret_value()):
        raise InputError("Setting notify.url is not a URL that Apprise accepts (it is not shown: it may be secret).")
    return service
