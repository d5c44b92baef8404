"""The progress bar, and Ctrl-C."""

import contextlib
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator
from typing import Any

from tqdm.auto import tqdm


def is_watched() -> bool:
    """Whether a person would see a bar. The workers of a sweep would draw over each other."""
    is_worker = (
        threading.current_thread() is not threading.main_thread()
        or multiprocessing.parent_process() is not None
    )
    return not is_worker and ("ipykernel" in sys.modules or os.isatty(2))


class Watcher:
    def __init__(self, shown: bool | None) -> None:
        self.shown = shown
        self.interrupted = False
        self.bar: Any = None

    def report(self, step: int, last: int, _: Any) -> bool:
        if self.bar is None and (is_watched() if self.shown is None else self.shown):
            self.bar = tqdm(initial=step, unit="step", delay=0.5, leave=False)
        if self.bar is not None:
            self.bar.total = last or None
            self.bar.update(step - self.bar.n)
        return not self.interrupted

    def interrupt(self, *_: Any) -> None:
        self.interrupted = True

    @contextlib.contextmanager
    def watching(self) -> Iterator[None]:
        """ctypes would swallow a KeyboardInterrupt in a callback, so it is raised afterwards."""
        catches = (
            threading.current_thread() is threading.main_thread()
            and signal.getsignal(signal.SIGINT) is signal.default_int_handler
        )
        self.interrupted = False
        if catches:
            signal.signal(signal.SIGINT, self.interrupt)
        try:
            yield
        finally:
            if catches:
                signal.signal(signal.SIGINT, signal.default_int_handler)
            if self.bar is not None:
                self.bar.close()
                self.bar = None
            if self.interrupted:
                raise KeyboardInterrupt from None
