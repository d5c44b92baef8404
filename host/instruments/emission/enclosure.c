#include "enclosure.h"

#include "plan/added_weight.h"

#include <math.h>

typedef struct {
  dc_coupler *b;
  bool *inside;
  int32_t count, *members; // in the order in which they joined
} patch;

static bool is_lossless(const dc_coupler *b, int32_t triangle) {
  const dc_triangle *t = &b->domain->triangles[triangle];
  double centre = dc_band_centre(&b->problem->band);
  return triangle < b->domain->inner_count && !dc_has_impedance(t) && !dc_has_sheet(t) &&
         cimag(dc_dispersion_of(b->domain, t, DC_SCALAR, centre)) == 0 &&
         cimag(dc_dispersion_of(b->domain, t, DC_VECTOR, centre)) == 0;
}

// A flux is most exact on an edge between two such triangles.
static bool may_join(const dc_coupler *b, int32_t triangle) {
  for (int k = 0; k < 3; k++) {
    int32_t other = b->domain->triangles[triangle].across[k];
    if (other >= 0 && !is_lossless(b, other / 3)) return false;
  }
  return is_lossless(b, triangle);
}

static void join(patch *p, int32_t triangle) {
  if (!p->inside[triangle]) p->members[p->count++] = triangle;
  p->inside[triangle] = true;
}

// With all that share a vertex, since a load acts on unknowns that are shared there.
static bool join_about(patch *p, int32_t triangle) {
  for (int k = 0; k < 3; k++) {
    int32_t first = dc_first_of_fan(p->b->domain, 3 * triangle + k);
    for (int32_t cell = first; cell >= 0; cell = dc_fan_next(p->b->domain, first, cell)) {
      if (!may_join(p->b, cell / 3)) return false;
      join(p, cell / 3);
    }
  }
  return true;
}

// Up to a radian of the longest wave from the source, the near field is still the greater.
static void grow(patch *p, int32_t first, const double point[2]) {
  const dc_domain *domain = p->b->domain;
  for (int32_t k = first; k < 3 * p->count; k++) {
    int32_t other = domain->triangles[p->members[k / 3]].across[k % 3];
    if (other < 0 || !may_join(p->b, other / 3)) continue;
    const dc_triangle *t = &domain->triangles[other / 3];
    const double *x = t->corner[other % 3];
    if (2 * M_PI * p->b->problem->band.low * hypot(x[0] - point[0], x[1] - point[1]) <
        dc_wave_speed(t))
      join(p, other / 3);
  }
}

// A column of prisms is open at its ends, so this is for the plane and its bodies of revolution.
static bool has_a_dipole(const dc_problem *problem) {
  const dc_experiment *x = &problem->experiment;
  bool found = false;
  for (const dc_source *s = x->sources; s < x->sources + x->source_count; s++) {
    if (s->support != DC_AT_POINT) return false;
    found |= s->component > 0;
  }
  return found && !problem->mesh.domain.layers;
}

bool dc_enclose_sources(dc_coupler *b, bool *taken) {
  const dc_experiment *x = &b->problem->experiment;
  *taken = false;
  if (!has_a_dipole(b->problem)) return true;
  patch p = {b, DC_NEW(&b->scratch, bool, b->domain->count),
             .members = DC_NEW(&b->scratch, int32_t, b->domain->count)};
  if (!dc_pool_ok(&b->scratch, b->error)) return false;
  for (const dc_source *s = x->sources; s < x->sources + x->source_count; s++) {
    dc_hit hits[DC_MAX_HITS];
    int count;
    int32_t first = 3 * p.count;
    if (!dc_locate_point(b, s->point, s->group.place, hits, &count)) return false;
    for (int k = 0; k < count; k++)
      if (!join_about(&p, hits[k].cell / 3)) return true;
    grow(&p, first, s->point);
  }
  for (b->part = 0; b->part < b->problem->parts; b->part++)
    for (int32_t side = 0; side < 3 * b->domain->inner_count; side++) {
      int32_t other = b->domain->triangles[side / 3].across[side % 3];
      if (!p.inside[side / 3] || other < 0 || p.inside[other / 3]) continue;
      b->problem->discretisation->couple.edge(b, side, 1, true);
      *taken = true;
    }
  return true;
}

double *dc_flux_out_of_patch(const dc_readings *readings, int spectrum, dc_pool *pool) {
  int count = readings->problem->band.count;
  double *flux = DC_NEW(pool, double, count);
  dc_curve_fields fields;
  if (!readings->problem->discretisation->couple.read_edges(readings->monitors, spectrum, pool,
                                                            &fields, readings->error))
    return NULL;
  for (int64_t k = 0; k < 2 * (int64_t)fields.points * count; k++)
    flux[k / 2 % count] += fields.vector[k] * fields.scalar[k];
  return flux;
}
