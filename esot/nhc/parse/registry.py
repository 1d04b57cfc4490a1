"""The formats that are read. A new one is a module with a ``FORMAT``, and a line here."""

from esot.nhc.parse import (
    active,
    alerts,
    feed,
    five_day,
    gis,
    history,
    kmz,
    peak_surge,
    public_advisory,
    surge,
    text,
    track_table,
)

# The first to recognise a file reads it. GIS takes any archive that is left, and a feed holds text products.
FORMATS = (
    kmz.FORMAT,
    five_day.FORMAT,
    gis.FORMAT,
    peak_surge.FORMAT,
    surge.FORMAT,
    track_table.FORMAT,
    active.FORMAT,
    alerts.FORMAT,
    feed.FORMAT,
    public_advisory.FORMAT,
    text.FORMAT,
    history.FORMAT,
)
