"""No contact's name or number comes out of a plan, wherever it was typed."""

import pytest

from esot import InputError
from tests.support import shelter_lists as lists
from tests.support.plans import shelters
from tests.support.shelter_lists import CONTACT, PHONE

HEADER = ["Region", "Shelter", "County", "State", "Class", "Capacity", "Demand", "Status", "Contact", "Phone", "Notes"]
HEADER += ["Address", "City", "Shelter ID", "Campus", "Evacuation zone", "Pets"]
DETAILS = ["1 Main St", "Conway", None, None, "B", "No"]
ROW = ["Coast", "Pine High", "Horry", "SC", 1, 1500, 5200, "Active", CONTACT, PHONE, None, *DETAILS]
OTHER = ["Coast", "Oak Middle", "Marion", "SC", 1, 600, 350, "Active", None, None, None, *DETAILS]
SECRETS = [CONTACT, PHONE, "8435550142", "(843) 555 0142", f"Call {CONTACT} at {PHONE}", f"{CONTACT}, {PHONE}"]


def assert_private(load, content, **flags):
    try:
        shown = repr(load(content, **flags))
    except InputError as error:
        shown = str(error)
    for part in ("jolene", "quackenbush", "0142", "0,142"):
        assert part not in shown.casefold()


@pytest.mark.parametrize("secret", SECRETS)
def test_a_contact_in_any_cell(load, secret):
    for at in range(len(HEADER)):
        lone = [None] * at + [secret]
        for rows in (
            [HEADER, ROW, [*OTHER[:at], secret, *OTHER[at + 1 :]]],
            [lone, HEADER, ROW, lone],
            [["County:", "Horry", *lone], HEADER, ROW],
        ):
            assert_private(load, lists.as_csv(rows))
    assert_private(load, lists.as_csv([["County", secret], ["Horry", None]]))
    assert_private(load, lists.as_csv([[*HEADER, secret], [*ROW, None]]))
    assert_private(load, lists.as_xlsx([HEADER, ROW], **{secret[:30]: [[secret, secret]]}))


@pytest.mark.parametrize("shift", range(1, len(ROW)))
def test_a_row_whose_cells_have_slipped(load, shift):
    for row in (ROW[shift:] + ROW[:shift], [None] * shift + ROW, ROW[:1] + ROW[shift:]):
        assert_private(load, lists.as_csv([HEADER, OTHER, row]))


@pytest.mark.parametrize("aside", [f" (call {CONTACT})", f" - {CONTACT} {PHONE}", f" ({PHONE})", f", POC: {CONTACT}"])
def test_a_contact_after_a_name_is_cut_off(load, aside):
    plan = load(lists.as_csv([["Shelter", "County", "Capacity"], [f"Pine High{aside}", "Horry", 5]]))
    assert shelters(plan)[0].name == "Pine High"


@pytest.mark.parametrize("name", [f"Pine High - {CONTACT}", f"Pine High ({CONTACT})", f"Pine High / {CONTACT.upper()}"])
def test_a_known_contact_is_cut_off_with_nothing_to_mark_it(load, name):
    plan = load(lists.as_csv([["Shelter", "County", "Capacity", "Manager"], [name, "Horry", 5, CONTACT]]))
    assert shelters(plan)[0].name == "Pine High"


@pytest.mark.parametrize(
    "flags",
    [
        {"columns": {"name": "Contact"}},
        {"columns": {"capacity": "Phone"}},
        {"columns": {"address": "Phone"}},
        {"columns": {"county": "Contact"}},
        {"where": {"Contact": CONTACT}},
        {"where": {"Contact": "Jolen Quackenbus"}},
    ],
)
def test_no_flag_draws_a_contact_out(load, flags):
    assert_private(load, lists.as_csv([HEADER, ROW, OTHER]), **flags)


def test_a_name_beside_a_shelter_is_a_contacts(load):
    assert_private(load, f"Name,Phone,Shelter,County,Capacity\n{CONTACT},{PHONE},Pine High,Horry,5\n")
    assert_private(load, f"School,Name,Phone,County,Capacity\nPine High,{CONTACT},{PHONE},Horry,5\n")
