"""The states and territories, by code, FIPS code and name."""

import re

# fmt: off
US_STATES = {
    "AL": ("01", "Alabama"), "AK": ("02", "Alaska"), "AZ": ("04", "Arizona"), "AR": ("05", "Arkansas"),
    "CA": ("06", "California"), "CO": ("08", "Colorado"), "CT": ("09", "Connecticut"), "DE": ("10", "Delaware"),
    "DC": ("11", "District of Columbia"), "FL": ("12", "Florida"), "GA": ("13", "Georgia"), "HI": ("15", "Hawaii"),
    "ID": ("16", "Idaho"), "IL": ("17", "Illinois"), "IN": ("18", "Indiana"), "IA": ("19", "Iowa"),
    "KS": ("20", "Kansas"), "KY": ("21", "Kentucky"), "LA": ("22", "Louisiana"), "ME": ("23", "Maine"),
    "MD": ("24", "Maryland"), "MA": ("25", "Massachusetts"), "MI": ("26", "Michigan"), "MN": ("27", "Minnesota"),
    "MS": ("28", "Mississippi"), "MO": ("29", "Missouri"), "MT": ("30", "Montana"), "NE": ("31", "Nebraska"),
    "NV": ("32", "Nevada"), "NH": ("33", "New Hampshire"), "NJ": ("34", "New Jersey"), "NM": ("35", "New Mexico"),
    "NY": ("36", "New York"), "NC": ("37", "North Carolina"), "ND": ("38", "North Dakota"), "OH": ("39", "Ohio"),
    "OK": ("40", "Oklahoma"), "OR": ("41", "Oregon"), "PA": ("42", "Pennsylvania"), "RI": ("44", "Rhode Island"),
    "SC": ("45", "South Carolina"), "SD": ("46", "South Dakota"), "TN": ("47", "Tennessee"), "TX": ("48", "Texas"),
    "UT": ("49", "Utah"), "VT": ("50", "Vermont"), "VA": ("51", "Virginia"), "WA": ("53", "Washington"),
    "WV": ("54", "West Virginia"), "WI": ("55", "Wisconsin"), "WY": ("56", "Wyoming"),
    "AS": ("60", "American Samoa"), "GU": ("66", "Guam"), "MP": ("69", "Northern Mariana Islands"),
    "PR": ("72", "Puerto Rico"), "VI": ("78", "Virgin Islands"),
}
# fmt: on

CODE_BY_FIPS = {fips: code for code, (fips, _) in US_STATES.items()}


def _letters(text: str) -> str:
    return re.sub(r"[\W_]", "", text.casefold())


_CODE_BY_SPELLING = {
    **{_letters(code): code for code in US_STATES},
    **{_letters(name): code for code, (_, name) in US_STATES.items()},
    "washingtondc": "DC",
    "usvirginislands": "VI",
    "fla": "FL",
    "ncarolina": "NC",
    "scarolina": "SC",
}


def state_code(text: str) -> str | None:
    """The postal code of a state given by code or name, in any case and spacing."""
    return _CODE_BY_SPELLING.get(_letters(text))


def state_in(cell: str) -> str | None:
    """The same for a column of states, where a number is a FIPS code."""
    return state_code(cell) or CODE_BY_FIPS.get(cell.zfill(2))


def state_name(code: str) -> str:
    return US_STATES[code][1]
