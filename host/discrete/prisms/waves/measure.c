#include "measure.h"

#include "discrete/discretisation.h"
#include "levels.h"

#include <math.h>
#include <string.h>

typedef struct {
  const dc_cell_wave *wave;
  int count, components;    // of frequencies, and of e
  double complex *faces[2]; // as dc_read_level gives them, but only what goes outwards
  double complex *incident; // [frequency]: its amplitude, whose square is its power for each area
  dc_scattered *result;
} reading;

static double height_of(const reading *r, const dc_level *level) {
  return dc_plane_height(r->wave->problem->mesh.domain.layers, level->plane);
}

// The amplitudes of an order that goes the way `sign` along z, continued to the origin. The first
// is of the wave whose e lies along the incident one, and the second of that which is orthogonal to
// it in power. A lossy medium's orders keep the size that they have on the face.
static void find_amplitudes(const reading *r, const dc_order_wave *o, const double complex e[2],
                            double sign, double z, double complex amplitudes[2]) {
  const double *u = o->incident, roots[2] = {sqrt(fabs(creal(o->admittances[0]))),
                                             sqrt(fabs(creal(o->admittances[1])))};
  double complex p = roots[0] * (e[0] * u[0] - e[1] * u[1]),
                 s = roots[1] * (e[0] * u[1] + e[1] * u[0]),
                 factor = cexp(-sign * creal(o->across) * z * (double complex)I) /
                          hypot(roots[0] * u[0], roots[1] * u[1]);
  if (r->components == 1) factor *= sign * o->admittances[0] / cabs(o->admittances[0]); // to p
  amplitudes[0] = factor * (p * roots[0] * u[0] + s * roots[1] * u[1]);
  amplitudes[1] = factor * (s * roots[0] * u[0] - p * roots[1] * u[1]);
}

// Takes what enters out of the order 0 on the first face.
static void part_incident(reading *r, int straight_on, const double complex *inner, int f) {
  const dc_cell_wave *wave = r->wave;
  dc_order_wave o = dc_order_wave_of(wave, wave->inner.medium, wave->inner.orders[0],
                                     wave->problem->band.ascending[f]);
  if (!o.travels) return;
  double z = height_of(r, &wave->faces[0]), sign = wave->given->direction[2];
  double complex turn = cexp(o.across * fabs(height_of(r, &wave->inner) - z) * (double complex)I),
                 e[2] = {0, 0}, amplitudes[2];
  for (int c = 0; c < r->components; c++) {
    double complex *total = r->faces[0] + (int64_t)(straight_on * r->components + c) * r->count + f;
    e[c] = (inner[c * r->count + f] - *total / turn) / (turn - 1 / turn);
    *total -= e[c];
  }
  find_amplitudes(r, &o, e, sign, z, amplitudes);
  r->incident[f] = amplitudes[0];
  r->result->incident[f] =
      e[0] * dc_incident_size(wave, &o) * cexp(-sign * o.across * z * (double complex)I);
}

static void add_order(const reading *r, bool transmitted, int index, dc_pool *pool) {
  const dc_cell_wave *wave = r->wave;
  const dc_level *face = &wave->faces[transmitted];
  dc_order *order = dc_add_order(wave->problem, transmitted, face->orders[index], pool, r->result);
  for (int f = 0; order && f < r->count; f++) {
    dc_order_wave o =
        dc_order_wave_of(wave, face->medium, order->numbers, wave->problem->band.ascending[f]);
    if (!o.travels || r->incident[f] == 0) continue;
    double complex e[2] = {0, 0}, amplitudes[2];
    for (int c = 0; c < r->components; c++)
      e[c] = r->faces[transmitted][(int64_t)(index * r->components + c) * r->count + f];
    find_amplitudes(r, &o, e, (transmitted ? 1 : -1) * wave->given->direction[2],
                    height_of(r, face), amplitudes);
    for (int c = 0; c < r->components; c++)
      dc_set_amplitude(order, c, f, amplitudes[c] / r->incident[f]);
    r->result->spectra[transmitted][f] += order->share[f];
  }
}

static bool read_flux(const reading *r, const dc_monitors *m, dc_pool *pool, dc_error *error) {
  dc_curve_fields fields;
  if (!m->problem->discretisation->couple.read_edges(m, r->wave->flux, pool, &fields, error))
    return false;
  const double complex *e = (double complex *)fields.vector, *h = (double complex *)fields.scalar;
  for (int f = 0; f < r->count; f++) {
    double power = 0;
    for (int64_t at = f; at < (int64_t)fields.points * r->count; at += r->count)
      power += creal(e[at] * conj(h[at]));
    r->result->spectra[1][f] = power / (r->wave->lattice.area * pow(cabs(r->incident[f]), 2));
  }
  return true;
}

static bool read_all(reading *r, const dc_monitors *m, dc_pool *scratch, dc_pool *pool,
                     dc_error *error) {
  const dc_cell_wave *wave = r->wave;
  const double complex *inner = dc_read_level(m, wave, &wave->inner, scratch);
  r->incident = DC_NEW(scratch, double complex, r->count);
  for (int side = 0; side < 2; side++)
    if (wave->faces[side].order_count)
      r->faces[side] = dc_read_level(m, wave, &wave->faces[side], scratch);
  if (!dc_pool_ok(scratch, error)) return false;
  for (int k = 0; k < wave->faces[0].order_count; k++)
    for (int f = 0; !wave->faces[0].orders[k][0] && !wave->faces[0].orders[k][1] && f < r->count;
         f++)
      part_incident(r, k, inner, f);
  for (int side = 0; side < 2; side++) {
    memset(r->result->spectra[side], 0, (size_t)r->count * sizeof(double));
    for (int k = 0; k < wave->faces[side].order_count; k++)
      add_order(r, side, k, pool);
  }
  return dc_pool_ok(pool, error) && (wave->flux < 0 || read_flux(r, m, scratch, error));
}

bool dc_measure_cell_wave(const void *wave, const dc_monitors *m, dc_pool *pool,
                          dc_scattered *result, dc_error *error) {
  reading r = {wave, m->problem->band.count, dc_polarisation_count(m->problem), .result = result};
  dc_pool scratch = {0};
  result->order_count = 0;
  result->orders = NULL;
  bool ok = read_all(&r, m, &scratch, pool, error);
  dc_pool_free(&scratch);
  return ok;
}
