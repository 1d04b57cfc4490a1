"""What is new to one recipient, in words. Each change is given against what that recipient was last told."""

from collections.abc import Callable, Sequence

from esot.advice.orders.falls import present_reason
from esot.advice.results import Briefing
from esot.english import count, listed, sentences
from esot.geography.counties import load_state
from esot.nhc.warnings import KINDS
from esot.reports.briefing.text.order_sentences import places
from esot.reports.briefing.text.warning_sentences import warning_name
from esot.watch.news import EMERGENCIES, Move, News
from esot.watch.standing import Footing

CLOSES_NOTHING = "Keep open any shelter that has people in it"

_MOST_NAMED = 3
_MOST_BUILDINGS = 8


def order_change(news: News, is_in_lead: bool = False) -> str:
    """How a region's order stands beside the last that the recipient had. Empty if there was none, and is none.

    With ``is_in_lead``, the alert's first line has given the sizes.
    """
    told, advised = news.heard.places, news.region.advised_places
    match news.move:
        case Move.RISE if not told:
            return "This order is new."
        case Move.RISE:
            return sentences(
                "" if is_in_lead else f"Up from {places(told)} in all to {count(advised)}.", _buildings_changed(news)
            )
        case Move.FALL:
            return sentences("" if is_in_lead else f"The order {_fall(news)}.", _buildings_changed(news))
        case Move.SWAP:
            total = f"That makes {places(advised)} in all, in place of {count(told)}." if advised != told else ""
            return sentences("Only the buildings have changed.", _buildings_changed(news), total)
    if told and news.is_held:
        return "Same order as before: keep to it, though the briefing shows fewer places."
    return "Same order as before." if told else ""


def _fall(news: News) -> str:
    """Like 'is down from 900 places in all to 400, because the forecast has eased'."""
    region = news.region
    if region.places_to_open:
        fall = f"is down from {places(news.heard.places)} in all to {count(region.advised_places)}"
    elif region.open_places:
        fall = f"for {places(news.heard.places)} in all is cut to the {count(region.open_places)} that are open"
    else:
        fall = f"to open {places(news.heard.places)} has ended"
    return f"{fall}, because {_fall_reason(news)}"


def _fall_reason(news: News) -> str:
    """A briefing's reason is against the advisory before, which need not be where the recipient's order came from."""
    region, standing = news.region, news.standing
    if region.fall_reason and not news.is_same_forecast:
        return region.fall_reason
    if news.withdrawn:
        return f"{listed(news.withdrawn, _MOST_NAMED)} cannot be used"
    if news.heard.flood_cause and region.flood_cause != news.heard.flood_cause:
        return "the flood threat has eased"
    if region.has_passed:
        return present_reason(region)
    if standing.footing is Footing.ENDED:
        return "NHC has ended its wind forecasts"
    if not news.is_same_forecast:
        return standing.fall_reasons.get(region.region) or present_reason(region)
    if region.people_counted is not None:
        return "fewer people have come than were expected"
    return "the track, the warnings, the plan or a setting has changed"


def _buildings_changed(news: News) -> str:
    spare = [name for name in news.dropped if name not in news.withdrawn]
    groups = {
        "Do not use": news.withdrawn,
        "Not needed, unless already open": spare,
        "Added": news.added if news.heard.shelters else [],
    }
    return " ".join(f"{label}: {listed(names, _MOST_BUILDINGS)}." for label, names in groups.items() if names)


def other_moves(news: Sequence[News]) -> list[str]:
    """The falls and the swaps, in brief. Like all the leading sentences here, they have no full stop."""
    falls = [each for each in news if each.move is Move.FALL]
    swaps = [each for each in news if each.move is Move.SWAP]
    found = []
    if len(falls) == 1:
        found.append(f"{falls[0].region.title}: the order {_fall(falls[0])}")
    elif falls:
        reason, *others = dict.fromkeys(map(_fall_reason, falls))
        found.append(f"Lower orders in {_titles(falls)}" + ("" if others else f", because {reason}"))
    if any(each.dropped != each.withdrawn or not each.withdrawn for each in falls):
        found.append(CLOSES_NOTHING)
    if swaps:
        found.append(f"Other buildings in {_titles(swaps)}")
    return found


def tally(news: Sequence[News]) -> str:
    """Like 'Since your last alert: new in Bay; up in Lee and Polk. Other orders are the same.'"""
    tests: dict[str, Callable[[News], object]] = {
        "new in": lambda each: each.move is Move.RISE and not each.heard.places,
        "up in": lambda each: each.move is Move.RISE and each.heard.places,
        "down in": lambda each: each.move is Move.FALL,
        "other buildings in": lambda each: each.move is Move.SWAP,
    }
    groups = {label: list(filter(test, news)) for label, test in tests.items()}
    moves = "; ".join(f"{label} {_titles(group)}" for label, group in groups.items() if group)
    if not any(each.heard.places for each in news):
        return ""
    if not moves:
        return "No order has changed since your last alert."
    is_any_same = any(each.heard.places and not each.move for each in news)
    return sentences(f"Orders since your last alert: {moves}.", "The others are the same." if is_any_same else "")


def emergencies(news: Sequence[News], briefing: Briefing) -> list[str]:
    """Like 'Flash flood emergency in Buncombe'. They name counties, since a region may have many."""
    state = load_state(briefing.state)
    new = [each.split() for region in news for each in region.emergencies]
    found = []
    for kind in EMERGENCIES:
        counties = state.positions(tuple(fips for its_kind, fips in new if its_kind == kind))
        if counties:
            names = listed([state.names[county] for county in counties], _MOST_NAMED)
            found.append(f"{warning_name(kind).capitalize()} in {names}")
    return found


def new_warnings(news: Sequence[News]) -> list[str]:
    warned = {kind: [each for each in news if kind in each.warnings] for kind in KINDS}
    return [f"New {warning_name(kind)}: {_titles(regions)}" for kind, regions in warned.items() if regions]


def other_dangers(news: Sequence[News]) -> list[str]:
    """What no order tells of: unsafe buildings, and full shelters and flood threats that raise none."""
    exposed = [name for each in news for name in each.exposed]
    unmoved = [each for each in news if each.move is not Move.RISE]
    filled = [each for each in unmoved if each.has_filled]
    flooded = [each for each in unmoved if each.has_new_floor and not each.emergencies]
    found = [f"Move people inland from {listed(exposed, _MOST_NAMED)}, which may flood"] if exposed else []
    if filled:
        found.append(f"More people than places in {_titles(filled)}")
    if len(flooded) == 1:
        found.append(f"New flood threat: {flooded[0].region.flood_cause}")
    elif flooded:
        found.append(f"New flood threat in {_titles(flooded)}")
    return found


def _titles(news: Sequence[News]) -> str:
    return listed([each.region.title for each in news], _MOST_NAMED)
