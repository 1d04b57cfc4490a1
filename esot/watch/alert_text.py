"""An alert's words: those of its briefing, and why it is sent."""

from collections.abc import Sequence

from esot.advice.results import Briefing, RegionAdvice
from esot.english import listed, sentences
from esot.nhc.warnings import KINDS
from esot.reports.briefing.text import warning_sentences
from esot.reports.briefing.text.advice_sentences import NO_ADVICE, advice, by_when, quiet_line, summary
from esot.reports.briefing.text.gap_sentences import plan_shortfall
from esot.reports.briefing.text.order_sentences import because, change, lateness, passing, places
from esot.reports.briefing.text.people_sentences import estimate, head_count
from esot.reports.briefing.text.shelter_sentences import shelters_to_open
from esot.reports.briefing.text.source_sentences import SCOPE, issued, rough_timing
from esot.reports.briefing.text.warning_sentences import warning_name
from esot.reports.briefing.urgency import (
    Stance,
    active_regions,
    is_in_places,
    stance,
)
from esot.watch.mail import BASIN, Message
from esot.watch.news import News

DELAYED = "This alert was delayed. It is the latest advice, in place of any that you missed."
ENDED = "NHC has since ended its advisories on this storm."

_MOST_NAMED = 3
_CATCHING_UP = "This change was found while catching up; a later advisory has since been issued."
_MOST_SHELTERS_IN_A_LINE = 5


def alert(
    briefing: Briefing, report: str, news: Sequence[News] = (), is_latest: bool = True, has_ended: bool = False
) -> Message:
    """The first line is what even an SMS must hold: the action, and what the action alone does not show."""
    title, body = notification(briefing, is_latest)
    action = f"{summary(briefing)}."
    lead, *rest = body.splitlines()
    is_overtaken = has_ended or not is_latest
    if not (is_overtaken and briefing.regions):  # otherwise the rest of the lead is a deadline that has passed
        rest.insert(0, lead.removeprefix(action).strip())
    first = sentences(action, ENDED if has_ended else "", *_new_warnings(news))
    lines = [first, _changed_regions(briefing, news), *rest]
    return Message(
        subject=briefing.storm or BASIN,
        title=title,
        body="\n".join(filter(None, lines)),
        report=report,
        places={region.region: region.advised_places for region in briefing.regions},
    )


def delayed(message: Message) -> Message:
    action, _, rest = message.body.partition("\n")
    return message.model_copy(update={"body": "\n".join([action, DELAYED, rest])})


def _new_warnings(news: Sequence[News]) -> list[str]:
    warned = {kind: [each.title for each in news if kind in each.warnings] for kind in KINDS}
    return [f"New {warning_name(kind)}: {listed(titles, _MOST_NAMED)}." for kind, titles in warned.items() if titles]


def _changed_regions(briefing: Briefing, news: Sequence[News]) -> str:
    moved = [each.title for each in news if each.has_moved]
    if moved and len(briefing.regions) > 1:
        return f"Changed since the last alert: {listed(moved, _MOST_NAMED)}."
    return ""


def notification(briefing: Briefing, is_latest: bool) -> tuple[str, str]:
    """A title and a body in plain text. The body's lines come in order of importance, so it can be cut short."""
    title = f"{briefing.title}: {summary(briefing)}"
    catching_up = "" if is_latest else _CATCHING_UP
    if not briefing.regions:
        caution = NO_ADVICE if briefing.status == "no_advice" else ""
        lead = sentences(f"{summary(briefing)}.", caution, briefing.reason)
        lines = [lead, catching_up, warning_sentences.despite_no_advice(briefing), SCOPE]
        return title, "\n".join(filter(None, lines))

    regions = active_regions(briefing)
    lines = [sentences(f"{summary(briefing)}.", by_when(briefing)), catching_up, plan_shortfall(briefing)]
    if len(briefing.regions) == 1:
        lines += [_facts(regions[0], briefing), lateness(regions[0], briefing)]
    else:
        lines += [sentences(f"{each.title}: {advice(each, briefing)}.", _facts(each, briefing)) for each in regions]
    lines += [
        quiet_line(briefing, _MOST_NAMED),
        warning_sentences.unknown(briefing),
        *briefing.notices,
        rough_timing(briefing),
        estimate(briefing),
        issued(briefing),
        SCOPE,
    ]
    return title, "\n".join(filter(None, lines))


def _facts(region: RegionAdvice, briefing: Briefing) -> str:
    """What an alert adds to a region's order."""
    is_late = len(briefing.regions) > 1 and region.is_late and stance(region) is Stance.OPEN
    return sentences(
        head_count(region) if region.is_overfull else "",
        passing(region, briefing),
        f"{warning_sentences.in_brief(region, briefing)}." if region.warnings else "",
        f"This order is {because(region)}." if because(region) and not is_in_places(region) else "",
        "Winds may begin before they are ready." if is_late else "",
        f"{places(region.open_places)} open." if region.open_places and not region.is_overfull else "",
        f"{change(region)}." if change(region) else "",
        shelters_to_open(region, _MOST_SHELTERS_IN_A_LINE),
    )
