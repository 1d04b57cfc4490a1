"""One recipient's alert on a storm. Its lines come in order of importance, so that it can be cut short."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property

from esot.advice.results import Briefing, RegionAdvice
from esot.clock import local_text
from esot.english import count, day_and_hour, listed, sentences
from esot.reports.briefing.order_times import zone_of
from esot.reports.briefing.text import (
    advice_sentences,
    order_sentences,
    people_sentences,
    shelter_sentences,
    source_sentences,
    storm_sentences,
    warning_sentences,
    water_sentences,
)
from esot.reports.briefing.urgency import by_urgency, is_for_wind, is_in_places, is_quiet
from esot.watch.mail import Message
from esot.watch.news import Move, News
from esot.watch.standing import Footing, Standing
from esot.watch.text import changes
from esot.watch.told import Heard, Told

ENDED = "Advice on this storm has ended"
IS_BACK = "Advice is back, after a time with none."

_ORDER = re.compile(r"places? now")
_MOST_NAMED = 3
_MOST_SHELTERS_IN_A_LINE = 5


@dataclass(frozen=True)
class Alert:
    """``lost`` are orders that the recipient has, in regions that the briefing says nothing of."""

    standing: Standing
    news: Sequence[News]
    lost: Sequence[Heard] = ()
    is_back: bool = False

    def message(self, tells: Told) -> Message:
        briefing = self.standing.briefing
        assert briefing.storm
        urgent = changes.emergencies(self._news, briefing)
        leads = [*urgent, *self._leads]
        lines = [" ".join(f"{lead}." for lead in leads), *self._details]
        return Message(
            subject=briefing.storm,
            title=f"{briefing.title}: {'. '.join(leads[: len(urgent) + 1])}",
            body="\n".join(filter(None, lines)),
            report=self.standing.report,
            as_of=self._as_of,
            has_orders=bool(self._news),
            deadline=self._deadline,
            tells=tells,
        )

    @cached_property
    def _news(self) -> list[News]:
        """The regions that it speaks of, the most urgent first."""
        by_name = {each.region.region: each for each in self.news if self.standing.is_complete or each.is_due}
        return [by_name[region.region] for region in by_urgency(each.region for each in by_name.values())]

    @cached_property
    def _shown(self) -> Briefing:
        """The briefing, with the orders that stand for this recipient."""
        if self.standing.is_complete:
            return replace(self.standing.briefing, regions=tuple(map(_as_it_stands, self.news)))
        return replace(self.standing.briefing, regions=tuple(each.region for each in self._news if each.move))

    @property
    def _leads(self) -> list[str]:
        """What even an SMS must hold. It opens with what is new, and an order that is not new comes last."""
        news = self._news
        if not news:
            return [ENDED if self.standing.is_complete else "No advice"]
        others = [*changes.other_dangers(news), *changes.other_moves(news), *changes.new_warnings(news)]
        if not self.standing.is_complete:
            return [*_urgent_orders([each.region for each in news if each.move is Move.RISE]), *others]
        summary = self._summary()
        return [summary, *others] if any(each.move is Move.RISE for each in news) else [*others, summary]

    def _summary(self) -> str:
        """A rise says how much of the order is new, or an SMS would read as that many more."""
        summary = advice_sentences.summary(self._shown)
        rises = [each for each in self.news if each.move is Move.RISE]
        new = sum(each.region.advised_places - max(each.heard.places, each.region.open_places) for each in rises)
        if not rises or new == sum(region.places_to_open for region in self._shown.regions):
            return summary
        if len(self.news) == 1:
            (rise,) = rises
            total = f"{count(rise.region.advised_places)} in all, " if rise.region.open_places else ""
            remark = f"{total}up from {count(rise.heard.places)}"
        else:
            remark = f"{count(new)} of them new"
        return _ORDER.sub(rf"\g<0> ({remark})", summary, count=1) if is_in_places(rises[0].region) else summary

    @property
    def _details(self) -> list[str]:
        if not self.standing.is_complete:
            return self._while_orders_stand()
        return self._in_full() if self.news else self._at_the_end()

    def _in_full(self) -> list[str]:
        shown = self._shown
        is_alone = len(shown.regions) == 1
        # The changed come first, so that a cut loses only what the recipient has had before.
        worth_a_line = [each for each in self._news if is_alone or each.is_due or not is_quiet(_as_it_stands(each))]
        in_turn = sorted(worth_a_line, key=lambda each: not each.is_due)
        return [
            *([] if is_alone else [changes.tally(self._news)]),
            *([self._facts(in_turn[0]), order_sentences.lateness(shown.regions[0], shown)] if is_alone else []),
            self._deadline,
            _lost_orders(self.lost, "No longer in the plan, so these orders end"),
            IS_BACK if self.is_back else "",
            *advice_sentences.cautions(shown),
            *([] if is_alone else map(self._line, in_turn)),
            advice_sentences.quiet_line(shown, _MOST_NAMED),
            *self._background(),
            *shown.notices,
            source_sentences.rough_timing(shown),
            people_sentences.estimate(shown),
            self._sources(),
            source_sentences.SCOPE,
        ]

    def _while_orders_stand(self) -> list[str]:
        standing = self.standing
        is_lapsed = standing.footing is Footing.LAPSED
        return [
            sentences(advice_sentences.NO_ADVICE if is_lapsed and not self._news else "", self._what_stands()),
            *map(self._line, self._news),
            self._deadline,
            standing.lapse,
            warning_sentences.despite_no_advice(standing.briefing),
            *self._background(),
            self._sources() if self._news else "",
            source_sentences.SCOPE,
        ]

    def _what_stands(self) -> str:
        orders = "Other orders" if self._shown.regions else "Orders"
        stand = f"{orders} that you were sent still stand." if self._has_standing_orders else ""
        due_at = self.standing.gis_due_at
        if self.standing.footing is Footing.AWAITING_GIS and due_at:
            due = day_and_hour(due_at, zone_of(self.standing.briefing))
            return sentences(
                stand, f"NHC's wind map for this advisory is due. Any new order for wind follows by {due}."
            )
        return sentences("There is no wind forecast, so more places may be needed." if self._news else "", stand)

    @property
    def _has_standing_orders(self) -> bool:
        return bool(self.lost) or any(each.heard.places and not each.move for each in self.news)

    def _at_the_end(self) -> list[str]:
        return [
            _lost_orders(self.lost, "NHC has ended its wind forecasts, and no flood alert sets an order. These end"),
            f"This is not an all-clear. {changes.CLOSES_NOTHING}. For floods, check weather.gov.",
        ]

    def _line(self, news: News) -> str:
        if news.move or self.standing.is_complete:
            order = advice_sentences.advice(_as_it_stands(news), self._shown)
        elif news.heard.places:
            order = f"the order for {order_sentences.places(news.heard.places)} in all stands"
        else:
            order = "no new order so far"
        return sentences(f"{news.region.title}: {order}.", self._facts(news))

    def _facts(self, news: News) -> str:
        """What an alert adds to a region's order."""
        region, shown = _as_it_stands(news), self._shown
        has_order = bool(news.move) or self.standing.is_complete
        is_late = has_order and len(self.news) > 1 and region.is_late and is_for_wind(region)
        is_in_lead = len(self.news) == 1 and self.standing.is_complete and is_in_places(region)
        water = water_sentences.in_brief(region)
        return sentences(
            changes.order_change(news, is_in_lead) if has_order else "",
            people_sentences.head_count(region),
            f"{order_sentences.places(region.open_places)} open."
            if region.open_places and not region.is_overfull
            else "",
            shelter_sentences.full_shelters(region),
            shelter_sentences.shelters_to_open(region, _MOST_SHELTERS_IN_A_LINE) if has_order else "",
            f"{warning_sentences.in_brief(region, shown)}." if region.warnings else "",
            f"{water}." if water else "",
            order_sentences.reason(region) if has_order and not is_in_places(region) else "",
            "Winds may begin before they are ready." if is_late else "",
        )

    def _background(self) -> list[str]:
        briefing = self.standing.briefing
        return [
            storm_sentences.opening(briefing),
            water_sentences.flood_quote(briefing),
            warning_sentences.unknown(briefing),
        ]

    @cached_property
    def _deadline(self) -> str:
        return advice_sentences.by_when(self._shown) if self._shown.regions else ""

    def _sources(self) -> str:
        """With times and not ages, since it may be sent later."""
        briefing = self.standing.briefing
        zone = zone_of(briefing)
        found = []
        if briefing.has_wind_forecast and briefing.published_at:
            name = f"NHC advisory {briefing.advisory}" if briefing.advisory else "NHC's GIS forecast"
            found.append(f"{name}, published {local_text(briefing.published_at, zone)}")
        elif public := briefing.public_advisory:
            found.append(
                f"{public.issuer} advisory {public.advisory}, published {local_text(public.published_at, zone)}"
            )
        if briefing.are_alerts_known and briefing.alerts_at:
            found.append(f"the Weather Service's alerts of {local_text(briefing.alerts_at, zone)}")
        return f"From {', and '.join(found)}." if found else ""

    @property
    def _as_of(self) -> datetime:
        """The time of the forecast, or of the later warning or head count that the alert is about."""
        briefing = self.standing.briefing
        times = [briefing.published_at if briefing.has_wind_forecast and self._news else None]
        for each in self._news:
            is_for_flood = each.move and (each.region.is_due_to_flood or each.heard.flood_cause)
            if each.warnings or each.emergencies or each.has_new_floor or is_for_flood:
                times.append(briefing.alerts_at)
            if each.has_filled or (each.move and each.region.is_due_to_count):
                times.append(each.region.counted_at)
        return max(filter(None, times), default=briefing.at)


def _as_it_stands(news: News) -> RegionAdvice:
    """A fall that is too small to announce is not shown as the order, and nor are the buildings that go with it."""
    region, told = news.region, news.heard.places
    if not (news.is_held and told > region.advised_places):
        return region
    return replace(
        region,
        advised_places=told,
        shelters=tuple(shelter for shelter in region.shelters if shelter.action != "open"),
        is_due_to_warning=False,
        is_due_to_count=False,
        is_due_to_flood=bool(news.heard.flood_cause),
        flood_cause=news.heard.flood_cause,
    )


def _urgent_orders(regions: Sequence[RegionAdvice]) -> list[str]:
    if len(regions) == 1:
        (region,) = regions
        overfull = "more people than places; " if region.is_overfull else ""
        order = ", ".join(filter(None, (order_sentences.headline(region), order_sentences.because(region))))
        return [f"{region.title}: {overfull}{order}"]
    sizes = [f"{count(region.places_to_open)} in {region.title}" for region in regions]
    return [f"Open more places now: {listed(sizes, _MOST_NAMED)}"] if regions else []


def _lost_orders(lost: Sequence[Heard], why: str) -> str:
    orders = [f"{order_sentences.places(heard.places)} in {heard.title}" for heard in lost]
    return f"{why}: {listed(orders)}." if orders else ""
