"""Rows that no label marks for certain, and whose places are the sum of others."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from esot.plan.read.privacy import has_building_word
from esot.plan.read.rows import total_words
from esot.plan.read.rows.counties import CountyRows
from esot.plan.read.rows.entries import Entry, describe, is_building, pass_over, total_labels

_LONGEST_RUN = 200


def drop_subtotals(rows: CountyRows, entries: list[Entry]) -> None:
    by_county = defaultdict(list)
    for entry in entries:
        if entry.total:
            by_county[entry.line.county].append(entry)
    for group in by_county.values():
        _drop_in_county(rows, group)
        _query_ends(rows, [entry for entry in group if entry.total])


def _is_suspect(rows: CountyRows, entry: Entry) -> bool:
    if is_building(rows, entry.line):
        return False
    if _has_name_of_total(rows, entry):
        return True
    return not has_building_word(entry.name) and bool(total_labels(rows, entry.line))


def _has_name_of_total(rows: CountyRows, entry: Entry) -> bool:
    if "name" not in rows.layout.roles:
        return False
    return total_words.may_be_total(entry.name) or rows.find(entry.name) == entry.line.county


def _has_bare_label(rows: CountyRows, entry: Entry) -> bool:
    county = rows.state.names[entry.line.county]
    return any(total_words.is_bare_label(label, county) for label in total_labels(rows, entry.line))


def _drop_in_county(rows: CountyRows, group: list[Entry]) -> None:
    suspects = {at for at, entry in enumerate(group) if _is_suspect(rows, entry)}
    by_class: Counter[int] = Counter()
    for at, entry in enumerate(group):
        if at not in suspects:
            by_class.update(entry.places)
    sizes = [0 if at in suspects else entry.total for at, entry in enumerate(group)]
    has_one_building = len(group) - len(suspects) == 1

    for at in sorted(suspects):
        entry = group[at]
        # 'All Saints Hall' may well be as large as the one other shelter in its county.
        is_marked = _has_name_of_total(rows, entry) or _has_bare_label(rows, entry)
        if has_one_building and (has_building_word(entry.name) or not is_marked):
            continue
        is_sum = entry.total in (by_class.total(), *(by_class[number] for number in entry.places))
        above = reversed(sizes[max(at - _LONGEST_RUN, 0) : at])
        below = sizes[at + 1 : at + _LONGEST_RUN]
        if is_sum or entry.total in (_run_sum(above), _run_sum(below)):
            entry.line.is_total = True
            pass_over(rows, entry, "it is a total", f"the sum of other rows of {rows.state.names[entry.line.county]}")
        elif len(group) > 1 and _has_bare_label(rows, entry):
            doubt = "it counts, though a cell says 'total', since its places are not the sum of other rows"
            rows.notices.warn(entry.line.row, doubt, describe(rows, entry))


def _run_sum(sizes: Iterable[int]) -> int | None:
    """The places as far as the next suspect, if two buildings or more hold them."""
    run = []
    for size in sizes:
        if not size:
            break
        run.append(size)
    return sum(run) if len(run) > 1 else None


def _query_ends(rows: CountyRows, group: list[Entry]) -> None:
    """Round figures add up by chance, so a row that is only in the place of a total still counts."""
    if len(group) < 3:
        return
    everything = sum(entry.total for entry in group)
    has_one_class = len({number for entry in group for number in entry.places}) == 1
    for entry in (group[0], group[-1]):
        is_one_site = is_building(rows, entry.line) or has_building_word(entry.name)
        if has_one_class and 2 * entry.total == everything and not is_one_site:
            doubt = "it counts, though its places are the sum of its county's other rows. If it is a total, name it so"
            rows.notices.warn(entry.line.row, doubt, describe(rows, entry))
