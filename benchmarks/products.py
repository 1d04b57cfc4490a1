"""Reading NHC's five-day packages and surge KML, and how far their counties agree with another source."""

from collections import Counter
from collections.abc import Iterator

import pandas as pd

from benchmarks.measure import DATA, Figure, timed
from esot.geography.counties import STATES
from esot.nhc.counties.assign import storm_forecasts
from esot.nhc.counties.frames import warnings_frame
from esot.nhc.scan import read_products
from esot.nhc.storms import storm_by_id
from esot.nhc.warnings import SURGE, WIND

_TRACKS = DATA / "nhc-tracks"
_STORMS = ("AL052019", "AL102023", "AL142018")
_KINDS = {
    "HU.W": "hurricane_warning",
    "HU.A": "hurricane_watch",
    "TR.W": "tropical_storm_warning",
    "TR.A": "tropical_storm_watch",
    "SS.W": "surge_warning",
    "SS.A": "surge_watch",
}
_ROW = ["advisory", "county_fips", "kind"]


def figures() -> Iterator[Figure]:
    products, seconds = timed(read_products, [_TRACKS / "dorian", _TRACKS / "dorian-surge"], "FL")
    name = f"Reading Dorian's {len(products.tracks)} packages and {len(products.surge)} KML files, for Florida"
    yield Figure(name, seconds, "{:.1f} s", 5)
    products, seconds = timed(read_products, [_TRACKS / "official_forecasts_2006_2023.parquet"])
    yield Figure(f"Reading a table of {len(products.tracks):,} official forecasts", seconds, "{:.1f} s")

    counts = _agreement()
    for hazard in (WIND, SURGE):
        both = counts[hazard, "both"]
        theirs = both + counts[hazard, "theirs"]
        ours = both + counts[hazard, "ours"]
        comparable = ours - counts[hazard, "ours, in a county that it never has"]
        yield Figure(f"The approximate table's {theirs:,} {hazard} rows that we have", both / theirs, "{:.0%}")
        yield Figure(f"Our {ours:,} {hazard} rows that it has", both / ours, "{:.0%}")
        yield Figure(f"The same, for our {comparable:,} in counties that it ever names", both / comparable, "{:.0%}")


def _agreement() -> Counter[tuple[str, str]]:
    """Rows of advisory, county and kind in Dorian, Idalia and Michael, for the advisories that both sources have."""
    table = pd.read_parquet(_TRACKS / "coastal_warnings_approximate.parquet")
    table = table.assign(advisory=table["advisory"].str.lstrip("0"), kind=table["code"].map(_KINDS))
    ever_named = set(table["county_fips"])
    folders = [_TRACKS / name for name in ("dorian", "dorian-surge", "idalia", "forms")]
    counts: Counter[tuple[str, str]] = Counter()
    for state, (state_fips, _) in STATES.items():
        products = read_products(folders, state)
        for storm_id in _STORMS:
            storm = storm_forecasts(products, storm_by_id(storm_id), state)
            of_storm = table[table["storm"] == storm_id]
            in_table = set(of_storm["advisory"])
            shared = {(each.advisory, each.hazard) for each in storm.warnings if each.advisory in in_table}
            ours = _rows(warnings_frame(storm), shared)
            theirs = _rows(of_storm[of_storm["county_fips"].str.startswith(state_fips)], shared)
            groups = {
                "both": ours & theirs,
                "ours": ours - theirs,
                "theirs": theirs - ours,
                "ours, in a county that it never has": {row for row in ours if row[1] not in ever_named},
            }
            for label, rows in groups.items():
                counts.update((_hazard(kind), label) for _, _, kind in rows)
    return counts


def _rows(frame: pd.DataFrame, statements: set[tuple[str, str]]) -> set[tuple[str, str, str]]:
    rows = frame[_ROW].itertuples(index=False, name=None)
    return {(advisory, fips, kind) for advisory, fips, kind in rows if (advisory, _hazard(kind)) in statements}


def _hazard(kind: str) -> str:
    return SURGE if kind.startswith("surge") else WIND
