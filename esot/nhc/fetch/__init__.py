"""Fetching: which of NHC's files there are, and getting them whole."""

__all__: list[str] = []
