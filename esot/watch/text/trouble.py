"""The alerts that are about the watch itself, and about no storm."""

from collections.abc import Sequence
from datetime import datetime

from esot.errors import EsotError
from esot.reports.briefing.text.advice_sentences import NO_ADVICE
from esot.watch.mail import BASIN, WATCH, Message


def nhc_is_silent(reason: str, report: str | None, now: datetime) -> Message:
    body = f"No advice.\n{NO_ADVICE}\n{reason}"
    return Message(subject=BASIN, title="Atlantic basin: No advice", body=body, report=report, as_of=now)


def nhc_is_back(now: datetime) -> Message:
    lead = "NHC can be reached again"
    body = f"{lead}.\nYou will be alerted if a storm calls for shelters."
    return Message(subject=BASIN, title=f"Atlantic basin: {lead}", body=body, as_of=now)


def cause_of(error: Exception) -> str:
    """Only our own errors are known to hold no secret."""
    return str(error) if isinstance(error, EsotError) else f"An unexpected {type(error).__name__}: see the run's log."


def watch_is_broken(causes: Sequence[str], now: datetime) -> Message:
    lead = "No advice, because of a fault that someone must mend"
    lines = [f"{lead}.", NO_ADVICE, "Orders that you were sent still stand. Tell whoever runs esot:", *causes]
    return Message(subject=WATCH, title=f"Shelter watch: {lead}", body="\n".join(lines), as_of=now)


def watch_is_mended(now: datetime) -> Message:
    lead = "The fault is mended, and advice is back"
    body = f"{lead}.\nAny change of order comes in an alert of its own."
    return Message(subject=WATCH, title=f"Shelter watch: {lead}", body=body, as_of=now)
