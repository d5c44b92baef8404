#!/usr/bin/env python3
"""What a new user waits for, in a fresh copy of the tracked files. Run `./dev setup` first."""

import resource
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from common import ROOT, run_parts, table


def cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def in_fresh_copy(command: str, preparation: str = "true") -> str:
    names = subprocess.check_output(["git", "ls-files", "-z"], cwd=ROOT, text=True).split("\0")
    with tempfile.TemporaryDirectory() as folder:
        for name in filter(None, names):
            Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, Path(folder, name))
        subprocess.run(preparation, shell=True, cwd=folder, stdout=sys.stderr, check=True)
        wall, cpu = time.perf_counter(), cpu_seconds()
        subprocess.run(command, shell=True, cwd=folder, stdout=sys.stderr, check=True)
        row = [f"`{command}`", time.perf_counter() - wall, cpu_seconds() - cpu]
    return table(["Command", "Seconds", "CPU seconds"], [row])


def first_run() -> str:
    return in_fresh_copy("./dev run cases/add-drop.yaml")


def pip() -> str:
    return in_fresh_copy("build-env/bin/pip install .", "/usr/bin/python3 -m venv build-env")


if __name__ == "__main__":
    run_parts(__doc__, [first_run, pip])
