"""Getting a message to a recipient's service, without showing its address."""

__all__: list[str] = []
