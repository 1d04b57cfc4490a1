"""What one recipient gets: its service's markup and limits, the briefing, and errors that keep the secret."""

import base64
import logging
import socket
from dataclasses import replace
from html.parser import HTMLParser

import pytest
from hypothesis import given
from hypothesis import strategies as st
from markdown_it import MarkdownIt
from pydantic import SecretStr

from esot.errors import InputError
from esot.watch.sending import markup
from esot.watch.sending.heartbeat import call_heartbeat
from esot.watch.sending.length_limits import MORE, Limits, fitted
from esot.watch.sending.recipients import TEST_BODY, TEST_TITLE, checked_urls, named_recipients
from tests.support.nhc_server import Inbox, Reply

NAME = "**Coast** [b](c) <i>x</i> &amp;"
TITLE = "Quill (AL302024): open 4,000 places now in Horry"
BODY = "\n".join(f"County {number}: open {number},000 places now; expect 2,500 people." for number in range(1, 68))
LINK = "https://example.org/reports/briefing-AL302024.html"


def recipient(url):
    (only,) = named_recipients(SecretStr(url))
    return only


class Shown(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.text, self.tags = "", set()
        self.feed(page)
        self.close()

    def handle_data(self, data):
        self.text += data

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)


def shown(text, kind):
    """What a reader sees, which must hold no markup."""
    page = Shown(MarkdownIt().enable("strikethrough").render(text) if kind == "markdown" else text)
    assert page.tags <= {"p", "br"}
    return page.text.strip()


def closed_port():
    with socket.create_server(("127.0.0.1", 0)) as free:
        return free.getsockname()[1]


@pytest.mark.parametrize("kind", ["markdown", "html"])
def test_a_name_stays_text_in_the_title_and_the_body(inbox, kind):
    assert recipient(f"{inbox.url}?format={kind}").send(f"{NAME}: open", f"{NAME}: open\n# Two") is None
    (message,) = inbox.messages
    assert shown(message["title"], kind) == f"{NAME}: open"
    assert shown(message["message"], kind) == f"{NAME}: open\n# Two"


@given(st.lists(st.sampled_from([*"\\*_[]()`~|<>&#+=-!.;/@ 1a", "amp", "http:"]), min_size=1).map("".join))
def test_any_line_is_shown_as_it_is(text):
    line = " ".join(text.split())
    assert shown(markup.MARKDOWN.escape(line), "markdown") == line
    assert shown(markup.HTML.escape(line), "html") == line


def test_an_ordinary_title_needs_no_escapes():
    title = "Quill (AL302024): Miami-Dade & St. Lucie: open 4,000 places now"
    assert markup.MARKDOWN.escape(title) == markup.HTML.escape(title) == title


# These are only written for, never sent to. The limits are the services' own.
@pytest.mark.parametrize(
    ("url", "limit"),
    [
        (f"twilio://AC{'a' * 32}:{'b' * 32}@15550100000/15550100001", 160),
        (f"discord://{'1' * 24}/{'t' * 64}", 2000),
        (f"pover://{'u' * 30}@{'a' * 30}", 1024),
        ("tgram://123456789:abcdefg_hijklmnop/100", 4096),
        ("rocket://user:pass@127.0.0.1/#shelters", 1000),
    ],
)
def test_a_statewide_alert_fits_and_leads_with_the_action(url, limit):
    service = recipient(url)
    title, body = service.written(TITLE, f"{BODY}\n{BODY}", LINK)
    assert (title or body).startswith(TITLE)
    assert limit / 2 < len(body) + len(title) * service.service.overflow_amalgamate_title <= limit
    assert LINK in body and (MORE if limit > 160 else "County 1: open 1,000 places") in body


def test_discord_renders_plain_text_as_markdown_so_it_is_escaped():
    title, body = recipient(f"discord://{'1' * 24}/{'t' * 64}").written(NAME, NAME)
    assert shown(title, "markdown") == shown(body, "markdown") == NAME


@given(st.sampled_from([0, 20, 250]), st.integers(40, 600), st.booleans(), st.sampled_from([None, 1, 2, 10]))
def test_any_limits_are_kept(title_limit, body_limit, is_shared, lines):
    limits = Limits(title_limit, body_limit, is_shared, lines)
    for style in (markup.TEXT, markup.HTML, markup.MARKDOWN):
        title, body = fitted(f"Open {NAME * 4}", BODY[:700], LINK, style, limits)
        assert len(title) <= title_limit and len(body) + len(title) * is_shared <= body_limit
        assert len(body.splitlines()) <= (lines or 1000)
        assert (title or body).startswith("Open")


def test_a_number_is_never_cut_and_the_action_outranks_the_link():
    assert fitted(TITLE, BODY, LINK, markup.TEXT, Limits(0, 28)) == ("", "Quill (AL302024): open...")
    assert fitted(TITLE, BODY, LINK, markup.TEXT, Limits(0, 60)) == ("", TITLE)


def test_the_briefing_is_attached_and_linked(inbox, tmp_path):
    page = tmp_path / "briefing.html"
    page.write_text("<p>Open</p>")
    assert recipient(inbox.url).send(TITLE, BODY, page, LINK) is None
    (message,) = inbox.messages
    assert message["message"] == f"{BODY}\n{LINK}"
    assert [base64.b64decode(file["base64"]) for file in message["attachments"]] == [b"<p>Open</p>"]


def test_a_service_that_refuses_the_file_still_gets_the_words(tmp_path):
    class Small(Inbox):
        def answer(self, request):
            self.is_down = int(request.headers["Content-Length"]) > 1000
            return super().answer(request)

    page = tmp_path / "briefing.html"
    page.write_text("x" * 2000)
    with Small() as inbox:
        assert recipient(inbox.url).send(TITLE, "Open.", page) is None
    assert inbox.titles == [TITLE]


class Slow(Inbox):
    delay = 0

    def answer(self, request):
        return replace(super().answer(request), delay=self.delay)


@pytest.mark.parametrize(
    ("delay", "option", "error"),
    [pytest.param(4.2, "", None, marks=pytest.mark.slow), (0.6, "?rto=0.2", "the service did not answer in time")],
)
def test_a_slow_service_gets_one_copy(tmp_path, delay, option, error):
    page = tmp_path / "briefing.html"
    page.write_text("<p>Open</p>")
    with Slow() as inbox:
        inbox.delay = delay
        assert recipient(inbox.url + option).send(TITLE, "Open.", page) == error
    assert inbox.titles == [TITLE]


def test_a_test_message_reports_on_each_recipient_and_logs_no_secret(inbox, caplog):
    caplog.set_level(logging.DEBUG)
    with Inbox() as failing:
        failing.is_down = True
        urls = f"json://127.0.0.1:{closed_port()}/{inbox.SECRET}, {failing.url} {inbox.url} {inbox.url}"
        assert [(each.label, each.send(TEST_TITLE, TEST_BODY)) for each in named_recipients(SecretStr(urls))] == [
            ("Recipient 1 (JSON)", "the connection failed"),
            ("Recipient 2 (JSON)", "the service answered with HTTP 500"),
            ("Recipient 3 (JSON)", None),
        ]
    assert [title.split()[0] for title in inbox.titles] == ["TEST"]
    assert inbox.SECRET not in caplog.text + repr(named_recipients(SecretStr(urls)))


def test_a_wrong_url_is_named_by_its_number(inbox):
    with pytest.raises(InputError, match="number 2") as refusal:
        checked_urls(SecretStr(f"{inbox.url} nonsense://hunter2"))
    assert "hunter2" not in str(refusal.value)


def test_the_heartbeat_says_why_it_failed_and_keeps_its_address(nhc, caplog):
    caplog.set_level(logging.DEBUG)
    nhc.files["ping/hunter2"] = [Reply("OK"), Reply(status=404)]
    url = SecretStr(f"{nhc.url}ping/hunter2")
    assert [call_heartbeat(url), call_heartbeat(url)] == [None, "the monitor answered with HTTP 404"]
    assert call_heartbeat(SecretStr(f"http://127.0.0.1:{closed_port()}/hunter2")) == "the connection failed"
    assert "not an http" in call_heartbeat(SecretStr("hunter2"))
    assert "hunter2" not in caplog.text


@pytest.mark.parametrize(
    ("urls", "number"), [("json:/x {0}", 1), ("{0}, json//x", 2), ("x {0}", 1), ("{0} json;//x", 2)]
)
def test_a_mistyped_url_does_not_vanish(inbox, urls, number):
    setting = SecretStr(urls.format(inbox.url))
    with pytest.raises(InputError, match=f"number {number}"):
        checked_urls(setting)
    assert len(checked_urls(setting, needs_all=False)) == 1
    assert inbox.url in [each.url.get_secret_value() for each in named_recipients(setting)]
