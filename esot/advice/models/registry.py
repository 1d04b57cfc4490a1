"""Models by the name that ``advice.model`` gives. A new model is one file and one line here."""

from esot.advice.models.interface import Decision
from esot.advice.models.onset import OnsetDecision
from esot.advice.models.turnout import TurnoutDecision

MODELS: dict[str, type[Decision]] = {"turnout": TurnoutDecision, "onset": OnsetDecision}
