"""A briefing's one map: NHC's track, cone and warnings, over the regions by what they are to do."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from markupsafe import Markup

from esot.advice.results import Briefing, RegionAdvice, TrackPoint
from esot.arrays import Array
from esot.english import about, day_and_hour, sentences
from esot.geography.counties import STATES, State, distance_km, load_state
from esot.geography.states import state_name
from esot.nhc.warnings import KINDS
from esot.reports.briefing.text import advice_sentences, warning_sentences
from esot.reports.briefing.urgency import Stance, active_regions, stance
from esot.reports.drawing.map_frame import WIDTH, Frame, Labels
from esot.reports.drawing.svg import INK, Figure, Key, area_key, line, picture, tag
from esot.reports.drawing.warning_marks import SURGE_FILLS, WIND_FILLS, surge_mark, warning_key

# Two shades, two patterns and white, so that they also differ in grey.
_ACTION_FILLS = {
    "More people than places": "#4a1030",
    "Open now": "#d9660f",
    "Places open, no more now": "url(#grid)",
    "Nothing to open yet": "url(#dots)",
    "No threat, or storm gone": "#fff",
}
_OVERFULL, _OPEN, _HOLDING, _WAITING, _QUIET = _ACTION_FILLS
_OTHER_LAND = "#e4e4e0"
_SEA = "#f3f8fc"
_BAND_WIDTH = 17
_CONE: dict[str, str | float] = {"fill": INK, "fill_opacity": 0.07, "stroke": INK, "stroke_dasharray": "5 3"}
_MOST_NAMED = 10
_LEAST_NAMED_AREA = 500  # in the picture's units: a name would hide a smaller region
_LONGEST_NAME = 22
_MILES_PER_KM = 0.6214
_BEARINGS = ("east", "northeast", "north", "northwest", "west", "southwest", "south", "southeast")


def storm_map(briefing: Briefing) -> Figure:
    state = load_state(briefing.state)
    frame = Frame.around(state, briefing.track[0].position if briefing.track else None)
    drawn = _Map(briefing, state, frame)
    sea = tag("rect", width=WIDTH, height=frame.height, fill=_SEA)
    layers = [sea, *drawn.wind_bands(), *drawn.land(), *drawn.regions(), *drawn.storm()]
    layers += [*drawn.inland_winds(), *drawn.surge(), *drawn.names()]
    description = (
        f"Map of the storm's track, NHC's warnings and the regions by action. {advice_sentences.summary(briefing)}."
    )
    return Figure(picture(description, WIDTH, frame.height, layers), drawn.legend(), drawn.caption())


def map_action(region: RegionAdvice) -> str:
    if region.is_overfull:
        return _OVERFULL
    by_stance = {Stance.OPEN: _OPEN, Stance.ALL_OPEN: _HOLDING, Stance.HOLD: _HOLDING, Stance.WAIT: _WAITING}
    return by_stance.get(stance(region), _QUIET)


@dataclass(frozen=True, eq=False)
class _Map:
    briefing: Briefing
    state: State
    frame: Frame

    def _counties(self, fips: tuple[str, ...]) -> Array:
        return self.state.outlines[self.state.positions(fips)]

    @cached_property
    def _shapes(self) -> dict[str, shapely.Geometry]:
        return {region.region: shapely.union_all(self._counties(region.fips)) for region in self.briefing.regions}

    @cached_property
    def _warned(self) -> dict[str, tuple[str, ...]]:
        """Counties by the gravest kind of each hazard that they are under, the gravest kind first."""
        by_county = {
            fips: warning_sentences.gravest_of_each_hazard(kinds)
            for fips, kinds in self.briefing.county_warnings.items()
        }
        by_kind = {kind: tuple(fips for fips in by_county if kind in by_county[fips]) for kind in KINDS}
        return {kind: fips for kind, fips in by_kind.items() if fips}

    def wind_bands(self) -> Iterator[Markup]:
        """Thick edges of the warned counties. The land covers them, which leaves a band along the coast."""
        for kind in reversed(self._warned):
            if kind in WIND_FILLS:
                edge = self.frame.outline(shapely.union_all(self._counties(self._warned[kind])))
                yield tag("path", d=edge, fill="none", stroke=WIND_FILLS[kind], stroke_width=_BAND_WIDTH, class_=kind)

    def land(self) -> Iterator[Markup]:
        edges = {}
        for code in STATES:
            outlines = load_state(code).outlines
            shown = outlines[self.frame.shows(outlines)]
            if len(shown):
                edges[code] = self.frame.outline(shapely.union_all(shown))
        # A white rim parts the coast from its bands.
        yield tag("path", d=edges[self.state.code], fill="none", stroke="#fff", stroke_width=4)
        yield tag("path", d="".join(edges.values()), fill=_OTHER_LAND, stroke="#999", stroke_width=0.6)

    def regions(self) -> Iterator[Markup]:
        for region in self.briefing.regions:
            action = map_action(region)
            edge = self.frame.outline(self._shapes[region.region])
            title = tag("title", f"{region.title}: {advice_sentences.headline(region)}")
            yield tag("path", title, d=edge, fill=_ACTION_FILLS[action], stroke="#444", stroke_width=0.6, class_="area")

    def storm(self) -> Iterator[Markup]:
        for ring in self.briefing.cone:
            yield tag("path", d=self.frame.outline(shapely.Polygon(ring)), class_="cone", **_CONE)
        points = [self.frame.place(point.position) for point in self.briefing.track]
        if points:
            dots = [tag("circle", cx=x, cy=y, r=3, fill="#fff", stroke=INK, stroke_width=1.5) for x, y in points]
            yield tag("g", line(points, "#fff", 4), line(points, INK, 2), *dots, class_="track")

    def inland_winds(self) -> Iterator[Markup]:
        """A warned county with no coast, such as one on Lake Okeechobee, has no band, so it gets a disc."""
        land = shapely.get_parts(shapely.union_all(self.state.outlines))
        edge = shapely.multilinestrings(shapely.get_exterior_ring(land))
        for kind, fill in WIND_FILLS.items():
            for county in self.state.positions(self._warned.get(kind, ())):
                if not edge.intersects(self.state.outlines[county]):
                    x, y = self.frame.place(self.state.centres[county])
                    yield tag("circle", cx=x, cy=y, r=5, fill=fill, stroke="#fff", class_=kind)

    def surge(self) -> Iterator[Markup]:
        for kind in SURGE_FILLS:
            for county in self.state.positions(self._warned.get(kind, ())):
                yield surge_mark(kind, *self.frame.place(self.state.centres[county]))

    def names(self) -> list[Markup]:
        """Regions, unless there are too many to read, and then the track's times, as far as there is room."""
        labels = Labels(self.frame)
        regions = active_regions(self.briefing)
        for region in regions if len(self.briefing.regions) <= _MOST_NAMED else ():
            shape = self._shapes[region.region]
            x, y = self.frame.place(shapely.point_on_surface(shape).coords[0])
            if shape.area * abs(self.frame.scale.prod()) >= _LEAST_NAMED_AREA:
                labels.add(_shortened(region.title), (x, y - 6), "name")
        for point in self._days_of_track():
            x, y = self.frame.place(point.position)
            when = day_and_hour(point.time, advice_sentences.zone_of(self.briefing)).rpartition(" ")[0]
            labels.add(when, (x + 36, y), "time")
        return labels.written

    def _days_of_track(self) -> Iterator[TrackPoint]:
        """Its points in the frame, about a day apart."""
        last = None
        for point in self.briefing.track:
            if self.frame.holds(point.position) and (last is None or (point.time - last).total_seconds() > 20 * 3600):
                last = point.time
                yield point

    def legend(self) -> list[Key]:
        """Only what is on the map."""
        actions = set(map(map_action, self.briefing.regions))
        keys = [area_key(fill, action) for action, fill in _ACTION_FILLS.items() if action in actions]
        if actions:
            keys.append(area_key(_OTHER_LAND, "Not in the plan"))
        keys += map(warning_key, self._warned)
        if self.briefing.track:
            dot = tag("circle", cx=12, cy=7, r=3, fill="#fff", stroke=INK, stroke_width=1.5)
            keys.append(Key(line([(0, 7), (24, 7)], INK, 2) + dot, "Forecast track"))
        if self.briefing.cone:
            keys.append(Key(tag("rect", x=1, y=1, width=22, height=12, **_CONE), "Cone"))
        return keys

    def caption(self) -> str:
        only_here = f"Warnings are drawn for {state_name(self.state.code)} only." if self._warned else ""
        return sentences(self._about_track(), only_here, warning_sentences.unknown(self.briefing))

    def _about_track(self) -> str:
        if not self.briefing.track:
            return "NHC's track is unknown: no current file gives it."
        first = self.briefing.track[0]
        when = day_and_hour(first.time, advice_sentences.zone_of(self.briefing))
        where = "" if self.frame.holds(first.position) else f"On {when} the storm was {self._way_to(first)}."
        cone = "The cone is where the centre may go; winds and surge reach beyond it." if self.briefing.cone else ""
        return sentences(where, f"Times are {when.rpartition(' ')[2]}.", cone)

    def _way_to(self, point: TrackPoint) -> str:
        """Like 'off the map, 500 miles southeast of Horry', from the state's nearest county."""
        km = distance_km(np.array([point.position]), self.state.centres)[0]
        nearest = int(km.argmin())
        east, south = np.subtract(self.frame.place(point.position), self.frame.place(self.state.centres[nearest]))
        bearing = _BEARINGS[round(float(np.arctan2(-south, east)) / (np.pi / 4)) % len(_BEARINGS)]
        return f"off the map, {about(km[nearest] * _MILES_PER_KM)} miles {bearing} of {self.state.names[nearest]}"


def _shortened(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"
