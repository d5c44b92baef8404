"""The cost of a step about an axis, over that of a step in the plane on curved triangles."""

import json

from common import OUTPUT, dualcell, in_turns

BOX = {"geometry": {"box": [[0, 0], [2, 1]]}, "degree": 4, "time": {"end": 1}}
OPEN = {"boundaries": {"left": "pml", "right": "pml", "top": "pml"}, "pml": {"thickness": 0.3}}
# A formula gives each triangle a metric at every node, as a curved one has.
BODIES = {
    "curved": {"physics": "acoustic", "materials": {"default": {"density": "1 + 1e-9*x"}}},
    "sound, m = 0": {"physics": "acoustic", "revolve": {"m": 0}},
    "light": {"physics": "maxwell-hz", "revolve": {"m": 0}},
    "sound, m = 3": {"physics": "acoustic", "revolve": {"m": 3}},
}


def compare(size: float, more: dict[str, object]) -> None:
    OUTPUT.mkdir(parents=True, exist_ok=True)
    (path := OUTPUT / "revolution.yaml").write_text(
        json.dumps(BOX | more | {"mesh": {"size": size}})
    )
    options = "--threads=1", "--steps=8", f"--repeat={round(200 * size)}"
    jobs = {
        name: lambda b=body: dualcell("bench", path, b, *options) for name, body in BODIES.items()
    }
    runs = in_turns(jobs, 3)
    rates = {name: max(run["dofs_per_second"] for run in own) for name, own in runs.items()}
    curved, first = rates.pop("curved"), runs["curved"][0]
    ratios = ", ".join(f"{name}: {curved / rate:.2f}" for name, rate in rates.items())
    print(f"{first['triangles']} + {first['layer_triangles']} triangles: {ratios}")


if __name__ == "__main__":
    compare(0.1, {})
    compare(0.025, {})
    compare(0.1, OPEN)
