#include "equations.h"

#include <math.h>

typedef enum { NOTHING, UNKNOWN, ON_X, ON_Y } role;

static role role_of(const dc_port_section *s, int32_t site) {
  if (s->blocked[site]) return NOTHING;
  if (s->unknown_at[site] >= 0) return UNKNOWN;
  bool on_a_nodes =
      dc_node_of_site(s, site, DC_ALONG) % 2 == 0 && dc_node_of_site(s, site, DC_UP) % 2 == 0;
  return !on_a_nodes ? ON_X : s->axes->acoustic ? NOTHING : ON_Y;
}

static int32_t site_count(const dc_section_equations *e) {
  return e->section->sizes[0] * e->section->sizes[1];
}

// Those of x and of its partner.
static const double complex *a_of(const dc_section_equations *e) {
  return e->weights[e->section->axes->acoustic ? DC_SCALAR : DC_VECTOR];
}
static const double complex *b_of(const dc_section_equations *e) {
  return e->weights[e->section->axes->acoustic ? DC_VECTOR : DC_SCALAR];
}

static double complex mass_of(const dc_section_equations *e, int32_t site, role kind) {
  return dc_site_area(e->section, site) * (kind == ON_X ? b_of(e) : a_of(e))[site];
}

static void add_member(dc_section_equations *e, int32_t site, int32_t other, double factor) {
  role kind = role_of(e->section, site);
  if ((kind != ON_X && kind != ON_Y) || e->section->unknown_at[other] < 0) return;
  int64_t place = (int64_t)site * e->width;
  while (e->members[place] >= 0)
    place++;
  e->members[place] = e->section->unknown_at[other];
  e->factors[place] = factor;
}

// The derivative along an axis pairs each A node of an element with each of its B nodes.
static void pair_nodes(dc_section_equations *e, int axis, int element, int across) {
  const dc_port_section *s = e->section;
  const dc_layers *own = &s->axes[axis];
  const dc_z_basis *basis = dc_z_basis_of(own->degree);
  for (int a = 0; a <= own->degree; a++)
    for (int b = 0; b < own->degree; b++) {
      int32_t sites[2];
      for (int kind = 0; kind < 2; kind++) {
        int node = dc_plane_of(own, element, kind ? 2 * b + 1 : 2 * a);
        sites[kind] = axis == DC_UP ? dc_site_at(s, across, node) : dc_site_at(s, node, across);
      }
      double factor = basis->rules[1].w[b] * basis->slope[b][a] * s->node_weights[1 - axis][across];
      add_member(e, sites[0], sites[1], factor);
      add_member(e, sites[1], sites[0], axis == DC_UP ? -factor : factor);
    }
}

bool dc_open_equations(dc_section_equations *e, const dc_port_section *s, dc_pool *pool,
                       dc_error *error) {
  *e = (dc_section_equations){.section = s, .width = 2 * (s->axes[0].degree + s->axes[1].degree)};
  int32_t sites = site_count(e);
  e->members = DC_NEW(pool, int32_t, (int64_t)sites * e->width);
  e->factors = DC_NEW(pool, double, (int64_t)sites * e->width);
  e->areas = DC_NEW(pool, double, s->size);
  for (int field = 0; field < 2; field++)
    e->weights[field] = DC_NEW(pool, double complex, sites);
  if (!dc_pool_ok(pool, error)) return false;
  for (int64_t k = 0; k < (int64_t)sites * e->width; k++)
    e->members[k] = k % e->width ? -1 : s->unknown_at[k / e->width];
  for (int32_t k = 0; k < s->size; k++)
    e->areas[k] = dc_site_area(s, s->site_of[k]);
  for (int axis = 0; axis < 2; axis++)
    for (int element = 0; element < s->axes[axis].count; element++)
      for (int across = 0; across < s->sizes[1 - axis]; across++)
        pair_nodes(e, axis, element, across);
  e->matrix = dc_sparse_open(s->size, sites, e->width, e->members, error);
  return e->matrix != NULL;
}

void dc_close_equations(dc_section_equations *e) {
  dc_sparse_close(e->matrix);
  e->matrix = NULL;
}

// Whether a site is next to the wall beyond an open end.
static bool is_outermost(const dc_port_section *s, int32_t site, int axis, int end) {
  int node = dc_node_of_site(s, site, axis);
  return dc_section_goes_on(s, axis, end) && (end ? s->sizes[axis] - 1 - node : node) == 1;
}

void dc_tune_equations(dc_section_equations *e, double frequency) {
  const dc_port_section *s = e->section;
  double lightest[4] = {INFINITY, INFINITY, INFINITY, INFINITY};
  e->frequency = frequency;
  dc_weigh_section(s, frequency, e->weights);
  e->top = e->least = 0;
  e->is_lossless = true;
  e->is_open = e->has_metal = false;
  for (int32_t site = 0; site < site_count(e); site++) {
    if (role_of(s, site) == NOTHING) continue;
    e->is_lossless &= cimag(a_of(e)[site]) == 0 && cimag(b_of(e)[site]) == 0;
    if (s->unknown_at[site] < 0) continue;
    double square = pow(2 * M_PI * frequency, 2) * creal(a_of(e)[site] * b_of(e)[site]);
    e->top = fmax(e->top, square);
    e->has_metal |= square < 0;
    for (int k = 0; k < 4; k++)
      if (is_outermost(s, site, k / 2, k % 2)) lightest[k] = fmin(lightest[k], square);
  }
  for (int k = 0; k < 4; k++) {
    if (isinf(lightest[k])) continue;
    e->is_open = true;
    e->least = fmax(e->least, lightest[k]);
  }
}

// `weights` is null, or multiplies x by its sites.
static double complex stencil_of(const dc_section_equations *e, int32_t site,
                                 const double complex *x, const double complex *weights) {
  const int32_t *members = e->members + (int64_t)site * e->width;
  const double *factors = e->factors + (int64_t)site * e->width;
  double complex sum = 0;
  for (int k = 0; k < e->width && members[k] >= 0; k++)
    sum += factors[k] *
           (weights ? weights[e->section->site_of[members[k]]] * x[members[k]] : x[members[k]]);
  return sum;
}

static void take_stencils(const dc_section_equations *e, role kind, const double complex *x,
                          double complex *result) {
  for (int32_t site = 0; site < site_count(e); site++) {
    if (role_of(e->section, site) != kind) continue;
    double complex value =
        stencil_of(e, site, x, kind == ON_Y ? a_of(e) : NULL) / mass_of(e, site, kind);
    for (int64_t k = (int64_t)site * e->width, end = k + e->width; k < end && e->members[k] >= 0;
         k++)
      result[e->members[k]] -= e->factors[k] / e->areas[e->members[k]] * value;
  }
}

void dc_find_partner(const dc_section_equations *e, const double complex *x, double complex *y) {
  double square = pow(2 * M_PI * e->frequency, 2);
  for (int32_t k = 0; k < e->section->size; k++)
    y[k] = square * a_of(e)[e->section->site_of[k]] * x[k];
  take_stencils(e, ON_X, x, y);
}

// A curl has no divergence, so the stencils p see only the first term of the partner.
void dc_apply_equations(const dc_section_equations *e, const double complex *x,
                        double complex *result) {
  dc_find_partner(e, x, result);
  for (int32_t k = 0; k < e->section->size; k++)
    result[k] *= b_of(e)[e->section->site_of[k]];
  take_stencils(e, ON_Y, x, result);
}

// The matrix's rows are the operator's times their areas.
static void give_row(const void *context, int32_t site, int row, dc_complex *values) {
  const dc_section_equations *e = context;
  const dc_port_section *s = e->section;
  const int32_t *members = e->members + (int64_t)site * e->width;
  const double *factors = e->factors + (int64_t)site * e->width;
  role kind = role_of(s, site);
  if (kind == UNKNOWN) {
    values[0] = e->areas[members[0]] *
                (pow(2 * M_PI * e->frequency, 2) * a_of(e)[site] * b_of(e)[site] - e->shift);
    return;
  }
  double complex own = -factors[row] / mass_of(e, site, kind);
  for (int k = 0; k < e->width && members[k] >= 0; k++)
    values[k] =
        own * factors[k] *
        (kind == ON_X ? b_of(e)[s->site_of[members[row]]] : a_of(e)[s->site_of[members[k]]]);
}

bool dc_factor_equations(dc_section_equations *e, double shift, dc_error *error) {
  e->shift = shift;
  return dc_sparse_factor(e->matrix, give_row, e, error);
}

void dc_solve_equations(const dc_section_equations *e, double complex *x) {
  for (int32_t k = 0; k < e->section->size; k++)
    x[k] *= e->areas[k];
  dc_sparse_solve(e->matrix, false, x);
}

double complex dc_section_product(const dc_section_equations *e, const double complex *u,
                                  const double complex *v) {
  double complex sum = 0;
  for (int32_t k = 0; k < e->section->size; k++)
    sum += e->areas[k] * u[k] * v[k];
  return sum;
}

double complex dc_precedence(const dc_section_equations *e, const double complex *u,
                             const double complex *v) {
  const dc_port_section *s = e->section;
  const double slight = 1e-3 * pow(2 * M_PI * e->frequency, 2);
  double complex sum = 0;
  for (int32_t site = 0; site < site_count(e); site++) {
    int32_t k = s->unknown_at[site];
    bool on_b_plane = dc_is_b_plane(dc_node_of_site(s, site, DC_UP));
    if (on_b_plane && role_of(s, site) == ON_X)
      sum += stencil_of(e, site, u, NULL) * stencil_of(e, site, v, NULL) / mass_of(e, site, ON_X);
    if (!on_b_plane && k >= 0) sum += slight * e->areas[k] * a_of(e)[site] * u[k] * v[k];
  }
  return sum;
}
