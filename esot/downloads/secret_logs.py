"""Keeps secret addresses out of the logs."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

_QUOTE_ADDRESSES = ("apprise", "urllib3.connection", "urllib3.connectionpool", "urllib3.poolmanager")


@contextmanager
def unlogged() -> Iterator[list[str]]:
    """Meanwhile, what these libraries log goes into the list that is yielded, and to no handler."""
    said: list[str] = []

    def withhold(record: logging.LogRecord) -> bool:
        said.append(record.getMessage())
        return False

    loggers = [logging.getLogger(name) for name in _QUOTE_ADDRESSES]
    for logger in loggers:
        logger.filters.insert(0, withhold)
    try:
        yield said
    finally:
        for logger in loggers:
            logger.removeFilter(withhold)
