"""A command as text that this computer's shell reads back word for word."""

import os
import re
import shlex
from collections.abc import Sequence


def command_line(words: Sequence[str]) -> str:
    return for_cmd(words) if os.name == "nt" else shlex.join(words)


def for_cmd(words: Sequence[str]) -> str:
    """cmd.exe acts on `>`, `&`, `|` and `^` outside double quotes, and on `%NAME%` inside too."""
    paired = "".join(words).count("%") > 1
    return " ".join(
        "^%".join(map(_quoted, word.split("%"))) if paired else _quoted(word) for word in words
    )


def _quoted(text: str) -> str:
    if re.fullmatch(r"[\w.:/=+-]+", text):
        return text
    # A doubled quote keeps cmd.exe inside the quotes, which \" would not.
    escaped = re.sub(r'(\\+)("|\Z)', r"\1\1\2", text).replace('"', '""')
    return f'"{escaped}"'
