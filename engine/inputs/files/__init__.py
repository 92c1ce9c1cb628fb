"""Archives, encodings and formats become a table of text."""

__all__: list[str] = []
