#include "cavity.h"

#include "discrete/section/masses.h"

#include <math.h>
#include <stdlib.h>

// By Weyl's law, eigenvalues lie 4π times this apart. About an axis, m lifts the lowest one.
static double find_spacing(const dc_form *form) {
  double slow_area = 0, least = INFINITY;
  for (int32_t k = 0; k < form->domain->count; k++) {
    const dc_triangle *t = &form->domain->triangles[k];
    dc_frame f = dc_cell_frame(form->domain, 3 * k, 0, 0);
    slow_area += t->scalar_weight * t->vector_weight * 2 * f.jacobian;
    least =
        fmin(least, pow(dc_azimuthal_beta(form) * dc_wave_speed(t) / dc_radius_at(form, f.x), 2));
  }
  return 1 / slow_area + (form->curvature.m ? least : 0);
}

// No ω² is above twice the trace of a micro-cell's own operator, if its masses lose their cross
// terms.
static double bound_spectrum(const dc_form *form, const dc_complex *masses) {
  const dc_basis *basis = form->basis;
  int n = basis->n, nodes = n * n;
  double bound = 0;
  for (int32_t cell = 0; cell < 3 * form->domain->count;
       cell++, masses += dc_cell_masses_size(form)) {
    double trace = 0;
    for (int e = 0; e < nodes; e++) {
      double xi = creal(masses[e]), eta = creal(masses[nodes + e]),
             determinant = xi * eta - pow(creal(masses[3 * nodes + e]), 2);
      for (int h = 0; h < nodes; h++)
        trace += (eta * pow(basis->B[h / n][e / n] * basis->D[h % n][e % n], 2) +
                  xi * pow(basis->D[h / n][e / n] * basis->B[h % n][e % n], 2)) /
                 (determinant * creal(masses[DC_H * nodes + h]));
    }
    bound = fmax(bound, 2 * trace);
  }
  return bound;
}

// A shift on an eigenvalue would drown the others in round-off, so it stays a little to one side.
// Far above the spectrum, all would look alike.
bool dc_cavity_open(dc_cavity *c, const dc_form *form, double near, dc_error *error) {
  c->spacing = find_spacing(form);
  c->near = fmax(near, 0);
  c->slope = DC_NEW(&c->pool, dc_complex, dc_masses_size(form));
  if (!dc_pool_ok(&c->pool, error) || !dc_system_open(&c->system, form, error)) return false;
  if (near > c->spacing && form->curvature.reference == 0) {
    dc_weigh(form, 1, c->slope);
    c->near = fmin(near, bound_spectrum(form, c->slope));
  }
  c->shift = c->near > c->spacing / 2 ? c->near - M_SQRT2 * 1e-2 * c->spacing : -c->spacing;
  dc_weigh_slope(form, c->shift, c->slope);
  return dc_system_condense(&c->system, c->shift, dc_azimuthal_beta(form), error);
}

void dc_cavity_close(dc_cavity *c) {
  dc_system_close(&c->system);
  dc_pool_free(&c->pool);
}

static double rank_in(const void *context, dc_complex theta) {
  const dc_cavity *c = context;
  if (theta == 0) return INFINITY;
  dc_complex square = c->shift + 1 / theta;
  if (c->system.form->kind == DC_SIX_COMPONENTS && creal(square) < DC_STATIC_SHARE * fabs(c->shift))
    return INFINITY;
  return cabs(square - c->near);
}

static int compare_modes(const void *a, const void *b) {
  const dc_cavity_mode *p = a, *q = b;
  return (p->square > q->square) - (p->square < q->square);
}

// Rayleigh's quotient has the square of the fields' error.
static dc_cavity_mode refine(const dc_cavity *c, dc_complex *x) {
  const dc_form *form = c->system.form;
  int32_t all = form->domain->count;
  dc_matrix mass = {.masses = c->slope, .factor = 1},
            shifted = {{1, dc_azimuthal_beta(form)}, c->system.masses, -1};
  dc_combine(form, 1 / sqrt(creal(dc_product(form, mass, DC_CONJUGATE, all, x, x))), x, 0, x);
  double square = c->shift + creal(dc_product(form, shifted, DC_CONJUGATE, all, x, x));
  return (dc_cavity_mode){square > 1e-13 * c->spacing ? square : 0, x};
}

bool dc_cavity_solve(dc_cavity *c, dc_cavity_request r, dc_pool *pool, dc_cavity_mode **modes,
                     int *count, dc_error *error) {
  const dc_form *form = c->system.form;
  dc_shifted shifted = {
      &c->system, {.masses = c->slope, .factor = 1}, dc_kept_components(form), c->shift};
  dc_wanted wanted = {rank_in,
                      c,
                      r.count,
                      INFINITY,
                      r.tie,
                      r.tolerance,
                      .hermitian = form->kind != DC_SIX_COMPONENTS};
  dc_nearby_mode *found;
  if (!dc_system_factor(&c->system, r.bloch, error)) return false;
  if (!dc_find_nearby(&shifted, &wanted, pool, &found, count, error)) return false;
  if (*count < r.count)
    return dc_refuse(error, "the mesh holds only %d modes, and not %d: lower the count", *count,
                     r.count);
  *modes = DC_NEW(pool, dc_cavity_mode, *count);
  if (!dc_pool_ok(pool, error)) return false;
  for (int k = 0; k < *count; k++)
    (*modes)[k] = refine(c, found[k].fields);
  qsort(*modes, (size_t)r.count, sizeof **modes, compare_modes);
  return true;
}
