"""A briefing's sentences, which the page, the terminal and alerts share."""

__all__: list[str] = []
