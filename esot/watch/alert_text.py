"""An alert's words: those of its briefing, and why it is sent."""

from collections.abc import Sequence

from esot.advice.results import Briefing
from esot.english import listed, sentences
from esot.nhc.warnings import KINDS
from esot.reports.briefing.text.advice_sentences import notification, summary
from esot.reports.briefing.text.warning_sentences import warning_name
from esot.watch.mail import BASIN, Message
from esot.watch.news import News

DELAYED = "This alert was delayed. It is the latest advice, in place of any that you missed."
ENDED = "NHC has since ended its advisories on this storm."

_MOST_NAMED = 3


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
