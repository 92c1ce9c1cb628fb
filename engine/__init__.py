"""All of Incident Lab's computation. It raises and returns; it never shows anything."""

from engine.errors import InputError

__version__ = "0.1.0"
__all__ = ["InputError", "__version__"]
