"""An agency's own list of open shelters and their occupancy."""

__all__: list[str] = []
