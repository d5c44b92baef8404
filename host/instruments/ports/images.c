#include "images.h"

#include "keys.h"

#include <math.h>

// The mesh has the port's curve.
static dc_box box_of(const dc_problem *problem, const dc_port *port) {
  const dc_group *curve = dc_mesh_group(&problem->mesh, &port->curve, 1, &(dc_error){0});
  dc_box box = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
  for (int32_t k = 0; k < 2 * curve->count; k++) {
    int32_t side = curve->members[k / 2];
    const double *x = problem->mesh.domain.triangles[side / 3].corner[(side + k % 2) % 3];
    for (int d = 0; d < 2; d++) {
      box.low[d] = fmin(box.low[d], x[d]);
      box.high[d] = fmax(box.high[d], x[d]);
    }
  }
  return box;
}

static bool has_image(const dc_problem *problem, const dc_ports *ports, dc_box own, int axis) {
  double twice = 2 * problem->mirrors.at[axis];
  dc_box image = own;
  image.low[axis] = twice - own.high[axis];
  image.high[axis] = twice - own.low[axis];
  for (const dc_port *other = ports->items; other < ports->items + ports->count; other++) {
    dc_box box = box_of(problem, other);
    double gap = 0, size = 0;
    for (int d = 0; d < 2; d++) {
      gap += fabs(box.low[d] - image.low[d]) + fabs(box.high[d] - image.high[d]);
      size += own.high[d] - own.low[d];
    }
    if (gap < 1e-6 * size) return true;
  }
  return false;
}

static bool check_port(const dc_problem *problem, const dc_ports *ports, const dc_port *port,
                       int axis, dc_error *error) {
  const dc_experiment *x = &problem->experiment;
  double at = problem->mirrors.at[axis];
  dc_box box = box_of(problem, port);
  if (box.low[axis] < at && at < box.high[axis]) return true;
  if (!has_image(problem, ports, box, axis))
    return dc_refuse(
        error,
        "%s: the mirror at %c = %.6g does not cut this port, so it needs its image: add "
        "that port, or remove the mirror",
        port->name.place, "xy"[axis], at);
  for (int k = 0; k < x->excitation_count; k++)
    if (dc_port_of(ports, x->excitations[k]) == port)
      return dc_refuse(
          error,
          "%s: the mirror at %c = %.6g does not cut this port, so it cannot be excited: "
          "list others under 'excite', or remove the mirror",
          port->name.place, "xy"[axis], at);
  return true;
}

bool dc_check_port_images(const dc_problem *problem, const dc_ports *ports, dc_error *error) {
  if (!problem->mirrors.place) return true;
  for (const dc_port *port = ports->items; port < ports->items + ports->count; port++)
    if (!dc_mesh_group(&problem->mesh, &port->curve, 1, error)) return false;
  for (int k = 0; k < 2 * ports->count; k++)
    if (problem->mirrors.walls[k % 2] &&
        !check_port(problem, ports, &ports->items[k / 2], k % 2, error))
      return false;
  return true;
}
