"""Draws the progress of a long call as one line on standard error."""

import shutil
import sys
import threading
import time
from contextlib import suppress

# Seconds between two drawings. A notebook sends each one to the browser.
GAP = 0.2


def is_watched() -> bool:
    """Whether a person sees standard error: on a terminal, or in a notebook. Other threads would overwrite the line."""
    stream = sys.stderr
    if getattr(stream, "closed", True) or threading.current_thread() is not threading.main_thread():
        return False
    return stream.isatty() or type(stream).__module__.startswith("ipykernel.")


class Meter:
    def __init__(self, wanted: bool | None) -> None:
        self.is_shown = is_watched() if wanted is None else wanted
        self.width = 0
        self.next_drawing = 0.0

    def show(self, seconds: int, status: str) -> None:
        if not self.is_shown or time.monotonic() < self.next_drawing:
            return
        self.next_drawing = time.monotonic() + GAP
        # A line that wraps cannot be overwritten.
        line = f"classnum {seconds // 60}:{seconds % 60:02}  {status}"[: shutil.get_terminal_size().columns - 1]
        self.write("\r" + line.ljust(self.width))
        self.width = len(line)

    def clear(self) -> None:
        if self.width > 0:
            self.write("\r" + " " * self.width + "\r")

    @staticmethod
    def write(text: str) -> None:
        # A closed or missing stream is no reason to give up the computation.
        with suppress(AttributeError, OSError, ValueError):
            sys.stderr.write(text)
            sys.stderr.flush()
