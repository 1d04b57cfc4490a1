import pytest

from esot import load_plan


@pytest.fixture
def load(tmp_path):
    """Reads a plan from its content, whatever the format, and from the text of a population file."""

    def read(content, population=None, state="SC", **flags):
        (tmp_path / "plan.csv").write_bytes(content.encode() if isinstance(content, str) else content)
        (tmp_path / "people.csv").write_text(population or "")
        return load_plan(tmp_path / "plan.csv", population and tmp_path / "people.csv", state, **flags)

    return read
