"""Puts in each recipient's outbox what it needs to be brought up to date."""

from collections.abc import Sequence
from datetime import datetime

from esot.clock import HOUR
from esot.watch.mail import Mail, Mailbox, Message
from esot.watch.news import News, hear
from esot.watch.standing import Footing, Standing
from esot.watch.text.alerts import Alert
from esot.watch.told import Heard, Told

_REMIND_AFTER = 24 * HOUR


def post_standing(mail: Mail, standing: Standing) -> None:
    for box in mail.boxes.values():
        _bring_up_to_date(box, standing)


def _bring_up_to_date(box: Mailbox, standing: Standing) -> None:
    """A complete alert replaces those still owed. It is then sent in any case: one of them may have arrived."""
    storm = standing.briefing.storm
    assert storm
    has_missed_one = standing.is_complete and box.withdraw(storm)
    told = box.will_know(storm)
    news = hear(told, standing)
    lost = [heard for heard in _unmentioned(told, standing).values() if heard.places]
    if standing.is_complete:
        is_due = bool(lost or told.lapsed_at or (has_missed_one and news))
    else:
        is_due = standing.footing is Footing.LAPSED and not told.lapsed_at
    is_due |= any(each.is_due for each in news)

    after = _told_after(told, standing, news, is_due)
    if is_due:
        box.outbox.append(Alert(standing, news, lost, is_back=bool(told.lapsed_at)).message(after))
    else:
        box.note(storm, after)


def _unmentioned(told: Told, standing: Standing) -> dict[str, Heard]:
    advised = {region.region for region in standing.briefing.regions}
    return {name: heard for name, heard in told.regions.items() if name not in advised}


def _told_after(told: Told, standing: Standing, news: Sequence[News], is_sent: bool) -> Told:
    unmentioned = _unmentioned(told, standing)
    lapsed_at, forecast_at = told.lapsed_at, told.forecast_at
    if standing.is_complete:
        unmentioned = {name: heard.without_order() for name, heard in unmentioned.items()}
        lapsed_at, forecast_at = None, standing.briefing.published_at
    elif standing.footing is Footing.LAPSED:
        lapsed_at = lapsed_at or standing.briefing.at
    regions = unmentioned | {each.region.region: each.heard_after(is_sent) for each in news}
    return Told(regions=regions, lapsed_at=lapsed_at, forecast_at=forecast_at, classes={} if news else told.classes)


def post_trouble(mail: Mail, message: Message, now: datetime) -> None:
    """Each recipient hears of it once, and again each day while it lasts."""
    for box in mail.boxes.values():
        told_at = box.will_know(message.subject).lapsed_at
        if told_at is None or now - told_at >= _REMIND_AFTER:
            box.withdraw(message.subject)
            box.outbox.append(message.model_copy(update={"tells": Told(lapsed_at=now)}))


def post_recovery(mail: Mail, message: Message) -> None:
    """Only those who heard of the trouble hear of its end."""
    for box in mail.boxes.values():
        if box.will_know(message.subject).lapsed_at:
            box.withdraw(message.subject)
            if box.will_know(message.subject).lapsed_at:
                box.outbox.append(message.model_copy())
