"""One line of progress on standard error, for work done before rich is installed."""

import shutil
import sys


class ProgressLine:
    """A terminal sees the line rewritten at each step. A log gets the title, once."""

    def __init__(self, title: str) -> None:
        self._title, self._shown, self._live = title, "", sys.stderr.isatty()

    def __enter__(self) -> "ProgressLine":
        if not self._live:
            print(f"{self._title}.", file=sys.stderr, flush=True)
        self.step("starting")
        return self

    def __exit__(self, *_: object) -> None:
        self._show("")

    def step(self, text: str) -> None:
        self._show(f"{self._title}: {text}")

    def say(self, sentence: str) -> None:
        """A sentence that stays, above the line."""
        shown = self._shown
        self._show("")
        print(sentence, file=sys.stderr, flush=True)
        self._show(shown)

    def _show(self, text: str) -> None:
        if self._live:
            text = text[: shutil.get_terminal_size().columns - 1]
            print(f"\r{' ' * len(self._shown)}\r{text}", end="", file=sys.stderr, flush=True)
            self._shown = text
