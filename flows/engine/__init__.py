"""What flows run on: Prefect's server and UI, and Ray."""

__all__: list[str] = []
