"""One part of perf/gpu.py as it runs: its programs, its time limit and its log."""

from __future__ import annotations

import json
import os
import shlex
import shutil
import signal
import subprocess
import time
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from common import ROOT, THREADS, Result
from gpu_kit import UNPACKED


class Missing(Exception):
    """The part cannot run here, for lack of something."""


class Failed(Exception):
    pass


def find_tool(name: str) -> str | None:
    toolkit = Path(os.environ.get("CUDA_HOME", "/usr/local/cuda"))
    return shutil.which(name) or shutil.which(name, path=toolkit / "bin")


@dataclass
class Session:
    rehearses: bool
    faults: Mapping[
        str, str
    ]  # why each of "programs", "gmsh" and "driver" is not there, if it is not
    log: Path
    limit: float
    start: float

    def need(self, *things: str) -> None:
        """In a rehearsal the emulator stands for the driver."""
        for thing in ("programs", *things):
            if self.faults.get(thing) and not (self.rehearses and thing == "driver"):
                raise Missing(self.faults[thing])

    def program(self, name: str) -> Path:
        path = UNPACKED / ("emulated" if self.rehearses else "bin") / name
        if not path.exists():
            raise Missing(f"The kit lacks {name}: make it again with ./dev kit.")
        return path

    def run(self, command: Sequence[object], **variables: str) -> str:
        """Its output, which also goes to the log. At the part's time limit it is killed."""
        words = [str(word) for word in command]
        variables |= {
            "DUALCELL_SOURCE": str(ROOT),
            "DUALCELL_PROGRAM": str(UNPACKED / "bin" / "dualcell"),
        }
        left = self.start + self.limit - time.monotonic()
        if left <= 0:
            raise Failed(f"{shlex.join(words)} came after the limit of {self.limit:g} s.")
        with subprocess.Popen(
            words,
            env=os.environ | variables,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
            start_new_session=True,
        ) as process:
            try:
                output = process.communicate(timeout=left)[0]
                fault = f"ended with status {process.returncode}" if process.returncode else ""
            except subprocess.TimeoutExpired:
                os.killpg(process.pid, signal.SIGKILL)
                output, fault = process.communicate()[0], f"reached the limit of {self.limit:g} s"
            except KeyboardInterrupt:
                os.killpg(process.pid, signal.SIGKILL)
                raise
        with self.log.open("a") as log:
            log.write(f"$ {shlex.join(words)}\n{output}{fault}\n")
        if fault:
            raise Failed(f"{shlex.join(words)} {fault}:\n{output[-1500:]}")
        return output

    def run_all(self, commands: Sequence[Sequence[object]], **variables: str) -> None:
        """Side by side. One that fails does not stop the others."""
        with ThreadPoolExecutor(THREADS) as pool:
            jobs = [pool.submit(self.run, command, **variables) for command in commands]
        faults = [str(job.exception()) for job in jobs if job.exception()]
        if faults:
            raise Failed(f"{len(faults)} of {len(jobs)} failed.\n" + "\n".join(faults))

    def measure(self, command: Sequence[object]) -> Result:
        """The JSON that it prints, with its `wall` time and whether its kernel was `tuned`."""
        start = time.monotonic()
        text = self.run(command)
        result: Result = json.JSONDecoder().raw_decode(text, ("\n" + text).rindex("\n{"))[0]
        return result | {"wall": time.monotonic() - start, "tuned": "general kernel" not in text}
