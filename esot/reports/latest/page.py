"""The board as a page that can be left open on a wall."""

import base64
import hashlib
from pathlib import Path

from markupsafe import Markup

from esot.geography.counties import STATES
from esot.geography.states import state_name
from esot.reports.briefing import urgency
from esot.reports.briefing.maps import briefing_maps
from esot.reports.briefing.region_lines import region_table
from esot.reports.briefing.text import advice_sentences, storm_sentences, warning_sentences
from esot.reports.drawing import warning_marks
from esot.reports.latest.board import Board
from esot.reports.page import render

_SCRIPT = Path(__file__).parents[1] / "templates" / "latest.js"


def latest_page(board: Board) -> str:
    script = _SCRIPT.read_text(encoding="utf-8")
    return render(
        "latest.html",
        board=board,
        state=state_name(board.state),
        zone=STATES[board.state][1],
        script=Markup(script),
        script_digest=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        patterns=warning_marks.patterns(),
        briefing_maps=briefing_maps,
        region_table=region_table,
        urgency=urgency,
        advice_sentences=advice_sentences,
        storm_sentences=storm_sentences,
        warning_sentences=warning_sentences,
    )
