"""Holds the GPU's kernels of degrees 0 to 8 to no spills and no stack, as this build has them."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "perf"))
from gpu_model import assemble, kept_ptx  # noqa: E402

if not kept_ptx("double", False, 80):
    sys.exit(77)  # the build is only for later cards
faults = []
for precision in ("double", "single"):
    for architecture in (80, 90):
        for levelled in (False, True):
            kernels = assemble(precision, levelled, architecture)
            assert len(kernels) == (33 if levelled else 19), kernels
            faults += [
                f"{precision}, sm_{architecture}, {levelled=}, {name}: {kernel}"
                for name, kernel in kernels.items()
                if kernel.spills or kernel.stack
            ]
sys.exit("\n".join(faults) or None)
