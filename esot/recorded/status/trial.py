"""A trial of ``record.source``, for the drill before a season. It stores nothing."""

from datetime import UTC, datetime

from esot.english import counted, sentences
from esot.errors import InputError
from esot.plan.model import ShelterPlan
from esot.recorded.status.placing import place
from esot.recorded.status.reading import Reading, read_source
from esot.settings import Settings


def try_source(settings: Settings, plan: ShelterPlan, is_offline: bool = False) -> str:
    """What the list holds, and whether it carries head counts. An error does not repeat the address."""
    if settings.record.source is None:
        raise InputError("Setting record.source is unset.")
    reading = read_source(settings.record.source.get_secret_value(), plan.state, settings.record, is_offline)
    placed = place(reading, plan, before=(), at=datetime.now(UTC))
    found = f"It lists {counted(len(placed.shelters), 'open shelter')} in {plan.state}"
    if placed.shelters:
        found += f", {sum(bool(shelter.buildings) for shelter in placed.shelters):,} matched to the plan's buildings"
    unplaced = f"{counted(len(placed.unplaced), 'row')} could not be placed." if placed.unplaced else ""
    return sentences(f"{found}.", unplaced, _on_head_counts(reading))


def _on_head_counts(reading: Reading) -> str:
    table = reading.table
    if table.has_counts:
        return "It carries head counts."
    if table.rows or table.unplaced or table.outside:
        return "It carries no head counts at present, so those may have to be typed, with `esot record --people`."
    return "It is empty, so whether it carries head counts cannot be told."
