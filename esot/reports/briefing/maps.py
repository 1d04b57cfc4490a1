"""A briefing's maps, under NHC's track and cone: the regions by their orders, and the counties by their warnings."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from markupsafe import Markup

from esot.advice.results import Briefing, RegionAdvice, TrackPoint
from esot.clock import HOUR
from esot.english import day_and_hour, sentences
from esot.geography.counties import State, load_state
from esot.geography.land import state_outlines
from esot.geography.states import state_name
from esot.nhc.warnings import KINDS
from esot.reports.briefing.order_times import zone_of
from esot.reports.briefing.text import order_sentences, warning_sentences
from esot.reports.briefing.urgency import Stance, active_regions, stance
from esot.reports.drawing.map_frame import WIDTH, Frame, Labels
from esot.reports.drawing.svg import INK, Figure, Key, area_key, line, picture, tag
from esot.reports.drawing.warning_marks import MARKS, WIND_FILLS, warning_key, warning_mark

_ORDER_SIZES_FROM = (500, 2_000, 10_000)
_ORDER_FILLS = {
    "Open under 500 places": "#f9ba76",
    "Open 500 to 1,999": "#ef8528",
    "Open 2,000 to 9,999": "#c24e08",
    "Open 10,000 or more": "#7d2c02",
}
# Shades, patterns and white, so that they also differ in grey.
_OTHER_FILLS = {
    "More people than places": "#1c0612",
    "Places open, no more now": "url(#grid)",
    "Threatened, no order yet": "url(#dots)",
    "No order": "#fff",
    "Threatened, and not in the plan": "url(#lacking)",
}
_OVERFULL, _HOLDING, _WAITING, _QUIET, _LACKING = _OTHER_FILLS
_FILLS = {_OVERFULL: _OTHER_FILLS[_OVERFULL]} | dict(reversed(_ORDER_FILLS.items())) | _OTHER_FILLS
_OTHER_LAND = "#e4e4e0"
_SEA = "#eaf4fb"
_CONE: dict[str, str | float] = {"fill": INK, "fill_opacity": 0.05, "stroke": INK, "stroke_dasharray": "5 3"}
_MOST_NAMED = 10
_LEAST_NAMED_AREA = 300  # in the picture's units: a name would hide a smaller region
_LONGEST_NAME = 22
_MARK_SPACING = 8
_BETWEEN_TIMES = 20 * HOUR


def briefing_maps(briefing: Briefing) -> dict[str, Figure]:
    """By title. With no regions there is no map of orders, and with no warnings none of those."""
    if not (briefing.regions or briefing.track or briefing.county_warnings):
        return {}
    drawn = _Maps(briefing, load_state(briefing.state))
    maps = {"Orders": drawn.orders()} if briefing.regions else {}
    if briefing.county_warnings:
        maps["Watches and warnings"] = drawn.warnings()
    return maps or {"The storm's track": drawn.orders()}


def _shade(region: RegionAdvice) -> str:
    if region.is_overfull:
        return _OVERFULL
    if stance(region) is Stance.OPEN:
        return list(_ORDER_FILLS)[bisect_right(_ORDER_SIZES_FROM, region.places_to_open)]
    if region.open_places:
        return _HOLDING
    return _WAITING if stance(region) < Stance.PASSED or region.has_flood_threat else _QUIET


@dataclass(frozen=True, eq=False)
class _Maps:
    briefing: Briefing
    state: State

    def orders(self) -> Figure:
        briefing = self.briefing
        shades = [_shade(region) for region in briefing.regions]
        areas = [
            _area(edge, _FILLS[shade], f"{region.title}: {order_sentences.headline(region)}")
            for region, shade, edge in zip(briefing.regions, shades, self._region_edges, strict=True)
        ]
        for county in briefing.outside_counties:
            edge = self._county_edges[self.state.fips.index(county.fips)]
            areas.append(_area(edge, _FILLS[_LACKING], f"{county.name}: no shelter in the plan"))
            shades.append(_LACKING)

        legend = [area_key(fill, shade) for shade, fill in _FILLS.items() if shade in shades]
        if briefing.regions:
            legend.append(area_key(_OTHER_LAND, "Not in the plan"))
        layers = [self._land, *areas, *self._storm, *self._labels(with_names=True)]
        svg = picture("Map of the storm's track, and the regions by their orders", WIDTH, self._frame.height, layers)
        return Figure(svg, [*legend, *self._storm_keys()], self._about_track())

    def warnings(self) -> Figure:
        """A county is filled by its warning for wind, and has a mark for each other hazard."""
        areas, marks = [], []
        shown: set[str] = set()
        for county in np.flatnonzero(self._frame.shows(self.state.outlines)).tolist():
            kinds = self.briefing.county_warnings.get(self.state.fips[county], ())
            gravest = warning_sentences.gravest_of_each_hazard(kinds)
            fill = next((WIND_FILLS[kind] for kind in gravest if kind in WIND_FILLS), "#fff")
            names = ", ".join(map(warning_sentences.warning_name, kinds))
            title = f"{self.state.names[county]}: {names}" if kinds else self.state.names[county]
            areas.append(_area(self._county_edges[county], fill, title))
            marks += self._marks([kind for kind in gravest if kind in MARKS], county)
            shown.update(gravest)

        layers = [self._land, *areas, *self._plan_edge(), *self._storm, *marks, *self._labels(with_names=False)]
        svg = picture("Map of the counties by their watches and warnings", WIDTH, self._frame.height, layers)
        return Figure(svg, [warning_key(kind) for kind in KINDS if kind in shown], self._about_warnings())

    def _marks(self, kinds: list[str], county: int) -> list[Markup]:
        """Side by side, with the gravest drawn last, on top."""
        if not kinds:
            return []
        x, y = self._frame.place(self.state.centres[county])
        left = x - _MARK_SPACING * (len(kinds) - 1) / 2
        return [warning_mark(kind, left + _MARK_SPACING * at, y) for at, kind in enumerate(kinds)][::-1]

    @cached_property
    def _planned(self) -> list[int]:
        return self.state.positions(tuple(fips for region in self.briefing.regions for fips in region.fips))

    @cached_property
    def _frame(self) -> Frame:
        lacking = self.state.positions(tuple(county.fips for county in self.briefing.outside_counties))
        counties = self.state.outlines[self._planned + lacking] if self._planned else self.state.outlines
        return Frame.around(counties, self.briefing.track[0].position if self.briefing.track else None)

    @cached_property
    def _county_edges(self) -> list[str]:
        return self._frame.outlines(self.state.outlines)

    @cached_property
    def _region_shapes(self) -> list[shapely.Geometry]:
        counties = [self.state.outlines[self.state.positions(region.fips)] for region in self.briefing.regions]
        return [each[0] if len(each) == 1 else shapely.union_all(each) for each in counties]

    @cached_property
    def _region_edges(self) -> list[str]:
        return self._frame.outlines(np.array(self._region_shapes, dtype=object))

    def _plan_edge(self) -> list[Markup]:
        """A plan of a few regions is outlined, so that its manager finds it among the counties."""
        if not 0 < len(self.briefing.regions) <= _MOST_NAMED:
            return []
        return [tag("path", d="".join(self._region_edges), fill="none", stroke=INK, stroke_width=1.8)]

    @cached_property
    def _land(self) -> Markup:
        states = state_outlines()
        edges = "".join(self._frame.outlines(states[self._frame.shows(states)]))
        sea = tag("rect", width=WIDTH, height=self._frame.height, fill=_SEA)
        return sea + tag("path", d=edges, fill=_OTHER_LAND, stroke="#999", stroke_width=0.6, class_="land")

    @cached_property
    def _storm(self) -> list[Markup]:
        cone = self._frame.outlines(np.array([shapely.Polygon(ring) for ring in self.briefing.cone], dtype=object))
        parts = [tag("path", d=edge, class_="cone", **_CONE) for edge in cone]
        points = [self._frame.place(point.position) for point in self.briefing.track]
        if points:
            dots = [_track_dot(x, y) for x, y in points]
            parts.append(tag("g", line(points, "#fff", 4), line(points, INK, 2), *dots, class_="track"))
        return parts

    def _labels(self, with_names: bool) -> list[Markup]:
        """Regions, unless there are too many to read, and then the track's times, as far as there is room."""
        labels = Labels(self._frame)
        if with_names and len(self.briefing.regions) <= _MOST_NAMED:
            shapes = {
                region.region: shape for region, shape in zip(self.briefing.regions, self._region_shapes, strict=True)
            }
            for region in active_regions(self.briefing):
                shape = shapes[region.region]
                if shape.area * abs(self._frame.scale.prod()) >= _LEAST_NAMED_AREA:
                    middle = self._frame.place(shapely.point_on_surface(shape).coords[0])
                    labels.add(_shortened(region.title), middle, "name")
        for point in self._days_of_track():
            x, y = self._frame.place(point.position)
            when = day_and_hour(point.time, zone_of(self.briefing)).rpartition(" ")[0]
            labels.add(when, (x + 44, y), "time")
        return labels.written

    def _days_of_track(self) -> Iterator[TrackPoint]:
        """Its points in the frame, about a day apart."""
        last = None
        for point in self.briefing.track:
            if self._frame.holds(point.position) and (last is None or point.time - last > _BETWEEN_TIMES):
                last = point.time
                yield point

    def _storm_keys(self) -> list[Key]:
        keys = []
        if self.briefing.track:
            keys.append(Key(line([(0, 7), (24, 7)], INK, 2) + _track_dot(12, 7), "Forecast track"))
        if self.briefing.cone:
            keys.append(Key(tag("rect", x=1, y=1, width=22, height=12, **_CONE), "Cone"))
        return keys

    def _about_track(self) -> str:
        if not self.briefing.track:
            return "NHC's track is unknown: no current file gives it."
        first = self.briefing.track[0]
        zone_name = day_and_hour(first.time, zone_of(self.briefing)).rpartition(" ")[2]
        return sentences(
            "" if self._frame.holds(first.position) else "The storm is off the map.",
            "The cone is where the centre may go; wind, surge and rain reach beyond it." if self.briefing.cone else "",
            f"Times are {zone_name}. Only US land is drawn.",
        )

    def _about_warnings(self) -> str:
        only_here = f"They are drawn for {state_name(self.state.code)} only."
        if self.briefing.are_alerts_known:
            return only_here
        return f"{only_here} Inland and flood warnings are unknown, so a white county may have one."


def _area(edge: str, fill: str, title: str) -> Markup:
    return tag("path", tag("title", title), d=edge, fill=fill, class_="area")


def _track_dot(x: float, y: float) -> Markup:
    return tag("circle", cx=x, cy=y, r=3, fill="#fff", stroke=INK, stroke_width=1.5)


def _shortened(name: str) -> str:
    """A numbered region's title lists its counties in brackets, which the map has no room for."""
    name = name.partition(" (")[0]
    return name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"
