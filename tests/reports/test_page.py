"""The frame that every report shares."""

import pytest
from jinja2 import DictLoader, Environment

from esot.reports.page import _CompiledTemplates


def rendered(text, folder):
    environment = Environment(loader=DictLoader({"page": text}), bytecode_cache=_CompiledTemplates(str(folder)))
    return environment.get_template("page").render(number=2)


@pytest.fixture(autouse=True)
def writes_bytecode(monkeypatch):
    monkeypatch.setattr("sys.dont_write_bytecode", False)


def test_a_compiled_template_is_not_used_once_it_is_changed_or_cut_off(tmp_path):
    assert rendered("{{ number }}", tmp_path / "kept") == "2"
    assert rendered("{{ number + 1 }}", tmp_path / "kept") == "3"
    (kept,) = (tmp_path / "kept").iterdir()
    for length in (100, 30, 16):
        kept.write_bytes(kept.read_bytes()[:length])
        assert rendered("{{ number + 1 }}", tmp_path / "kept") == "3"


def test_a_page_is_rendered_where_nothing_can_be_kept(tmp_path):
    (tmp_path / "file").touch()
    assert rendered("{{ number }}", tmp_path / "file" / "kept") == "2"
