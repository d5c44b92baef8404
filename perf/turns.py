"""Simulations that take short turns in one process.

The speed of a shared machine changes from second to second. The ratio of two runs is then
uncertain by tens of percent. The median ratio of turns of a few milliseconds is uncertain by about
5%, which is what the placement of the arrays in memory can change.
"""

import ctypes
import json
from collections import deque
from collections.abc import Mapping
from pathlib import Path
from statistics import median

from common import BUILD, require


class Options(ctypes.Structure):
    """As dualcell_options."""

    _fields_ = (
        ("backend", ctypes.c_char_p),
        ("instruction_set", ctypes.c_char_p),
        ("threads", ctypes.c_int),
        ("device", ctypes.c_int),
        ("depth", ctypes.c_int),
        ("pin_threads", ctypes.c_bool),
        ("callbacks", ctypes.c_void_p * 4),
    )


class Entrant:
    """A case on the CPU. It uses only the calls of release 1.0, so any build will do.

    Its copies take turns, so that no one placement in memory decides.
    """

    def __init__(
        self,
        case: Path,
        sets: Mapping[str, object],
        threads: int = 1,
        build: Path = BUILD,
        copies: int = 1,
    ) -> None:
        self.library = ctypes.CDLL(str(build.resolve() / "libdualcell.so"))
        self.simulations = deque(ctypes.c_void_p() for _ in range(copies))
        description = ctypes.c_void_p()
        self.call("case_read", bytes(case), ctypes.byref(description))
        for key, value in sets.items():
            self.call("case_set", description, f"{key}={json.dumps(value)}".encode())
        options = Options(b"cpu", None, threads)
        for simulation in self.simulations:
            self.call("create", description, ctypes.byref(options), ctypes.byref(simulation))
        self.library.dualcell_case_free(description)

    def __del__(self) -> None:
        for simulation in self.simulations:
            self.library.dualcell_free(simulation)

    def call(self, name: str, *arguments: object) -> None:
        error = ctypes.create_string_buffer(4096)
        failed = getattr(self.library, f"dualcell_{name}")(*arguments, error)
        require(not failed, f"dualcell_{name} succeeds: {error.value.decode()}")

    def rate(self, steps: int) -> float:
        """In DoFs and steps a second."""
        rate = ctypes.c_double()
        self.simulations.rotate()
        self.call("bench", self.simulations[0], steps, 1, ctypes.byref(rate))
        return rate.value


def cost_ratio(entrant: Entrant, baseline: Entrant, steps: int, rounds: int) -> float:
    """The time of a DoF's step, over the baseline's."""
    return median(baseline.rate(steps) / entrant.rate(steps) for _ in range(rounds))
