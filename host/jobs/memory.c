#include "memory.h"

#include "discrete/plane/plane.h"
#include "system.h"

#include <math.h>

// A levelled engine looks ahead, on two more copies of its state, to show the vector.
static bool shows_views(const dc_case *c) {
  return ((c->output.every > 0 || c->output.time_count) && (c->output.vtu || c->output.png)) ||
         dc_gives_field(c->model.physics, c->exact, DC_VECTOR) ||
         dc_gives_field(c->model.physics, c->experiment.initial, DC_VECTOR);
}

double dc_straight_bytes(const dc_model *model, const dc_hardware *h, dc_zone zone) {
  dc_domain lone = {.count = 1, .triangles = &(dc_triangle){.bend = -1, .zone = (uint8_t)zone}};
  dc_basis basis;
  dc_basis_init(&basis, model->degree);
  return dc_part_count(model) * dc_plane.unknowns.bytes(&lone, &basis, 0, h, false);
}

double dc_team_memory(const dc_team *team) {
  return dc_available_memory() * team->place.size / team->place.local_size;
}

static bool refuse_solid(const dc_problem *problem, const dc_hardware *h, double bytes,
                         double available, dc_error *error) {
  bool single_fits = h->precision == DC_DOUBLE && bytes / 2 < available;
  return dc_refuse(error,
                   "%s: %.3g unknowns need %.3g GB of memory, and %.3g GB is available. About %.2g "
                   "would fit: %sadd a mirror under 'symmetry', raise 'accuracy', or "
                   "make mesh.size and mesh.z_size %.2g times as large",
                   problem->source, dc_dofs(problem), bytes / 1e9, available / 1e9,
                   dc_dofs(problem) * available / bytes,
                   single_fits ? "use 'precision: single', " : "", 1.05 * cbrt(bytes / available));
}

bool dc_check_memory(const dc_case *c, const dc_problem *problem, const dc_hardware *h,
                     double *bytes, dc_error *error) {
  enum { PROGRAM = 40000000, MPI_LIBRARY = 20000000 };
  const dc_domain *domain = dc_solved_domain(problem);
  bool views = shows_views(c);
  *bytes = (double)h->team->place.size * (PROGRAM + (h->team->module ? MPI_LIBRARY : 0));
  for (int32_t t = 0; t < domain->count; t++)
    *bytes += problem->parts *
              problem->discretisation->unknowns.bytes(domain, &problem->basis, t, h, views);
  double available = dc_team_memory(h->team);
  if (domain->layers && *bytes > available)
    return dc_team_agree(h->team, refuse_solid(problem, h, *bytes, available, error), error);
  bool ok =
      *bytes <= available ||
      dc_refuse(error,
                "%s: %d triangles of degree %d need %.3g GB of memory, and %.3g GB is "
                "available: raise mesh.size, lower the degree, or use single precision",
                c->model.source, domain->count, c->model.degree, *bytes / 1e9, available / 1e9);
  return dc_team_agree(h->team, ok, error);
}
