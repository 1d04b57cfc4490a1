"""The words that the page, the terminal and alerts share."""

from dataclasses import replace

import pytest

from esot import english
from esot.advice.changes import with_changes
from esot.advice.results import ShelterOrder
from esot.cli.show.briefings import show_briefing
from esot.cli.show.terminal import Terminal
from esot.clock import HOUR
from esot.geography.counties import load_state
from esot.reports.briefing.page import briefing_page
from esot.reports.briefing.tables import advice_table
from esot.reports.briefing.text import (
    advice_sentences,
    gap_sentences,
    order_sentences,
    region_sentences,
    source_sentences,
    warning_sentences,
)
from esot.reports.briefing.urgency import active_regions, shortfall
from tests.reports.cases import ABOUT, NOW, all_of_florida, briefing, bundled, region, spared, ten_regions
from tests.support.alerts import first_alert

EXPECT = "expect 2,500 people, between 500 and 13,000"


@pytest.fixture
def everywhere(capsys):
    """A briefing's page, terminal output and alert."""

    def shown(advice):
        show_briefing(Terminal(), advice)
        page = briefing_page(ABOUT, advice).replace("&#39;", "'").replace("\xa0", " ")
        return page, capsys.readouterr().out, first_alert(advice).body

    return shown


@pytest.mark.parametrize(
    ("people", "text"),
    [(0.4, "0"), (7.4, "7"), (94.6, "95"), (2_549, "2,500"), (12_501, "13,000"), (999_999, "1,000,000")],
)
def test_people_are_rounded_to_two_figures(people, text):
    assert english.about(people) == text


@pytest.mark.parametrize(
    ("made", "said"),
    [
        (region(order=4_000, people=(503, 2_460, 12_800)), f"open 4,000 places now; {EXPECT}"),
        (region(order=1_237, opened=500), f"open 1,237 more places now; {EXPECT}"),
        (region(order=1, people=(1, 1, 1)), "open 1 place now; wind alone would bring almost nobody"),
        (region(people=(3, 40, 300)), "wait for the next advisory; expect 40 people, and perhaps 300"),
        (region(), f"wait for the next advisory; {EXPECT}"),
        (region(is_late=True), f"open nothing for now; {EXPECT}"),
        (region(opened=500), f"open no more for now; {EXPECT}"),
        (region(opened=20_000), f"all places are open; {EXPECT}"),
        (region(demand_note="An estimate."), f"wait for the next advisory; {EXPECT} (demand is an estimate)"),
        (region(has_passed=True, nearest_at=NOW - HOUR), "the centre has passed; no order for wind"),
        (region(has_passed=True, nearest_at=NOW - HOUR, opened=50), "the centre has passed; open no more for wind"),
        (region(has_passed=True, nearest_at=NOW + HOUR), "the winds have passed or soon will; no order for wind"),
        (region(has_passed=True, is_threatened=False), "the winds have passed or soon will; no order for wind"),
        (region(is_threatened=False), "no threat"),
        (region(is_threatened=False, warnings=("surge_watch",)), f"wait for the next advisory; {EXPECT}"),
        (
            region(order=50, warnings=("surge_warning",), is_due_to_warning=True),
            f"open 50 places now, because of the surge warning; {EXPECT}",
        ),
        (
            region(order=50, opened=100, is_overfull=True, people_counted=120),
            f"more people than places; open 50 more places now; {EXPECT}",
        ),
    ],
)
def test_one_regions_summary(made, said):
    assert advice_sentences.summary(briefing(made)) == f"Lee: {said}"


@pytest.mark.parametrize(
    ("regions", "said"),
    [
        ([spared("Bay"), region(order=90)], "Open 90 places now in Lee; expect 2,500 people in all"),
        (
            [region("Bay", order=10), region(order=90)],
            "Open 100 places now: 90 in Lee and 10 in Bay; expect 5,000 people in all",
        ),
        ([spared("Bay"), region()], "Wait for the next advisory; the storm threatens Lee; expect 2,500 people in all"),
        (
            [spared("Bay"), region(opened=50)],
            "Open no more for now; the storm threatens Lee; expect 2,500 people in all",
        ),
        ([spared("Bay"), spared("Lee")], "No threat to any region"),
        (
            [spared("Bay"), region(has_passed=True, nearest_at=NOW - HOUR)],
            "No order for wind; the centre has passed",
        ),
        (
            [region("Bay", order=90), region(has_passed=True, nearest_at=NOW - HOUR)],
            "Open 90 places now in Bay; the centre has passed Lee; expect 2,500 people in Bay",
        ),
        (
            ten_regions().regions,
            "More people than places in Manatee; open 12,600 more places now in 5 regions; expect 21,000 people in all",
        ),
    ],
)
def test_several_regions_summary(regions, said):
    assert advice_sentences.summary(briefing(*regions)) == said


def test_the_onset_model_still_speaks_in_classes():
    assert advice_sentences.summary(bundled("dorian", "2019-09-05T04:00Z", "onset")).startswith(
        "Central: open classes 1, 2"
    )


@pytest.mark.parametrize("advice", [briefing(region(order=4_000)), ten_regions(), all_of_florida()])
def test_the_page_the_terminal_and_an_alert_lead_with_the_same_words(everywhere, advice):
    page, terminal, alert = everywhere(advice)
    lead = f"{advice_sentences.summary(advice)}."
    assert page.split("<h2>")[1].startswith(lead)
    assert terminal.strip().splitlines()[3] == lead
    assert alert.startswith(lead)
    assert first_alert(advice).title == f"Quill (AL302024): {advice_sentences.summary(advice)}"
    assert all("fixed rules that no data could test" in text for text in (page, terminal, alert))


def test_regions_come_most_urgent_first_and_quiet_ones_fold():
    advice = ten_regions()
    order = ["Manatee", "Lee", "Collier", "Orange", "Bay", "Charlotte", "Polk"]
    assert [each.title for each in active_regions(advice)] == order
    assert [row[0] for row in advice_table(advice)[1:8]] == order
    lines = first_alert(advice).body.splitlines()
    assert [line.partition(":")[0] for line in lines[2:10]] == ["Shortfall", *order]
    assert lines[10] == "Nothing to open yet, and few people expected from wind: Hardee. No threat: Alachua and Duval."


def test_a_terminals_table_lines_up_wide_letters_and_takes_no_escapes(capsys):
    Terminal().table([("Name", "Places"), ("避難所", "5"), ("a\x1b[2J\nb", "1,200")])
    assert capsys.readouterr().out.splitlines()[1:5] == [
        " Name     Places",
        " ───────────────",
        " 避難所        5",
        " a?[2J b   1,200",
    ]


def test_a_narrow_terminal_keeps_each_order_on_one_line(capsys, monkeypatch):
    monkeypatch.setattr("esot.cli.show.terminal._PIPED_WIDTH", 80)
    show_briefing(Terminal(), ten_regions())
    lines = capsys.readouterr().out.splitlines()
    below = lines[lines.index("Bay  Open 400 places now") + 1]
    assert below.startswith("  Ready by: Wed 10 PM CDT; People expected: 2,500 (500 to 13,000);")


def test_times_are_in_the_regions_own_zone():
    assert "Wed 25 Sep, 10:00 PM CDT." in advice_sentences.by_when(briefing(region("Bay", order=50)))
    assert "Wed 25 Sep, 11:00 PM EDT (Wed 10 PM CDT)." in advice_sentences.by_when(ten_regions())
    el_paso = briefing(region("El Paso", order=50, state=load_state("TX")), state="TX")
    assert "9:00 PM MDT" in advice_sentences.by_when(el_paso)
    assert "9:00 AM MDT" in source_sentences.issued(el_paso)


@pytest.mark.parametrize(
    ("made", "short"),
    [
        (region(plan=2_000), 500),
        (region(plan=2_500, people=(500, 2_540, 9_000)), 0),  # shown as 2,500
        (region(plan=2_000, has_passed=True), 0),
        (region(plan=3_000, opened=3_000, is_overfull=True, people_counted=3_400), 400),
    ],
)
def test_a_shortfall_agrees_with_the_figures_shown(made, short):
    assert shortfall(made) == short


def test_a_shortfall_says_whether_other_regions_can_meet_it():
    short = region(order=2_000, plan=2_000)
    assert "Lee by 500. Other regions' plans have room." in gap_sentences.plan_shortfall(briefing(short, region("Bay")))
    tight = briefing(short, region("Bay", plan=2_600))
    assert "The whole plan is about 400 short" in gap_sentences.plan_shortfall(tight)
    assert gap_sentences.plan_shortfall(briefing(region())) == ""


HALL = ShelterOrder("Estero Hall", "Lee", "12071", 1, 400, "open")


@pytest.mark.parametrize("others", [(), ten_regions().regions[:4] + ten_regions().regions[7:]], ids=["alone", "among"])
@pytest.mark.parametrize(
    ("made", "words"),
    [
        (region(has_passed=True, nearest_at=NOW - HOUR), "centre has passed"),
        (region(has_passed=True, nearest_at=NOW - HOUR, is_threatened=False), "centre has passed"),
        (region(order=400, shelters=(HALL,)), "Estero Hall"),
        (region(order=400, demand_note="Demand is an estimate for Lee."), "an estimate"),
        (region(opened=100, order=99, is_overfull=True, people_counted=150), "Urgent: 150 people counted, with 100"),
        (region(order=900, plan=900), "Shortfall"),
    ],
)
def test_what_matters_is_said_everywhere(everywhere, made, words, others):
    assert [words in text for text in everywhere(briefing(made, *others))] == [True] * 3


@pytest.mark.parametrize(
    ("known", "is_coastal", "cell"),
    [
        ((), True, "Unknown"),
        (("wind_warnings",), True, "Surge and flood unknown"),
        (("surge_warnings",), True, "Unknown"),
        (("wind_warnings", "surge_warnings"), True, "Flood unknown"),
        (("wind_warnings", "surge_warnings"), False, "Unknown"),  # NHC's files stop at the coast
        (("alerts",), True, "None"),
        (("alerts",), False, "None"),
    ],
)
def test_an_unknown_warning_is_never_no_warning(everywhere, known, is_coastal, cell):
    sources = {f"are_{each}_known": each in known for each in ("wind_warnings", "surge_warnings", "alerts")}
    advice = briefing(region(is_coastal=is_coastal), **sources)
    assert warning_sentences.in_brief(advice.regions[0], advice) == cell
    page, terminal, alert = everywhere(advice)
    assert ["warnings are unknown" in text for text in (page, terminal, alert)] == [cell != "None"] * 3
    assert ["No watch or warning is in force" in text for text in (page, terminal)] == [cell == "None"] * 2


def test_an_earlier_advisorys_warning_is_said_to_be_one():
    advice = briefing(region(warnings=("hurricane_watch",)), are_wind_warnings_known=False, are_alerts_known=False)
    assert "those shown are from an earlier advisory" in warning_sentences.unknown(advice)


def test_warnings_are_given_even_with_no_advice(everywhere):
    advice = briefing(status="no_advice", reason="Stale.", county_warnings={"12005": ("hurricane_warning",)})
    for text in everywhere(advice):
        assert "Hurricane warning: Bay." in text
        assert advice_sentences.NO_ADVICE in text


@pytest.mark.parametrize(
    ("before", "now", "said"),
    [
        (region(), region(order=400), "First order"),
        (region(order=400), region(order=400), "Same advice"),
        (region(order=400), region(opened=400), "Same advice"),
        (region(order=400), region(opened=400, order=400), "Up from 400"),
        (region(order=800), region(order=400), "Down from 800"),
        (
            region(warnings=("hurricane_warning",)),
            region(order=50, warnings=("hurricane_warning", "surge_watch")),
            "First order, new watch",
        ),
    ],
)
def test_what_changed(before, now, said):
    assert order_sentences.change(with_changes(briefing(now), briefing(before)).regions[0]) == said


def test_a_deadline_is_given_only_while_waiting_can_keep_it():
    def later_order(last_hours):
        waiting = region()
        only_class = replace(waiting.classes[0], last_order_at=NOW + last_hours * HOUR)
        advice = briefing(replace(waiting, classes=(only_class,)))
        return region_sentences.next_order(advice.regions[0], advice)

    assert later_order(18) == (
        "The chance of a later order is 40%, most likely on Wed 25 Sep, 11:00 PM EDT. "
        "To be ready before the winds, it must come by Thu 26 Sep, 5:00 AM EDT."
    )
    assert later_order(8) == (
        "The chance of a later order is 40%. To be ready before the winds, it must come by Wed 25 Sep, 7:00 PM EDT."
    )
    assert later_order(2) == later_order(-2)
    assert "might not be ready before the winds" in later_order(2)
