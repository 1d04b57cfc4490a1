"""Parsing: one file for each of NHC's formats."""

__all__: list[str] = []
