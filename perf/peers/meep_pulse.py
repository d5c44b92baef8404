"""The pulse of cases/pulse.yaml in Meep. Takes the resolution, the end and the points."""

import json
import math
import sys
import time

import meep

meep.verbosity(0)
simulation = meep.Simulation(cell_size=meep.Vector3(1, 1), resolution=int(sys.argv[1]), Courant=0.7)
simulation.init_sim()
simulation.initialize_field(meep.Dz, lambda p: complex(math.exp(-2500 * (p.x * p.x + p.y * p.y))))
start = time.perf_counter()
simulation.run(until=float(sys.argv[2]))
seconds = time.perf_counter() - start
points = [meep.Vector3(x - 0.5, y - 0.5) for x, y in json.loads(sys.argv[3])]
values = [simulation.get_field_point(meep.Ez, point).real for point in points]
# H starts as zero half a step before E, so that is when the pulse is at rest.
end = simulation.meep_time() + simulation.fields.dt / 2
print(json.dumps({"seconds": seconds, "time": end, "values": values}))
