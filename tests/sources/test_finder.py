"""Which storm is meant. The flows and the Python API must agree."""

from datetime import UTC, datetime

import numpy as np
import pytest

from esot import Settings, load_forecasts
from esot.errors import InputError
from esot.flows.job import Job
from esot.flows.sources import Sources
from esot.sources.finder import Origin
from tests.support import products as made
from tests.support.products import STORM, issued_at


@pytest.fixture
def sources(nhc, out):
    """Fresh ones at each call, on the same output folder, with the stand-in as NHC."""

    def make(**fields):
        return Sources(Job(out=out, settings=Settings().updated(nhc.settings), **fields))

    return make


def archive(nhc, storm, name):
    nhc.archive(storm, 1, made.text_product(made.threat((0.5, 0.2, 0.1), 70), issued_at(1), 1, storm, name))


def assert_same(stored, loaded):
    assert (stored.storm, stored.warnings) == (loaded.storm, loaded.warnings)
    assert stored.published_times() == loaded.published_times()
    for one, other in zip(stored.forecasts, loaded.forecasts, strict=True):
        np.testing.assert_array_equal(one.probability, other.probability)


@pytest.mark.parametrize(("name", "storm"), [(None, "AL062018"), ("Dorian", "AL052019"), ("al052019", "AL052019")])
def test_flows_and_python_choose_the_same_bundled_storm(out, name, storm):
    source = Sources(Job(out=out, offline=True)).named(name)
    assert source.storm.id == storm and "bundled" in source.origin
    assert_same(source.forecasts.load(), load_forecasts(name))


@pytest.mark.parametrize("name", [None, "quill", "Quill-2024", STORM])
def test_flows_and_python_read_the_same_files(sources, nhc, tmp_path, name):
    folder = made.write_storm(tmp_path / "wsp", 2)
    made.write_five_day(folder, 2, issued_at(2), [("HWR", made.CHARLESTON_COAST)])
    made.write_surge(folder, 2, [made.CHARLESTON_HARBOUR])
    stored = sources(wsp=(folder,)).named(name).forecasts.load()
    assert stored.storm.title == "Quill (AL302024)" and len(stored.warnings) == 2 and not nhc.requests
    assert_same(stored, load_forecasts(name, folder))


@pytest.mark.parametrize(("name", "cause"), [(None, "Name one"), ("quil", "Did you mean")])
def test_flows_and_python_refuse_alike(sources, tmp_path, name, cause):
    folder = made.write_storm(tmp_path / "wsp", 1)
    made.write_storm(folder, 1, "AL312024", name="REED")
    with pytest.raises(InputError, match=cause) as in_python:
        load_forecasts(name, folder)
    with pytest.raises(InputError) as in_a_flow:
        sources(wsp=(folder,)).named(name)
    assert str(in_a_flow.value) == str(in_python.value)


def test_a_mirror_replaces_the_bundle_unless_offline(sources):
    assert sources().finder.named("dorian").origin is Origin.ARCHIVE
    assert sources(offline=True).finder.named("dorian").origin is Origin.BUNDLE


@pytest.mark.parametrize("name", ["milton", "Milton-2024"])
def test_a_later_name_is_looked_up_once_and_remembered(sources, nhc, name):
    archive(nhc, "AL132024", "LESLIE")
    archive(nhc, "AL142024", "MILTON")
    assert sources().named(name).storm.title == "Milton (AL142024)"
    nhc.requests.clear()
    assert sources().finder.named(name).storm.id == "AL142024" and not nhc.requests


def test_a_name_from_files_is_remembered_without_them(sources, tmp_path):
    with pytest.raises(InputError, match="No storm 'quill' is known"):
        sources(offline=True).finder.named("quill")
    sources(wsp=(made.write_storm(tmp_path / "wsp", 1),)).named(None)
    assert sources(offline=True).finder.named("quill").storm.id == STORM


@pytest.mark.parametrize(("name", "storm"), [("helene", "AL082024"), ("francine", "AL062024"), ("imelda", "AL092024")])
def test_the_season_in_question_wins_over_namesakes_in_the_catalogue(sources, nhc, name, storm):
    archive(nhc, storm, name)
    (choice,) = sources().finder.to_advise(name, issued_at(1), now=datetime(2025, 1, 1, tzinfo=UTC))
    assert choice.storm.id == storm


def test_a_name_that_nhc_cannot_be_asked_about_says_why(sources, nhc):
    nhc.is_down = True
    with pytest.raises(InputError, match=r"NHC could not be asked: .*HTTP 503"):
        sources().named("milton")
    assert sources().finder.named("imelda", season=2024).storm.id == "AL112019"
