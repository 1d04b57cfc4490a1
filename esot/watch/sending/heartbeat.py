"""Tells an outside monitor that the watch is alive. The address is a secret, so no error quotes it."""

import requests
from pydantic import SecretStr

from esot.downloads.secret_logs import unlogged

_TIMEOUT_SECONDS = 10


def call_heartbeat(url: SecretStr) -> str | None:
    """Returns why the call failed, or None."""
    try:
        with unlogged(), requests.get(url.get_secret_value(), timeout=_TIMEOUT_SECONDS, stream=True) as response:
            return None if response.ok else f"the monitor answered with HTTP {response.status_code}"
    except requests.Timeout:
        return f"the monitor did not answer in {_TIMEOUT_SECONDS} s"
    except ValueError:
        return "notify.heartbeat_url is not an http or https address"
    except requests.RequestException:
        return "the connection failed"
