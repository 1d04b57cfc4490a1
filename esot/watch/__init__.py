"""The season watch: what a pass must do, what is news, who is owed it, and sending it."""

__all__: list[str] = []
