"""Advice in each covered state, with the chances on the right counties."""

import numpy as np
import pytest
import shapely

import esot
from esot.geography.counties import STATES, load_state
from esot.geography.places import load_places
from tests.support import products
from tests.support.products import FIRST_CYCLE, HOUR

# One of NHC's places, and the county that holds it. Richmond comes after Falls Church in Virginia's order.
PLACE_AND_COUNTY = {
    "AL": ("MOBILE AL", "Mobile"),
    "CT": ("HARTFORD CT", "Hartford"),
    "DC": ("WASHINGTON DC", "District of Columbia"),
    "DE": ("DOVER DE", "Kent"),
    "FL": ("ORLANDO FL", "Orange"),
    "GA": ("SAVANNAH GA", "Chatham"),
    "LA": ("LAFAYETTE LA", "Lafayette"),
    "MA": ("NANTUCKET MA", "Nantucket"),
    "MD": ("BALTIMORE MD", "Baltimore city"),
    "ME": ("AUGUSTA ME", "Kennebec"),
    "MS": ("JACKSON MS", "Hinds"),
    "NC": ("RALEIGH NC", "Wake"),
    "NH": ("CONCORD NH", "Merrimack"),
    "NJ": ("TRENTON NJ", "Mercer"),
    "NY": ("ALBANY NY", "Albany"),
    "PA": ("PHILADELPHIA", "Philadelphia"),
    "RI": ("PROVIDENCE RI", "Providence"),
    "SC": ("FLORENCE SC", "Florence"),
    "TX": ("SAN ANTONIO TX", "Bexar"),
    "VA": ("RICHMOND VA", "Richmond city"),
}


def advise(folder, state, county, product):
    (folder / "plan.csv").write_text(f"fips,demand,capacity\n{state.fips[county]},1000,500\n")
    plan = esot.load_plan(folder / "plan.csv", state=state.code)
    storm = esot.load_forecasts(wsp=product, state=state.code)
    return esot.advise(storm, plan, at=FIRST_CYCLE + 5 * HOUR)


@pytest.mark.parametrize("code", STATES)
def test_a_gis_band_lands_on_the_county_under_it(tmp_path, code):
    state = load_state(code)
    last = len(state.fips) - 1
    stem = f"{FIRST_CYCLE:%Y%m%d%H}_wsp34knt120hr_5km"
    product = tmp_path / f"{FIRST_CYCLE:%Y%m%d%H}_wsp_120hr5km.zip"
    product.write_bytes(products.zipped(products.layer_files(stem, [("60-70%", state.outlines[last])])))

    briefing = advise(tmp_path, state, last, product)

    assert briefing.county_chance == pytest.approx([0] * last + [0.65], abs=0.005)
    assert briefing.regions[0].chance == pytest.approx((0.65, 0, 0))


@pytest.mark.parametrize("code", STATES)
def test_a_text_product_lands_on_the_counties_round_its_place(tmp_path, code):
    state = load_state(code)
    name, county_name = PLACE_AND_COUNTY[code]
    county = state.names.index(county_name)
    product = tmp_path / "product.txt"
    product.write_text(products.text_product({(name, 34): [0, 0, 10, 40, 70, 80, 80]}, products.issued_at(1)))

    briefing = advise(tmp_path, state, county, product)

    chance = np.array(briefing.county_chance)
    place = load_places()[name]
    degrees_away = shapely.distance(state.outlines, shapely.Point(place.longitude, place.latitude))
    assert len(chance) == len(state.fips)
    assert degrees_away[chance.argmax()] < 0.2
    assert 0.4 < chance[county] <= 0.8
    assert (chance[degrees_away > 2.5] < chance[county] / 2).all()
    assert briefing.regions[0].chance[0] == pytest.approx(chance[county])
