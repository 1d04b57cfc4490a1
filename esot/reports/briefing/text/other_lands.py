"""Tells which sentences of NHC speak only of other lands, like floods in Cuba days before a storm nears Florida."""

import re

from esot.geography.counties import STATES
from esot.geography.states import state_name

_OTHER_LANDS = (
    "Antilles", "Aruba", "Azores", "Bahamas", "Barbados", "Belize", "Bermuda", "Canada", "Cayman", "Central America",
    "Colombia", "Costa Rica", "Cuba", "Dominica", "El Salvador", "Guatemala", "Haiti", "Hispaniola", "Honduras",
    "Jamaica", "Leeward", "(?<!Gulf of )(?<!New )Mexico", "Newfoundland", "Nicaragua", "Nova Scotia", "Panama",
    "Puerto Rico", "Turks", "Venezuela", "Virgin Islands", "Windward", "Yucatan",
)  # fmt: skip
# Any doubt keeps a sentence, so these match widely.
_PARTS_OF_THE_COAST = (
    "United States", r"U\.S\.(?! Virgin)", r"US\b(?! Virgin)", "Appalach", "Carolina", "East Coast", "Gulf Coast",
    "Keys", "Mid-Atlantic", "New England", r"the Northeast\b", r"the Southeast\b", "Elsewhere",
)  # fmt: skip

_ABROAD = re.compile(rf"\b({'|'.join(_OTHER_LANDS)})", re.IGNORECASE)
_AT_HOME = re.compile(rf"\b({'|'.join([*_PARTS_OF_THE_COAST, *map(state_name, STATES)])})", re.IGNORECASE)


def is_only_abroad(sentence: str) -> bool:
    return bool(_ABROAD.search(sentence)) and not _AT_HOME.search(sentence)
