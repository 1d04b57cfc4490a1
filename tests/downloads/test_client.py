"""Retries and pacing, against the stand-in for NHC."""

import numpy as np
import pytest

from esot.errors import FetchError
from tests.support.nhc_server import Reply


def waits(nhc):
    return np.diff([time for _, time, _ in nhc.requests])


@pytest.mark.parametrize(
    "trouble", [Reply(status=503), Reply(status=429), Reply(delay=3), Reply("cut", headers={"Content-Length": 99})]
)
def test_transient_trouble_is_retried(nhc, connect, trouble):
    nhc.files["file"] = [trouble, Reply("whole")]
    assert connect(timeout_seconds=1).get("file") == b"whole"


@pytest.mark.parametrize(("status", "tries"), [(400, 1), (403, 1), (500, 3)])
def test_only_transient_errors_are_retried(nhc, connect, status, tries):
    nhc.files["file"] = [Reply(status=status)]
    with pytest.raises(FetchError, match=f"HTTP {status}"):
        connect(attempts=3).get("file")
    assert nhc.count("file") == tries


def test_retry_after_is_honoured(nhc, connect):
    nhc.files["file"] = [Reply(status=429, headers={"Retry-After": 1}), Reply("whole")]
    connect().get("file")
    assert waits(nhc)[0] >= 1


@pytest.mark.parametrize("asked", ["3600", "Fri, 01 Jan 2100 00:00:00 GMT"])
def test_a_long_retry_after_ends_the_attempt(nhc, connect, asked):
    nhc.files["file"] = [Reply(status=429, headers={"Retry-After": asked})]
    with pytest.raises(FetchError, match="429"):
        connect().get("file")
    assert nhc.count("file") == 1


def test_requests_are_paced_and_signed_and_back_off(nhc, connect):
    nhc.files["file"] = [Reply(status=500), Reply(status=500), Reply("whole")]
    client = connect(pause_seconds=0.05, attempts=3)
    assert client.get("file") == client.get("file")
    assert (waits(nhc) >= [0.2, 0.4, 0.05]).all()
    assert nhc.requests[0][2].startswith("esot/")
