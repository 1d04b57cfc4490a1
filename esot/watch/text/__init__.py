"""The words of alerts, in plain text."""

__all__: list[str] = []
