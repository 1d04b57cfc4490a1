from datetime import UTC, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from esot import InputError
from esot.nhc.parse.text import parse_text
from esot.nhc.scan import read_products
from tests.support.products import HOUR, archive_page, rss_feed, text_product

ISSUED = datetime(2024, 9, 27, 15, tzinfo=UTC)
ROWS = {("CHARLESTON SC", 34): [0, 2, 11, 40, 70, 75, 75], ("CHARLESTON SC", 64): [0, 0, 0, 1, 4, 5, 5]}
PRODUCT = text_product(ROWS, ISSUED, 7)

tables = st.dictionaries(
    st.tuples(st.sampled_from(["ST MARKS FL", "GFMX 280N 930W", "WILMINGTON NC", "X"]), st.sampled_from([34, 50, 64])),
    st.lists(st.integers(0, 99), min_size=7, max_size=7).map(sorted),
)
cycles = st.integers(0, 30_000).map(lambda n: datetime(2006, 1, 1, tzinfo=UTC) + 6 * n * HOUR)


def rows_of(advisory):
    return {
        (place, threshold): values.tolist()
        for place, table in zip(advisory.places, advisory.percent, strict=True)
        for threshold, values in zip((34, 50, 64), table, strict=True)
        if values[0] >= 0
    }


def only(text):
    products = parse_text(text, "file")
    assert not products.remarks.unreadable
    (advisory,) = products.advisories
    return advisory


@given(tables, cycles, st.sampled_from([str, archive_page, rss_feed, str.lower]))
def test_any_table_reads_back_in_any_wrapping(rows, cycle, wrap):
    advisory = only(wrap(text_product(rows, cycle + 3 * HOUR)))
    assert (rows_of(advisory), advisory.cycle, advisory.published_at) == (rows, cycle, cycle + 3 * HOUR)


@given(st.integers(0, len(PRODUCT) - 3))
def test_a_product_cut_anywhere_is_never_read_as_a_smaller_one(length):
    try:
        products = parse_text(PRODUCT[:length], "file")
    except InputError:
        return
    assert products.remarks.unreadable and not products.advisories


@given(st.integers(0, len(PRODUCT)), st.text(max_size=6))
def test_noise_is_refused_or_read_but_never_crashes(at, noise):
    try:
        products = parse_text(PRODUCT[:at] + noise + PRODUCT[at + 1 :], "file")
    except InputError:
        return
    assert products.advisories or products.remarks.unreadable
    assert all(0 <= a.probability.min(initial=0) <= a.probability.max(initial=0) <= 1 for a in products.advisories)


def test_a_row_as_nhc_prints_it():
    line = "NEW BERN NC    34  X   2( 2)  13(15)  30(45)  20(65)   X(65)   1(66)\n$$"
    assert rows_of(only(text_product({}, ISSUED).replace("$$", line))) == {
        ("NEW BERN NC", 34): [0, 2, 15, 45, 65, 65, 66]
    }


def test_a_special_advisory_counts_from_the_cycle_that_it_states():
    issued, cycle = datetime(2025, 1, 1, 1, 30, tzinfo=UTC), datetime(2024, 12, 31, 18, tzinfo=UTC)
    advisory = only(text_product(ROWS, issued, "1A", cycle=cycle, kind="SPECIAL "))
    assert (advisory.name, advisory.number, advisory.cycle, advisory.published_at) == ("Quill", "1A", cycle, issued)


@pytest.mark.parametrize("suffix", ["...CORRECTED", "...RESENT", "\n...CORRECTED"])
def test_a_reissue_is_known_only_from_when_it_was_sent(suffix):
    issued = datetime(2024, 9, 30, 21, tzinfo=UTC)
    advisory = only(text_product(ROWS, issued, suffix=suffix, sent=issued + 4 * HOUR))
    assert (advisory.is_correction, advisory.published_at) == (True, datetime(2024, 10, 1, 1, tzinfo=UTC))


def test_one_damaged_storm_in_a_feed_leaves_the_others():
    damaged = text_product(ROWS, ISSUED, 3, "AL312024", "REED").replace("29(40)", "29(4")
    products = parse_text(rss_feed(damaged, PRODUCT), "feed")
    assert [advisory.storm for advisory in products.advisories] == ["AL302024"]
    (bad,) = products.remarks.unreadable
    assert (bad.storm, bad.serial) == ("AL312024", 3) and "CHARLESTON SC" in bad.message


def test_falling_values_are_refused():
    (bad,) = parse_text(PRODUCT.replace("29(40)", "29( 4)"), "file").remarks.unreadable
    assert "fall" in bad.message


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_product_saved_on_windows(tmp_path, encoding):
    (tmp_path / "saved.txt").write_bytes(PRODUCT.replace("\n", "\r\n").encode(encoding))
    assert rows_of(read_products([tmp_path]).advisories[0]) == ROWS


def test_all_real_products_parse(data):
    files = list((data / "nhc-text").rglob("*.txt"))
    assert len(files) == 949
    for file in files:
        text = file.read_text(errors="replace")
        advisory = only(text)
        assert advisory.storm == file.parent.name.upper()
        printed = [line for line in text.splitlines() if line[14:18] in (" 34 ", " 50 ", " 64 ") and "(" in line[20:26]]
        assert len(rows_of(advisory)) == len({line[:18] for line in printed}), file
        assert 0 < (advisory.published_at - advisory.cycle) / HOUR < 13


def test_ian_and_the_real_feeds(data):
    ian = {advisory.number: advisory for advisory in read_products([data / "nhc-text" / "al092022"]).advisories}
    assert rows_of(ian["26"])["CHARLOTTE NC", 34] == [0, 0, 1, 19, 32, 32, 32]
    assert "20" not in ian and ian["21"].published_at - ian["21"].cycle != 3 * HOUR
    feeds = read_products([data / "nhc-feeds"])
    assert len({advisory.storm for advisory in feeds.advisories}) > 1
    assert rows_of(next(a for a in feeds.advisories if a.name == "Ian")) == rows_of(ian["27"])
    assert [(storm.storm, storm.serial) for storm in feeds.remarks.active] == [("AL122022", 1)]
