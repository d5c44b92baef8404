"""Holds the GPU's tuned kernels to no spills and no stack. An argument is as 4, p3, passes."""

import itertools
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "perf"))
from gpu_model import assemble, kept_ptx  # noqa: E402

if not kept_ptx("double", "passes", False, 80):
    sys.exit(77)  # the build is only for later cards
faults = []
for part, precision, levelled, architecture in itertools.product(
    sys.argv[1:], ("double", "single"), (False, True), (80, 90)
):
    on_prisms = part[1:].isdigit()
    if levelled and (part == "0" or on_prisms):
        continue
    kernels = assemble(precision, part, levelled, architecture)
    assert len(kernels) == (1 if part == "passes" else 4 if levelled else 2 + on_prisms), kernels
    faults += [
        f"{part}, {precision}, sm_{architecture}, {levelled=}, {name}: {kernel}"
        for name, kernel in kernels.items()
        if kernel.spills or kernel.stack
    ]
sys.exit("\n".join(faults) or None)
