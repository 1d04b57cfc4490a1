"""National Hurricane Center products: reading them, fetching them and turning them into county values."""

__all__: list[str] = []
