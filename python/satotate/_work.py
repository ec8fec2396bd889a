"""The resources of a long call, and its progress bar."""

from __future__ import annotations

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, NoReturn

from . import _native
from ._numbers import Whole, optional_text

if TYPE_CHECKING:
    from tqdm import tqdm

# A call that ends sooner shows no bar.
_DELAY_SECONDS = 1.0
_BAR = "{percentage:3.0f}%|{bar}| {elapsed} so far, about {remaining} left"


def _is_watched() -> bool:
    """Whether messages go to a terminal or a notebook."""
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


def _new_bar(started: float) -> tqdm[NoReturn]:
    from tqdm import tqdm

    # By default tqdm starts a thread and fixes the start method of multiprocessing.
    kind = type("Bar", (tqdm,), {"monitor_interval": 0, "_lock": threading.RLock()})
    bar: tqdm[NoReturn] = kind(total=1.0, bar_format=_BAR, leave=False, smoothing=0, miniters=0)
    bar.start_t = started
    return bar


class Display:
    """Shows what the native code tells of its progress."""

    def __init__(self, has_bar: bool) -> None:
        self._has_bar = has_bar
        self._started = time.time()
        self._bar: tqdm[NoReturn] | None = None

    def update(self, share: float, notes: list[str]) -> None:
        """Say that this share is done, and print the notes."""
        if notes and self._bar is not None:
            self._bar.clear()
        for note in notes:
            print(note, file=sys.stderr)
        if self._has_bar and time.time() - self._started >= _DELAY_SECONDS:
            if self._bar is None:
                self._bar = _new_bar(self._started)
            self._bar.update(min(max(share, 0.0), 1.0) - self._bar.n)

    def close(self) -> None:
        """Take the bar away."""
        if self._bar is not None:
            self._bar.close()


@contextmanager
def work(
    threads: Whole | None = None, memory: Whole | None = None, progress: bool | None = None
) -> Iterator[_native.Work]:
    """The object that a long native call takes."""
    display = Display(_is_watched() if progress is None else progress)
    try:
        yield _native.Work(optional_text(threads), optional_text(memory), display)
    finally:
        display.close()
