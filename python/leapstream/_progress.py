"""A progress bar on standard error."""

import sys

_WIDTH = 30


class Bar:
    def __init__(self, noun: str) -> None:
        self.noun, self.line = noun, ""

    def __call__(self, done: int, total: int) -> None:
        filled = "#" * (_WIDTH * done // total)
        self.line = f"[{filled:{_WIDTH}}] {done:,} of {total:,} {self.noun}"
        print(f"\r{self.line}", end="", file=sys.stderr, flush=True)

    def end(self, last_words: str = "") -> None:
        """Ends the bar's line, or writes these words over it."""
        over = f"\r{last_words:{len(self.line)}}" if last_words else ""
        if self.line or last_words:
            print(over, file=sys.stderr)
        self.line = ""
