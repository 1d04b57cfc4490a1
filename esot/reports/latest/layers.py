"""The board as GeoJSON (RFC 7946). Properties are flat, and a kind of feature always has the same ones."""

import json
from datetime import UTC, datetime
from typing import Any

import shapely
from shapely.geometry import mapping

from esot.advice.results import Briefing, RegionAdvice, ShelterOrder
from esot.clock import hours_between
from esot.english import capitalised
from esot.geography.counties import load_state
from esot.reports.briefing.text import order_sentences, people_sentences
from esot.reports.briefing.urgency import expects_people, is_almost_nobody, people_expected
from esot.reports.latest.board import Board
from esot.reports.latest.standing import Standing, standings

Feature = dict[str, Any]

_DECIMALS = 5  # about a metre
_WITHOUT_ORDER = {"no_storm": "No active storm", "no_advice": "No advice", "no_threat": "No threat"}
_PLACES = ("places_to_open", "open_places", "advised_places", "plan_places", "shelters_open")
_COUNTS = ("people_counted", "counted_at", "is_overfull")
_WATER = ("surge_high_ft", "rain_high_in")
_BUILDING = ("county", "county_fips", "address", "places", "is_full", "takes_pets", "evacuation_zone", "surge_zone")


def region_features(board: Board) -> list[Feature]:
    return [_feature(_outline(board.state, each.area.fips), _region(board, each)) for each in standings(board)]


def shelter_features(board: Board) -> list[Feature]:
    """A building whose position the plan lacks has no geometry, and still has its row."""
    return [
        _feature(_point(order), _shelter(board, standing, order, briefing))
        for standing in standings(board)
        for order, briefing in standing.shelters
    ]


def collection(board: Board, features: list[Feature]) -> str:
    """A GIS shows only the features' properties, so each of them repeats the age that is given here."""
    about = {"status": board.status, "trouble": board.trouble or None} | _age(board)
    return json.dumps({"type": "FeatureCollection", **about, "features": features}, default=_timestamp, allow_nan=False)


def _feature(geometry: dict[str, Any] | None, properties: dict[str, Any]) -> Feature:
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def _outline(state_code: str, fips: tuple[str, ...]) -> dict[str, Any]:
    """Outer rings run anticlockwise, and holes clockwise."""
    state = load_state(state_code)
    merged = shapely.union_all(state.outlines[state.positions(fips)], grid_size=10**-_DECIMALS)
    polygons = [part for part in shapely.get_parts(merged) if part.geom_type == "Polygon"]
    geometry: dict[str, Any] = mapping(shapely.orient_polygons(shapely.MultiPolygon(polygons)))
    return geometry


def _point(order: ShelterOrder) -> dict[str, Any] | None:
    if order.longitude is None or order.latitude is None:
        return None
    return {"type": "Point", "coordinates": [order.longitude, order.latitude]}


def _region(board: Board, standing: Standing) -> dict[str, Any]:
    """It follows the storm that is most urgent there."""
    outlook = next(iter(standing.outlooks), None)
    action = outlook.action if outlook else board.status
    advice = outlook.advice if outlook else None
    briefing = outlook.briefing if outlook else None
    return {
        "kind": "region",
        "name": standing.area.title,
        "region": standing.area.region,
        "action": action,
        "order": capitalised(order_sentences.headline(advice)) if advice else _WITHOUT_ORDER[action],
        **_values(advice, _PLACES),
        "people": people_sentences.people_cell(advice) if advice else None,
        **_people(advice),
        **_values(advice, _COUNTS),
        "warning": next(iter(standing.warnings), None),
        "warnings": ", ".join(standing.warnings),
        "are_warnings_known": standing.are_warnings_known,
        **_values(advice.water if advice else None, _WATER),
        "note": _note(board, standing),
        **_forecast(board, briefing),
        **_age(board),
    }


def _shelter(board: Board, standing: Standing, order: ShelterOrder, briefing: Briefing) -> dict[str, Any]:
    return {
        "kind": "shelter",
        "name": order.name,
        "region": standing.area.region,
        "action": order.action,
        **_values(order, _BUILDING),
        **_forecast(board, briefing),
        **_age(board),
    }


def _values(record: object | None, names: tuple[str, ...]) -> dict[str, Any]:
    """What is not known is null, and never zero."""
    return {name: getattr(record, name) if record else None for name in names}


def _people(advice: RegionAdvice | None) -> dict[str, int | None]:
    """Where wind would bring almost nobody there is no figure, since it would count nobody who flees a flood."""
    names = "people_expected", "people_low", "people_high"
    if advice is None or not expects_people(advice) or is_almost_nobody(people_expected(advice)):
        return dict.fromkeys(names)
    figures = people_expected(advice), advice.demand_low, advice.demand_high
    return {name: None if figure is None else round(figure) for name, figure in zip(names, figures, strict=True)}


def _note(board: Board, standing: Standing) -> str:
    unadvised = [each.briefing for each in standing.outlooks if each.action == "no_advice"]
    notes = [board.trouble, *(f"No advice on {each.title}. {each.reason}" for each in unadvised)]
    return " ".join(filter(None, notes)).strip()


def _forecast(board: Board, briefing: Briefing | None) -> dict[str, Any]:
    published_at = briefing.published_at if briefing else None
    return {
        **_values(briefing, ("storm", "advisory", "published_at")),
        "storm_name": briefing.title if briefing else None,
        "forecast_age_hours": round(hours_between(published_at, board.updated_at), 1) if published_at else None,
    }


def _age(board: Board) -> dict[str, datetime]:
    return {"updated_at": board.updated_at, "expires_at": board.expires_at}


def _timestamp(moment: datetime) -> str:
    return f"{moment.astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}"
