#include "memory.h"

#include "mass.h"
#include "system.h"

#include <math.h>

// A levelled engine looks ahead, on two more copies of its state, to show the vector.
static bool shows_views(const dc_case *c) {
  return ((c->output.every > 0 || c->output.time_count) && (c->output.vtu || c->output.png)) ||
         dc_gives_field(c->exact, DC_VECTOR) || dc_gives_field(c->experiment.initial, DC_VECTOR);
}

// On the hosts of all ranks together, at the peak. Without views, that is if Lanczos runs on the
// whole mesh. Every rank holds the whole mesh during the set-up.
static double triangle_bytes(const dc_model *model, bool views, const dc_hardware *h,
                             const dc_triangle *t, const dc_response *response, int level) {
  enum { MESH = 300, INDICES = 100, COEFFICIENTS = 45, REFERENCE_PER_NUMBER = 130 };
  int n = model->degree + 1, state = 0;
  for (int name = 0; name < DC_BLOCKS; name++)
    state += dc_block_size(name, n, t->medium, response);
  double passing =
      fmax(3 * dc_scalar_size(n), level * dc_scalar_size(n) + (level && views ? 2 * state : 0));
  double numbers = state + (dc_geometry_of(t) == DC_CURVED ? dc_curved_size(n) : 0) +
                   2 * dc_trace_size(n) + passing + COEFFICIENTS +
                   (dc_responds(response) ? dc_response_rows(response, n) : 0);
  size_t shape =
      (t->bend >= 0 ? sizeof(dc_bend) : 0) + (t->grading ? dc_grading_size(n) * sizeof(double) : 0);
  double part = MESH * h->team->place.size + INDICES + numbers * (int)h->precision +
                (h->type == &dc_reference_backend ? REFERENCE_PER_NUMBER * dc_layer_size(n) : 0);
  return (double)shape * h->team->place.size + dc_part_count(model) * part;
}

double dc_straight_bytes(const dc_model *model, const dc_hardware *h, dc_medium medium) {
  return triangle_bytes(model, false, h, &(dc_triangle){.bend = -1, .medium = (uint8_t)medium},
                        &(dc_response){0}, 0);
}

double dc_team_memory(const dc_team *team) {
  return dc_available_memory() * team->place.size / team->place.local_size;
}

bool dc_check_memory(const dc_case *c, const dc_problem *problem, const dc_hardware *h,
                     double *bytes, dc_error *error) {
  enum { PROGRAM = 40000000, MPI_LIBRARY = 20000000 };
  const dc_domain *domain = &problem->mesh.domain;
  bool views = shows_views(c);
  *bytes = (double)h->team->place.size * (PROGRAM + (h->team->module ? MPI_LIBRARY : 0));
  for (int32_t t = 0; t < domain->count; t++) {
    dc_response response = dc_response_of(domain, t);
    *bytes += triangle_bytes(&c->model, views, h, &domain->triangles[t], &response,
                             dc_level_of(domain, t));
  }
  double available = dc_team_memory(h->team);
  bool ok =
      *bytes <= available ||
      dc_refuse(error,
                "%s: %d triangles of degree %d need %.3g GB of memory, and %.3g GB is "
                "available: raise mesh.size, lower the degree, or use single precision",
                c->model.source, domain->count, c->model.degree, *bytes / 1e9, available / 1e9);
  return dc_team_agree(h->team, ok, error);
}
