"""What was advised, what was opened and who came, once a storm is over."""

__all__: list[str] = []
