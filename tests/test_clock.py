from datetime import UTC, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from esot.clock import iso_to_utc, to_utc
from esot.errors import InputError


@pytest.mark.parametrize(
    "text",
    [
        "2018-09-12 11am EDT",
        "2018-09-12 11:00 a.m. edt",
        "2018-09-12T11:00 EDT",
        "2018/9/12 10 AM CDT",
        "Sep 12 2018 9:00 am MDT",
        "Wednesday, September 12th, 2018 at 11am Eastern time",
        "12 Sept. 2018 3pm UTC",
        "12-Sep-2018 15:00Z",
        "1100 AM AST Wed Sep 12 2018",
        "11am ET 2018-09-12",
        "2018-09-12T15:00Z",
        "2018-09-12 15:00",
        "2018-09-12 15:00 UTC",
        "2018-09-12T11:00-04:00",
        "2018091215",
    ],
)
def test_ways_to_write_one_moment(text):
    assert to_utc(text) == datetime(2018, 9, 12, 15, tzinfo=UTC)


@pytest.mark.parametrize(
    ("text", "utc"),
    [
        ("Sep 12 2018 3:30 pm CDT", "2018-09-12T20:30"),
        ("2018-09-12 12am EDT", "2018-09-12T04:00"),
        ("2018-09-12 noon EDT", "2018-09-12T16:00"),
        ("9/13/2018 11pm EDT", "2018-09-14T03:00"),
        ("2018-11-20 11am CT", "2018-11-20T17:00"),
        ("2018-11-04 1:30am EDT", "2018-11-04T05:30"),
        ("2018-11-04 1:30am EST", "2018-11-04T06:30"),
        ("2018-09-12", "2018-09-12T00:00"),
    ],
)
def test_other_moments(text, utc):
    assert to_utc(text) == datetime.fromisoformat(utc).replace(tzinfo=UTC)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("09/10/2018", "could be 2018-09-10 or 2018-10-09"),
        ("09/10/2018 11am EDT", "could be 2018-09-10 or 2018-10-09"),
        ("11am", "no date"),
        ("11am EDT", "no date"),
        ("2018-09-12 11am", "no time zone"),
        ("Sep 12 2018", "no time of day"),
        ("Sep 12 11am EDT", "no year"),
        ("9/13/18 11am EDT", "no year"),
        ("2018-09-12 3:30 EDT", "am or pm"),
        ("2018-09-12 11am EST", "showed EDT, not EST"),
        ("2018-11-04 1:30am ET", "EDT or EST"),
        ("Tue Sep 12 2018 11am EDT", "is a Wednesday"),
        ("2018-09-12 13pm EDT", "not a time"),
        ("2018-09-31 11am EDT", "not a time"),
        ("2018-09-12 11am BST", "not a time"),
        ("2018-09-12 11:00 UTC-4", "not a time"),
        ("Sep 12 2018 11:00 GMT+2", "not a time"),
        ("tomorrow", "not a time"),
        ("", "not a time"),
    ],
)
def test_a_doubtful_time_is_refused_with_the_way_to_write_it(text, cause):
    with pytest.raises(InputError, match=f"{cause}.*2018-09-11 11am EDT"):
        to_utc(text)


@given(st.lists(st.sampled_from(["2018", "-", "09", "12", "/", " ", ":", "am", "Sep", "EDT", "0", "Z", "Wed"])))
def test_any_text_is_a_time_or_is_refused(parts):
    try:
        assert to_utc("".join(parts)).tzinfo is UTC
    except InputError as error:
        assert "Write it like" in str(error)


def test_the_strict_reader_takes_no_typed_time():
    with pytest.raises(InputError, match="not a time"):
        iso_to_utc("2018-09-12 11am EDT")
