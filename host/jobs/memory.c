#include "memory.h"

#include "discrete/plane/plane.h"
#include "system.h"

// A levelled engine looks ahead, on two more copies of its state, to show the vector.
static bool shows_views(const dc_case *c) {
  return ((c->output.every > 0 || c->output.time_count) && (c->output.vtu || c->output.png)) ||
         dc_gives_field(c->exact, DC_VECTOR) || dc_gives_field(c->experiment.initial, DC_VECTOR);
}

static double triangle_bytes(const dc_model *model, bool views, const dc_hardware *h,
                             const dc_triangle *t, const dc_response *response, int level) {
  double part = dc_plane.unknowns.bytes(model->degree, h, t, response, level, views);
  return dc_part_count(model) * part;
}

double dc_straight_bytes(const dc_model *model, const dc_hardware *h, dc_zone zone) {
  return triangle_bytes(model, false, h, &(dc_triangle){.bend = -1, .zone = (uint8_t)zone},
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
