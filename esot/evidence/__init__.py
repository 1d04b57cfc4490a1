"""What really happened in past storms: head counts and evacuation orders, set beside the forecasts."""

__all__: list[str] = []
