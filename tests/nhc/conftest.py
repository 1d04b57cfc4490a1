from pathlib import Path

import pytest

from esot import Settings
from esot.nhc.fetch.client import NhcClient


@pytest.fixture
def connect(nhc, tmp_path):
    def client(**changes):
        settings = Settings().updated(nhc.settings | {f"nhc.{key}": value for key, value in changes.items()})
        return NhcClient(tmp_path / "raw", settings.nhc)

    return client


@pytest.fixture
def cases():
    return Path(__file__).parent / "cases"
