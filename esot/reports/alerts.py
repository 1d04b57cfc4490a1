"""An alert's words: those of its briefing, and why it is sent."""

from collections.abc import Sequence

from esot.advice.mail import BASIN, Message
from esot.advice.news import News
from esot.advice.results import Briefing
from esot.nhc.warnings import KINDS
from esot.reports.phrases import listed
from esot.reports.warning_words import warning_name
from esot.reports.wording import notification, summary

DELAYED = "This alert was delayed. It is the latest advice, in place of any that you missed."
ENDED = "NHC has since ended its advisories on this storm."

_MOST_NAMED = 3


def alert(
    briefing: Briefing, report: str, news: Sequence[News] = (), is_latest: bool = True, has_ended: bool = False
) -> Message:
    """The reason comes right after the action, where even an SMS has room for it."""
    title, body = notification(briefing, is_latest)
    action = f"{summary(briefing)}."
    lead, *rest = body.splitlines()
    if is_latest or not briefing.regions:  # otherwise the rest of the lead is a deadline that has passed
        rest.insert(0, lead.removeprefix(action).strip())
    lines = [action, ENDED if has_ended else "", *_reasons(briefing, news), *rest]
    return Message(subject=briefing.storm or BASIN, title=title, body="\n".join(filter(None, lines)), report=report)


def delayed(message: Message) -> Message:
    action, _, rest = message.body.partition("\n")
    return message.model_copy(update={"body": "\n".join([action, DELAYED, rest])})


def _reasons(briefing: Briefing, news: Sequence[News]) -> list[str]:
    """What the action alone does not show: a new warning, and which of several regions have changed."""
    reasons = []
    for kind in KINDS:
        if warned := [each.title for each in news if kind in each.warnings]:
            reasons.append(f"New {warning_name(kind)}: {listed(warned, _MOST_NAMED)}.")
    moved = [each.title for each in news if each.has_moved]
    if moved and len(briefing.regions) > 1:
        reasons.append(f"Advice changed: {listed(moved, _MOST_NAMED)}.")
    return reasons
