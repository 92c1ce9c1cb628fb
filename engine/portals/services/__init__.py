"""One file for each kind of portal: which addresses are its own, and how to page through it."""

__all__: list[str] = []
