"""Flooding rain and storm surge, whichever source tells of them."""

__all__: list[str] = []
