"""FEMA's 13 real lists of Hurricane Ian, served in their order to the watch."""

import json
from collections import Counter
from datetime import timedelta

import pandas as pd
import pytest

from esot.clock import to_utc
from esot.nhc.parse.text import parse_text
from tests.support.shelter_lists import as_csv
from tests.support.watching import Watch

IAN = "AL092022"
SOURCE = "shelters?token=hunter2listtoken"
# Two shelters have their points in Samoa and Idaho, and one in the next county. The other count knows where they are.
MISPLACED = {"12105": 463, "12009": 91, "12061": 1, "12111": -1}
TOWNS = {"Sarasota": ("Sarasota", "North Port", "Venice"), "Lee": ("Fort Myers", "Lehigh Acres", "Estero")}


def plan_of(shelters):
    """For each of two counties, the shelters that did open, and last a hall that never did."""
    rows = [["shelter id", "name", "county", "region", "class", "capacity"]]
    for county, towns in TOWNS.items():
        own = [each for each in shelters if each["CITY"].strip().title() in towns]
        rows += [[each["SHELTER_ID"], each["SHELTER_NAME"], county, county, 1, 1000] for each in own]
        rows.append(["", f"{county} Spare Hall", county, county, 2, 30_000])
    return as_csv(rows)


def counted_elsewhere(data, at):
    """By county, from the table of counts that was made from FEMA's feed without esot."""
    counts = pd.read_csv(data / "shelters/head_counts.csv", dtype={"county_fips": str}, parse_dates=["time"])
    counts = counts[(counts.storm == IAN) & (counts.state == "FL") & (counts.time <= at)]
    return +Counter(counts.sort_values("time").groupby("county_fips").people.last().to_dict())


def counted_here(out):
    rows = pd.read_parquet(out / "shelter_status")
    return +Counter(rows[rows.listed_at == rows.listed_at.max()].groupby("county_fips").people.sum().to_dict())


@pytest.mark.slow
def test_ians_lists_through_the_watch(data, nhc, out, tmp_path):
    files = sorted((data / "shelter-status/ian").glob("*.json"))
    assert len(files) == 13
    (tmp_path / "plan.csv").write_bytes(plan_of(json.loads(files[9].read_text())))
    settings = nhc.settings | {"record.source": nhc.url + SOURCE, "advice.paths": 200}
    watch = Watch(out, settings, {"state": "FL", "plan": tmp_path / "plan.csv"})
    texts = [file.read_text() for file in sorted((data / "nhc-text/al092022").glob("*.wndprb.*"))]
    advisories = [(parse_text(text, "Ian").advisories[0], text) for text in texts]

    def a_pass(file, at):
        advisory, text = [each for each in advisories if each[0].published_at <= at][-1]
        nhc.release(IAN, "Ian", int(advisory.number), advisory.published_at, text)
        nhc.files[SOURCE] = file.read_bytes()
        return watch(at)

    def recorded():
        datasets = ("shelter_status", "openings", "head_counts")
        return [file.read_bytes() for name in datasets for file in (out / name).rglob("*.parquet")]

    named_before_opening = set()
    for number, file in enumerate(files):
        at = to_utc(file.stem)
        before = recorded()
        result = a_pass(file, at)
        if number in (0, 10, 11, 12):  # none in Florida yet; the empty list; the same again; most have closed
            assert recorded() == before
            assert ("status list" in " ".join(result.notices)) == (number != 11)
        else:
            missing = counted_elsewhere(data, at)
            missing.subtract(counted_here(out))
            assert {fips: people for fips, people in missing.items() if people} == (MISPLACED if number > 7 else {})

        listed = {each["SHELTER_NAME"].strip() for each in json.loads(file.read_text())}
        for region in result.briefings[-1].regions if result.briefings else ():
            to_open = {each.name for each in region.shelters if each.action == "open"}
            assert not to_open & listed
            named_before_opening |= to_open
        if number == 9:
            by_region = {region.fips[0]: region.people_counted for region in result.briefings[-1].regions}
            assert by_region == {fips: counted_elsewhere(data, at)[fips] for fips in ("12115", "12071")}
            assert named_before_opening & listed

    a_pass(files[-1], at + timedelta(minutes=10))
    assert counted_here(out) == counted_elsewhere(data, at)
    assert not [file for file in out.rglob("*") if file.is_file() and b"hunter2" in file.read_bytes()]
