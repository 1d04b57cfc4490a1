import html

import pytest

from esot.cli.show.briefings import show_briefing
from esot.cli.show.terminal import Terminal
from esot.reports.briefing.page import briefing_page
from tests.reports.cases import ABOUT


@pytest.fixture
def shown(capsys):
    """A briefing's page, with its entities read, and its terminal output."""

    def both(advice):
        show_briefing(Terminal(), advice)
        return html.unescape(briefing_page(ABOUT, advice)).replace("\xa0", " "), capsys.readouterr().out

    return both
