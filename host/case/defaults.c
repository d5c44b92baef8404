#include "defaults.h"

#include <math.h>

// The spectrum falls to a third at the ends of the band. A narrow band gets a wider one, as a
// longer pulse would only cost time. At a point source, the charge that is left where the pulse is
// cut off has a field that dwarfs the radiated one. In 3D, a pulse takes longer than the way
// through most guides, so a port's is as short as its accuracy allows.
static dc_pulse default_pulse(const dc_case *c) {
  bool is_brief = c->model.z.place && c->model.demands.launch == DC_GUIDED_WAVE;
  double omega = M_PI * (c->model.band.low + c->model.band.high),
         width = 1 / fmax(M_PI * (c->model.band.high - c->model.band.low) / 1.5,
                          (is_brief ? 0.1 : 0.05) * omega);
  if (is_brief) return (dc_pulse){omega, width, sqrt(2 * log(100 / c->model.accuracy)) * width};
  return (dc_pulse){omega, width, (c->experiment.reads_sources ? 8 : 6) * width};
}

// In wavelengths of the default material. A formula's base counts as 1.
static double side_in_waves(const dc_case *c, int corner) {
  const dc_weight *weights = c->model.default_material.weights;
  const double(*x)[2] = c->model.geometry.corners;
  return hypot(x[corner][0] - x[0][0], x[corner][1] - x[0][1]) * c->model.band.high *
         sqrt(weights[DC_SCALAR].base[0] * weights[DC_VECTOR].base[0]);
}

// A higher degree takes larger triangles, and pays only where the drawing leaves room for them.
// That is where it has several square wavelengths for each corner or round shape.
static bool is_spacious(const dc_case *c) {
  enum { LEAST_SIDE = 3, SQUARES_A_CORNER = 2, CORNERS_OF_A_RING = 4, MOST_CORNERS = 24 };
  const dc_geometry_case *g = &c->model.geometry;
  if (!g->place || !c->model.band.place || c->model.mesh.size > 0) return false;
  double width = side_in_waves(c, 1), height = side_in_waves(c, 3), corners = 0;
  for (const dc_shape *s = g->shapes; s < g->shapes + g->shape_count; s++)
    corners += s->kind == DC_RING ? CORNERS_OF_A_RING : fmin(s->count, MOST_CORNERS);
  return fmin(width, height) >= LEAST_SIDE && width * height >= SQUARES_A_CORNER * corners;
}

// Over so many wavelengths a phase's error adds up, and a large resonator's Q magnifies it. In the
// frequency domain a further degree, with its larger triangles, cuts that by four at little cost.
static bool is_long_sweep(const dc_case *c) {
  enum { LEAST_SIDE = 9 };
  return c->model.demands.is_swept && c->model.demands.launch == DC_GUIDED_WAVE && is_spacious(c) &&
         fmax(side_in_waves(c, 1), side_in_waves(c, 3)) >= LEAST_SIDE;
}

// Along z too.
static int degree_of_prisms(const dc_case *c) {
  return (int)fmax(2, round(-log10(c->model.accuracy)));
}

static int default_degree(const dc_case *c) {
  if (c->model.z.place) return degree_of_prisms(c);
  return (int)fmax(3, round(1 - log10(c->model.accuracy))) + is_spacious(c) + is_long_sweep(c);
}

bool dc_set_pulse(dc_case *c, dc_pulse pulse, dc_pool *pool, dc_error *error) {
  dc_source *sources = DC_NEW(pool, dc_source, c->experiment.source_count);
  const char *text = dc_pulse_text(pulse, pool);
  if (!dc_pool_ok(pool, error)) return false;
  for (int k = 0; k < c->experiment.source_count; k++) {
    sources[k] = c->experiment.sources[k];
    if (sources[k].is_pulse) sources[k].signal.text = text;
  }
  c->experiment.sources = sources;
  c->experiment.pulse = pulse;
  return true;
}

bool dc_choose_defaults(dc_case *c, dc_pool *pool, dc_error *error) {
  if (c->model.degree == DC_ANY_DEGREE) c->model.degree = default_degree(c);
  if (c->model.z.place && !c->model.z.degree) c->model.z.degree = degree_of_prisms(c);
  c->model.sizing_degree = c->model.degree;
  if (!c->model.precision) c->model.precision = DC_DOUBLE;
  if (c->time.tolerance == 0) c->time.tolerance = c->model.accuracy / 10;
  c->experiment.choices = (dc_tap_choices){
      .tolerance = c->model.accuracy, .measures_ahead = true, .at_objects = true, .balanced = true};
  return !c->model.band.place || dc_set_pulse(c, default_pulse(c), pool, error);
}
