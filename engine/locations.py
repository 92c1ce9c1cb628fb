"""Where the samples, the Stan programs and the pins are, in a wheel or in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_ROOT = _PACKAGE / "_bundled" if (_PACKAGE / "_bundled").is_dir() else _PACKAGE.parent

DATA = _ROOT / "data"
STAN = _ROOT / "stan"
REQUIREMENTS = _ROOT / "requirements"
