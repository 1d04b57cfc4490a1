"""The National Weather Service's alerts: fetching them, reading them, and telling whose they are."""

__all__: list[str] = []
