"""Alerts as one recipient gets them, with no pass and no service."""

from esot.watch.mail import Mail
from esot.watch.news import hear
from esot.watch.posting import post_standing
from esot.watch.standing import Footing, Standing
from esot.watch.text.alerts import Alert
from esot.watch.told import Told


class Reader:
    def __init__(self):
        self.mail = Mail()
        self.mail.enrol(["reader"])
        self.box = self.mail.boxes["reader"]

    def __call__(self, briefing, footing=Footing.SETTLED, **fields):
        """The alert that this briefing brings, or None."""
        post_standing(self.mail, Standing(briefing, footing, **fields))
        if not self.box.outbox:
            return None
        (message,) = self.box.outbox
        self.box.note_attempt(has_arrived=True)
        return message


def first_alert(briefing):
    """Its words for someone who has been told nothing, whether or not it would be sent."""
    standing = Standing(briefing, Footing.LAPSED if briefing.status == "no_advice" else Footing.SETTLED)
    return Alert(standing, hear(Told(), standing)).message(Told())
