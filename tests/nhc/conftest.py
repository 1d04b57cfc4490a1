from pathlib import Path

import pytest


@pytest.fixture
def cases():
    return Path(__file__).parent / "cases"
