"""Files that NHC writes again under the same name."""

import pytest

from esot import load_forecasts
from esot.nhc.fetch.download import active_storms, download_storm, stored_storm
from esot.nhc.storms import Storm
from tests.support import products as made
from tests.support import water
from tests.support.nhc_server import Reply
from tests.support.products import CHARLESTON_COAST, CHARLESTON_HARBOUR, FIRST_CYCLE, HOUR, NAME, STORM, issued_at
from tests.support.water import CHARLESTON

NOW = issued_at(1)
LATER = NOW + HOUR
SURGE_WARNING = made.surge_kml([CHARLESTON_HARBOUR])


def table(chance):
    return made.text_product(made.threat((chance, 0, 0), 60), NOW)


@pytest.fixture
def one_pass(nhc, connect):
    nhc.release(STORM, NAME, 1, NOW, table(0.2))

    def run(now):
        (entry,) = active_storms(connect())
        return load_forecasts(STORM, download_storm(connect(), Storm(STORM), now, entry).files)

    return run


def test_a_rewritten_surge_kml_warns_from_its_own_time_and_both_versions_are_kept(nhc, connect, one_pass, tmp_path):
    path = nhc.release_surge(STORM, 1, NOW, watches=[CHARLESTON_HARBOUR])
    one_pass(NOW)
    one_pass(NOW + HOUR / 2)
    assert nhc.count(path) == 1
    nhc.rewrite(path, SURGE_WARNING, LATER)
    live = one_pass(LATER)
    one_pass(LATER + HOUR / 2)
    assert nhc.count(path) == 2
    offline = load_forecasts(STORM, stored_storm(connect(), Storm(STORM)).files)
    for storm in (live, offline, load_forecasts(STORM, tmp_path / "raw")):
        assert storm.warnings_at(LATER - HOUR / 60).by_county == {CHARLESTON: ("surge_watch",)}
        assert storm.warnings_at(LATER).by_county == {CHARLESTON: ("surge_warning",)}


def test_every_other_listed_file_is_fetched_again_too(nhc, one_pass):
    gis = f"gis/forecast/archive/{FIRST_CYCLE:%Y%m%d%H}_wsp_120hr5km.zip"
    nhc.files[gis] = made.zipped(made.gis_members(FIRST_CYCLE, ["10-20%"]))
    nhc.active[STORM]["windSpeedProbabilitiesGIS"] = {"zipFile5km": nhc.url + gis, "fileUpdateTime": NOW.isoformat()}
    rewritten = {
        gis: made.zipped(made.gis_members(FIRST_CYCLE, ["50-60%"])),
        f"text/{STORM}.shtml": table(0.6),
        nhc.release_package(STORM, 1, NOW): made.zipped(made.five_day_members(1, NOW, [("HWR", CHARLESTON_COAST)])),
        nhc.release_public(STORM, 1, NOW, wind_mph=80): water.public_advisory(1, NOW, wind_mph=90),
        nhc.release_peak_surge(STORM, 1, NOW, []): water.peak_surge_kml(1, NOW, [("4-7 ft", CHARLESTON_COAST)]),
    }
    one_pass(NOW + HOUR / 2)
    for path, content in rewritten.items():
        nhc.rewrite(path, content, LATER)
    one_pass(LATER)
    storm = one_pass(LATER + HOUR)

    def known(at):
        peaks = [round(each.strength.max(), 1) for each in storm.known_at(at).forecasts if each.is_text]
        bands = [round(each.strength.max(), 2) for each in storm.known_at(at).forecasts if not each.is_text]
        found = storm.water_at(at)
        return peaks, bands, len(storm.warnings_at(at).by_county), found.advisory.wind_mph, len(found.by_county)

    assert known(NOW + HOUR / 2) == ([0.2], [0.15], 0, 80, 0)
    assert known(LATER) == ([0.2, 0.6], [0.15, 0.55], 1, 90, 1)


@pytest.mark.parametrize("trouble", [Reply(status=503), Reply("<html>Oops"), Reply(made.surge_kml())])
def test_a_rewrite_that_is_not_served_yet_is_asked_for_again(nhc, one_pass, trouble):
    path = nhc.release_surge(STORM, 1, NOW)
    one_pass(NOW)
    nhc.rewrite(path, [trouble], LATER)
    assert one_pass(LATER).warnings_at(LATER).is_surge_known
    nhc.files[path] = SURGE_WARNING
    assert one_pass(LATER + HOUR / 6).warnings_at(LATER).by_county == {CHARLESTON: ("surge_warning",)}


def test_a_late_rewrite_does_not_outdate_the_next_advisory(nhc, one_pass):
    path = nhc.release_surge(STORM, 1, NOW)
    one_pass(NOW)
    late = issued_at(2) + HOUR / 12
    nhc.rewrite(path, made.surge_kml(watches=[CHARLESTON_HARBOUR]), late)
    one_pass(late)
    nhc.release_surge(STORM, 2, issued_at(2), warnings=[CHARLESTON_HARBOUR])
    assert one_pass(late + HOUR).warnings_at(late + HOUR).by_county == {CHARLESTON: ("surge_warning",)}
