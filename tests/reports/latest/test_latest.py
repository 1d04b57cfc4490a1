"""The page and the layers at fixed addresses, as a wall display and a GIS see them."""

import json
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pyogrio
import pytest
import shapely

from esot import load_plan
from esot.advice.availability import without_storms
from esot.advice.results import Briefing, ShelterOrder
from esot.clock import HOUR
from esot.flows.job import Job
from esot.flows.latest import show_advice, show_pass
from esot.flows.object_store import copy_to_store
from tests.reports.cases import FLORIDA, NOW, briefing, region, spared
from tests.reports.chromium import HOSTILE, chromium
from tests.support import products as made
from tests.support.nhc_server import NhcServer, Reply

MINUTE = timedelta(minutes=1)
OAK = ShelterOrder("Oak School", "Lee", "12071", 1, 4_000, "open", longitude=-81.8, latitude=26.6)
UNPLACED = ShelterOrder("Elm Hall", "Lee", "12071", 1, 500, "already_open")
LEE = region("Lee", order=4_000, opened=500, warnings=("hurricane_warning", "surge_watch"), shelters=(UNPLACED, OAK))
QUILL = briefing(LEE, spared("Bay"), spared("Monroe"))
REED = {"storm": "AL312024", "title": "Reed (AL312024)"}


class Wall:
    def __init__(self, out, plan):
        self.job = Job(out=out, state="FL")
        self.plan = plan
        self.page = out / "reports" / "latest.html"
        self.layer = out / "reports" / "latest.geojson"

    def after_pass(self, now, *briefings, active=(QUILL,), trouble=""):
        titles = {each.storm: each.title for each in active}
        reports = [Path("briefing.html")] * len(briefings)
        assert show_pass(self.job, self.plan, now, briefings, reports, titles, trouble) == []
        return self

    def after_advice(self, now, shown, is_basin=True, **settings):
        job = self.job.changed(settings=self.job.settings.updated(settings))
        assert show_advice(job, self.plan, now, [shown], [Path("briefing.html")], is_basin) == []
        return self

    @property
    def collection(self):
        return json.loads(self.layer.read_text())

    def column(self, name):
        """Of Lee, Bay and Monroe."""
        regions = {each["properties"]["name"]: each["properties"] for each in self.collection["features"]}
        return [regions[county][name] for county in ("Lee", "Bay", "Monroe")]


@pytest.fixture
def wall(out, tmp_path):
    rows = "".join(f"{county},{county},9000,4500\n" for county in ("Lee", "Bay", "Monroe"))
    (tmp_path / "plan.csv").write_text(f"Region,County,Demand,Capacity\n{rows}")
    return Wall(out, load_plan(tmp_path / "plan.csv", state="FL"))


def test_a_gis_reads_each_regions_order_and_each_shelters_point(wall):
    wall.after_pass(NOW + 90 * MINUTE, QUILL)
    layer = pyogrio.read_dataframe(wall.layer).set_index("name")
    lee = layer.loc["Lee"]
    assert layer.crs == "EPSG:4326"
    assert (lee.action, lee.places_to_open, lee.open_places, lee.people_expected) == ("open", 4_000, 500, 2_500)
    assert (lee.warning, lee.warnings) == ("hurricane_warning", "hurricane_warning, surge_watch")
    assert (lee.forecast_age_hours, lee.published_at, lee.expires_at) == (1.5, NOW, NOW + 160 * MINUTE)
    assert lee.geometry.contains(layer.geometry["Oak School"]) and layer.geometry["Elm Hall"] is None
    assert layer.geometry["Monroe"].area == pytest.approx(FLORIDA.outlines[FLORIDA.find("Monroe")].area, rel=1e-3)
    assert layer.people_counted.isna().all()

    shelters = pyogrio.read_dataframe(wall.layer.with_name("latest-shelters.geojson"))
    assert shelters[["name", "action"]].values.tolist() == [["Elm Hall", "already_open"], ["Oak School", "open"]]
    for feature in wall.collection["features"]:
        assert not any(isinstance(value, list | dict) for value in feature["properties"].values())


def test_outer_rings_run_anticlockwise_and_holes_clockwise(out, tmp_path):
    rows = "".join(f"Ring,{county},9000,100\n" for county in FLORIDA.names if county != "Hardee")
    (tmp_path / "plan.csv").write_text(f"Region,County,Demand,Capacity\n{rows}")
    wall = Wall(out, load_plan(tmp_path / "plan.csv", state="FL")).after_pass(NOW, active=())
    (feature,) = wall.collection["features"]
    polygons = [[shapely.LinearRing(ring).is_ccw for ring in each] for each in feature["geometry"]["coordinates"]]
    assert [True, False] in polygons and all(outer and not any(holes) for outer, *holes in polygons)
    assert shapely.geometry.shape(feature["geometry"]).is_valid


def test_advice_lasts_through_idle_passes_until_it_is_stale_or_the_storm_ends(wall):
    wall.after_pass(NOW, QUILL).after_pass(NOW + 9 * HOUR)
    assert wall.column("action") == ["open", "no_threat", "no_threat"]
    assert wall.collection["updated_at"] == wall.collection["expires_at"] == "2024-09-26T00:00:00Z"
    fields = set(wall.collection["features"][0]["properties"])

    wall.after_pass(NOW + 9 * HOUR + MINUTE)
    assert (wall.column("action"), wall.column("places_to_open")) == (["no_advice"] * 3, [None] * 3)
    assert "too old to go by" in wall.column("note")[0] and "4,000" not in wall.page.read_text()

    wall.after_pass(NOW + 10 * HOUR, active=())
    assert (wall.collection["status"], wall.column("action")) == ("no_storm", ["no_storm"] * 3)
    assert "No active storm" in wall.page.read_text()
    assert set(wall.collection["features"][0]["properties"]) == fields


def test_what_is_not_known_is_never_shown_as_no_storm(wall):
    wall.after_pass(NOW, active=(), trouble="NHC could not be reached.")
    assert (wall.column("action"), wall.column("note")[0]) == (["no_advice"] * 3, "NHC could not be reached.")
    assert "No active storm" not in wall.page.read_text()

    wall.after_pass(NOW, QUILL)
    (wall.job.out / "latest.json").write_text("{")
    assert wall.after_pass(NOW).column("action") == ["no_advice"] * 3

    wall.after_pass(NOW, QUILL).plan = None
    assert wall.after_pass(NOW, trouble="The plan is broken.").column("action")[0] == "open"
    assert "The plan is broken." in wall.page.read_text()


def test_with_two_storms_each_region_follows_the_more_urgent(wall):
    reed = briefing(spared("Lee"), region("Bay", order=300, warnings=("surge_warning",)), spared("Monroe"), **REED)
    wall.after_pass(NOW, reed, QUILL, active=(reed, QUILL))
    assert wall.column("places_to_open") == [4_000, 300, 0]
    assert wall.column("storm")[:2] == [QUILL.storm, reed.storm]
    page = wall.page.read_text()
    assert page.index(f"Also active: <b>{reed.title}") < page.index(f"<h2>{QUILL.title}")

    lapsed = Briefing(reed.storm, reed.title, "FL", NOW, "no_advice", "Its forecast could not be read.")
    wall.after_pass(NOW, lapsed, active=(reed, QUILL))
    assert wall.column("action") == ["open", "no_advice", "no_advice"]
    assert wall.column("note")[0] == "No advice on Reed (AL312024). Its forecast could not be read."


def test_the_past_does_not_replace_the_present(wall):
    earlier = briefing(spared("Lee"), spared("Bay"), spared("Monroe"), published_at=NOW - 6 * HOUR)
    assert wall.after_pass(NOW, QUILL, earlier).column("action")[0] == "open"
    before = wall.layer.read_bytes()
    wall.after_pass(NOW - 100 * HOUR, active=())
    wall.after_advice(NOW, Briefing("AL062018", "Florence", "FL", NOW, "no_advice", "Stale."), is_basin=False)
    assert wall.layer.read_bytes() == before

    wall.after_pass(datetime(2999, 9, 1, tzinfo=UTC), active=())
    assert wall.after_pass(NOW, QUILL).layer.read_bytes() == before


def test_advice_with_other_settings_leaves_a_running_watchs_page_alone(wall):
    more = replace(QUILL, regions=(region("Lee", order=9_000), *QUILL.regions[1:]))
    other = {"advice.lead_hours": 36}
    wall.after_pass(NOW, QUILL)
    assert wall.after_advice(NOW + MINUTE, more, **other).column("places_to_open")[0] == 4_000
    assert wall.after_advice(NOW + MINUTE, more).column("places_to_open")[0] == 9_000
    assert wall.after_advice(NOW + 2 * HOUR, QUILL, **other).column("places_to_open")[0] == 4_000
    assert wall.after_advice(NOW + 2 * HOUR, without_storms("FL", NOW, "Down.")).column("note")[0] == "Down."
    assert wall.after_advice(NOW + 2 * HOUR, without_storms("FL", NOW, None)).collection["status"] == "no_storm"


def test_a_page_that_cannot_be_written_is_a_failure_and_no_crash(wall):
    wall.page.mkdir(parents=True)
    (failure,) = show_pass(wall.job, wall.plan, NOW, [], [], {})
    assert "reports/latest.html could not be updated" in failure


@pytest.mark.slow
def test_advise_shows_the_present_and_no_supposition(cli, nhc, out):
    issued = datetime.now(UTC).replace(minute=0, second=0, microsecond=0)
    issued -= (issued.hour - 3) % 6 * HOUR
    storm = f"AL30{issued.year}"
    nhc.release(storm, "Quill", 1, issued, made.text_product(made.threat((1, 0.9, 0.8), 30), issued, 1, storm))
    flags = *nhc.flags, "--set", "advice.paths=200"
    cli("advise", "--at", issued, *flags)
    cli("advise", "--open", "central=1", *flags)
    assert not list(out.glob("reports/latest*"))

    result = cli("advise", *flags, "--json").json
    (feature,) = json.loads((out / "reports" / "latest.geojson").read_text())["features"]
    assert feature["properties"]["advised_places"] == result["briefings"][0]["regions"][0]["advised_places"] > 0
    assert Path(result["reports"][0]).name in (out / "reports" / "latest.html").read_text()
    assert 'href="latest.html"' in (out / "reports" / "index.html").read_text()


@pytest.mark.slow
def test_the_store_serves_them_by_their_types_and_uncached(wall, s3):
    wall.after_pass(NOW, QUILL)
    assert copy_to_store(wall.job.changed(settings=wall.job.settings.updated(s3.settings))) == []
    for name, kind in (("latest.html", b"text/html"), ("latest.geojson", b"application/geo+json")):
        with s3.files.open_input_stream(f"{s3.root}/reports/{name}") as stream:
            assert (stream.metadata()["Content-Type"], stream.metadata()["Cache-Control"]) == (kind, b"no-cache")


@pytest.mark.slow
def test_left_on_a_wall_it_ages_outlasts_its_server_and_loads_what_is_new(wall, tmp_path):
    def published():
        return [Reply(wall.page.read_bytes(), headers={"Content-Type": "text/html"})]

    wall.after_pass(NOW, replace(QUILL, title=HOSTILE))
    with NhcServer() as server, chromium(tmp_path) as tab:
        page = tab.page
        server.files["latest.html"] = published()
        page.clock.install(time=NOW + 5 * MINUTE)
        page.goto(f"{server.url}latest.html")
        text = page.inner_text("body")
        assert "11:00 AM EDT, 5 minutes ago" in text and HOSTILE in text and "Out of date" not in text
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")

        server.is_down = True
        with page.expect_response("**/latest.html"):
            page.clock.fast_forward("10:00:00")
        text = page.inner_text("body")
        assert "10 hours ago" in text and "Out of date" in text and "too old to go by" in text

        wall.after_pass(NOW + 10 * HOUR, active=())
        server.files["latest.html"] = published()
        server.is_down = False
        page.clock.fast_forward("01:00")
        page.get_by_text("No active storm").wait_for()
        assert "Out of date" not in page.inner_text("body")
