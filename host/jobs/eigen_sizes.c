#include "eigen_sizes.h"

#include "case/boundaries.h"
#include "case/materials.h"
#include "mesh/wavelengths.h"
#include "solve/modes/enclosure.h"

bool dc_has_eigen_sizes(const dc_case *c) {
  if (!c->model.band.place || c->model.z.place) return false;
  if (c->model.physics->all_components || c->model.revolve.place) return true;
  return c->model.geometry.place &&
         (c->bands.place || dc_find_boundary(&c->model, DC_OPEN_BOUNDARY));
}

static bool radiates(const dc_case *c) {
  return c->modes.bend > 0 || dc_find_boundary(&c->model, DC_OPEN_BOUNDARY);
}

// A band diagram is many problems, each with its small triangles around the crystal's holes.
int dc_eigen_degree(const dc_case *c) {
  if (c->bands.place && !c->model.revolve.place && c->model.accuracy >= 1e-3) return 2;
  return c->model.accuracy > (radiates(c) ? 9e-4 : 3e-5) ? 3 : c->model.accuracy > 3e-8 ? 4 : 5;
}

// A loss by radiation magnifies the error of an index or a frequency some tens of times.
double dc_corner_accuracy(const dc_case *c) {
  return (radiates(c) ? 2 : 10) * c->model.accuracy;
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
  const dc_geometry_case *g = &c->model.geometry;
  if (!g->place) return 0;
  double least = squared_index(&c->model.default_material, c->model.band.high);
  if (!(least > 0)) least = INFINITY;
  for (int k = 0; k < c->model.material_count; k++) {
    double own = squared_index(&c->model.materials[k], c->model.band.high);
    if (own > 0) least = fmin(least, own);
  }
  if (isinf(least)) return 0;
  double width = g->corners[2][0] - g->corners[0][0], height = g->corners[2][1] - g->corners[0][1];
  if (c->modes.near > 0) least = fmin(least, pow(c->modes.near, 2));
  if (c->modes.bend > 0) least *= fmax(0, 1 - 2 * width / c->modes.bend);
  least -= (c->modes.count + 4) / (M_PI * fabs(width * height) * pow(c->model.band.high, 2));
  return fmax(least, 0);
}

// Across a guide, a field varies only with the difference between the material's and the mode's
// index.
static void coarsen(const dc_case *c, double run_phase, double lowest, dc_material *m) {
  double phase = dc_eigen_phase(c->model.degree, c->model.accuracy),
         own = squared_index(m, c->model.band.high);
  if (own > lowest)
    phase = fmin(phase * sqrt(own / (own - lowest)), dc_longest_phase(c->model.degree));
  m->coarsening = phase / run_phase;
}

bool dc_choose_eigen_sizes(dc_case *c, dc_pool *pool, dc_error *error) {
  dc_material *materials = DC_NEW(pool, dc_material, c->model.material_count);
  if (!dc_pool_ok(pool, error)) return false;
  const dc_case given = *c;
  if (c->bands.place)
    c->model.accuracy = fmin(30 * c->model.accuracy, 0.1); // for fewer edges around a hole
  double run_phase = dc_resolved_phase(c->model.sizing_degree, c->model.accuracy),
         lowest = dc_is_guide(c) ? lowest_mode(c) : 0;
  for (int k = 0; k < c->model.material_count; k++) {
    materials[k] = c->model.materials[k];
    coarsen(&given, run_phase, lowest, &materials[k]);
  }
  c->model.materials = materials;
  coarsen(&given, run_phase, lowest, &c->model.default_material);
  return true;
}
