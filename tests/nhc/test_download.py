from datetime import UTC, datetime

import pytest

from esot.errors import FetchError
from esot.nhc.fetch.download import active_storms, download_storm, fetch_best_tracks, season_storms
from esot.nhc.storms import Storm
from tests.support import products as made

STORM, TEXTS = Storm(made.STORM), made.approaching_storm(3)
GIS = "gis/forecast/archive/2024092700_wsp_120hr5km.zip"


@pytest.fixture
def pages(nhc):
    nhc.files[GIS] = made.zipped(made.gis_members(made.FIRST_CYCLE))
    return [nhc.archive(made.STORM, number, text) for number, text in TEXTS.items()]


def test_nothing_is_fetched_twice_and_a_404_is_a_gap(nhc, connect, pages):
    first, second = (download_storm(connect(), STORM) for _ in range(2))
    assert first.files == second.files and len(first.files) == 4 and not first.failures
    assert {nhc.count(path) for path in (*pages, GIS)} == {1}
    assert "2024-09-27 06:00 UTC, 2024-09-27 12:00 UTC" in first.gaps[0]


def test_a_stored_file_that_fails_its_checksum_is_fetched_again(nhc, connect, pages, tmp_path):
    download_storm(connect(), STORM)
    (tmp_path / "raw" / GIS).write_bytes(b"rot")
    download_storm(connect(), STORM)
    assert (tmp_path / "raw" / GIS).read_bytes() == nhc.files[GIS]


@pytest.mark.parametrize("spoil", [lambda body: "<html>Service unavailable</html>", lambda body: body[:400]])
def test_bad_bytes_served_as_200_never_enter_the_store(nhc, connect, pages, tmp_path, spoil):
    for path in (pages[1], GIS):
        nhc.files[path] = spoil(nhc.files[path])
    download = download_storm(connect(), STORM)
    assert [(bad.serial, bad.is_gis) for bad in download.failures] == [(2, False), (None, True)]
    assert [advisory.number for advisory in download.advisories] == ["1", "3"]
    assert not any((tmp_path / "raw" / path).exists() for path in (pages[1], GIS))
    assert nhc.count(GIS) == 1


def test_an_outage_is_reported_beside_what_is_stored(nhc, connect, pages):
    download_storm(connect(), STORM)
    nhc.is_down = True
    download = download_storm(connect(), STORM)
    assert len(download.files) == 4 and "503" in download.failures[0].message


def test_half_degree_files_are_fetched_before_2017(nhc, connect):
    cycle = datetime(2012, 9, 27, tzinfo=UTC)
    nhc.archive("AL302012", 1, made.text_product({}, made.issued_at(1, cycle), 1, "AL302012"))
    download_storm(connect(), Storm("AL302012"))
    assert [path for path, *_ in nhc.requests if "gis" in path] == [
        "gis/forecast/archive/2012092700_wsp_120hrhalfDeg.zip"
    ]


def test_the_feed_stands_in_for_a_broken_list_of_storms(nhc, connect):
    nhc.files["CurrentStorms.json"] = "<html>Error</html>"
    with pytest.raises(FetchError, match="CurrentStorms.json"):
        active_storms(connect())
    nhc.files["index-at.xml"] = made.rss_feed(TEXTS[2])
    assert [(storm.storm, storm.serial) for storm in active_storms(connect())] == [(made.STORM, 2)]


def test_a_season_after_the_catalogue_is_found_by_asking(nhc, connect):
    for storm in ("AL012024", "AL032024"):
        nhc.archive(storm, 1, made.text_product({}, made.issued_at(1), 1, storm))
    assert [storm.id for storm in season_storms(connect(), 2024)] == ["AL012024", "AL032024"]


def test_the_newest_best_tracks_are_chosen(nhc, connect):
    names = ["hurdat2-1851-2023-051124.txt", "hurdat2-1851-2024-040425.txt", "hurdat2-nepac-1949-2025-031726.txt"]
    nhc.files["data/hurdat/"] = "".join(f'<a href="{name}">' for name in names)
    nhc.files[f"data/hurdat/{names[1]}"] = made.landfall_track()
    assert fetch_best_tracks(connect()).name == names[1]


def test_offline_makes_no_request(nhc, connect, pages):
    assert not download_storm(connect().offline(), STORM).files
    assert not nhc.requests
