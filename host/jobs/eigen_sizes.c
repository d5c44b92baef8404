#include "eigen_sizes.h"

#include "case/boundaries.h"
#include "case/materials.h"
#include "mesh/wavelengths.h"
#include "solve/modes/enclosure.h"

bool dc_has_eigen_sizes(const dc_case *c) {
  if (!c->band.place) return false;
  if (c->physics->all_components || c->revolve.place) return true;
  return c->geometry.place && (c->bands.place || dc_find_boundary(c, DC_OPEN_BOUNDARY));
}

static bool radiates(const dc_case *c) {
  return c->modes.bend > 0 || dc_find_boundary(c, DC_OPEN_BOUNDARY);
}

// A band diagram is many problems, each with its small triangles around the crystal's holes.
int dc_eigen_degree(const dc_case *c) {
  if (c->bands.place && !c->revolve.place && c->accuracy >= 1e-3) return 2;
  return c->accuracy > (radiates(c) ? 9e-4 : 3e-5) ? 3 : c->accuracy > 3e-8 ? 4 : 5;
}

// A loss by radiation magnifies the error of an index or a frequency some tens of times.
double dc_corner_accuracy(const dc_case *c) {
  return (radiates(c) ? 2 : 10) * c->accuracy;
}

// The square of its index at the top of the band, or NaN if that varies.
static double squared_index(const dc_material *m, double frequency) {
  double product = 1, added[2];
  for (const dc_weight *w = m->weights; w < m->weights + 2; w++) {
    if (dc_weight_varies(w)) return NAN;
    dc_dispersion_at(&w->dispersion, frequency, added);
    product *= (w->tensor ? fmax(fmax(w->base[0], w->base[2]), w->axial) : w->base[0]) + added[0];
    if (added[1] > w->base[0]) return NAN;
  }
  return product;
}

// The square of the lowest index that the modes of a guide are expected to have. In a guide whose
// walls were named, they fill the box as Weyl's law says.
static double lowest_mode(const dc_case *c) {
  const dc_geometry_case *g = &c->geometry;
  if (!g->place) return 0;
  double least = squared_index(&c->default_material, c->band.high);
  if (!(least > 0)) least = INFINITY;
  for (int k = 0; k < c->material_count; k++) {
    double own = squared_index(&c->materials[k], c->band.high);
    if (own > 0) least = fmin(least, own);
  }
  if (isinf(least)) return 0;
  double width = g->corners[2][0] - g->corners[0][0], height = g->corners[2][1] - g->corners[0][1];
  if (c->modes.near > 0) least = fmin(least, pow(c->modes.near, 2));
  if (c->modes.bend > 0) least *= fmax(0, 1 - 2 * width / c->modes.bend);
  least -= (c->modes.count + 4) / (M_PI * fabs(width * height) * pow(c->band.high, 2));
  return fmax(least, 0);
}

// Across a guide, a field varies only with the difference between the material's and the mode's
// index.
static void coarsen(const dc_case *c, double run_phase, double lowest, dc_material *m) {
  double phase = dc_eigen_phase(c->degree, c->accuracy), own = squared_index(m, c->band.high);
  if (own > lowest) phase = fmin(phase * sqrt(own / (own - lowest)), dc_longest_phase(c->degree));
  m->coarsening = phase / run_phase;
}

bool dc_choose_eigen_sizes(dc_case *c, dc_pool *pool, dc_error *error) {
  dc_material *materials = DC_NEW(pool, dc_material, c->material_count);
  if (!dc_pool_ok(pool, error)) return false;
  const dc_case given = *c;
  if (c->bands.place) c->accuracy = fmin(30 * c->accuracy, 0.1); // for fewer edges around a hole
  double run_phase = dc_resolved_phase(c->sizing_degree, c->accuracy),
         lowest = dc_is_guide(c) ? lowest_mode(c) : 0;
  for (int k = 0; k < c->material_count; k++) {
    materials[k] = c->materials[k];
    coarsen(&given, run_phase, lowest, &materials[k]);
  }
  c->materials = materials;
  coarsen(&given, run_phase, lowest, &c->default_material);
  return true;
}
