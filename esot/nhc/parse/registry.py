"""The formats that are read. A new one is a module with a ``FORMAT``, and a line here."""

from esot.nhc.parse import active, feed, five_day, gis, history, surge, text, track_table

# The first to recognise a file reads it. GIS takes any archive that is left, and a feed holds text products.
FORMATS = (
    five_day.FORMAT,
    gis.FORMAT,
    surge.FORMAT,
    track_table.FORMAT,
    active.FORMAT,
    feed.FORMAT,
    text.FORMAT,
    history.FORMAT,
)
