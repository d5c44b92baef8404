// Losses and poles make T depend on ω² in more than a linear way. The search takes its tangent at
// the target, and each mode is then polished by Rayleigh's iteration at its own frequency.
#include "resonator.h"

#include "cavity.h"
#include "discrete/section/masses.h"
#include "discrete/section/physical.h"

#define TOLERANCE 1e-9

// `left` is the mode of the transposed equations, which differ only by their Bloch vector.
typedef struct {
  dc_complex square, *right, *left;
  double drift; // |dω² / d ln σ|
} candidate;

typedef struct {
  const dc_enclosure *enclosure;
  dc_form form;
  dc_system system;
  dc_pool pool, found_pool;
  double omega, shift;
  dc_complex *masses, *slope, *load;
  int count, wanted;
  candidate *found;
  dc_error *error;
} solver;

static dc_complex product(const solver *s, dc_matrix matrix, const candidate *left,
                          const candidate *right) {
  return dc_product(&s->form, matrix, DC_PLAIN, s->form.domain->count, left->left, right->right);
}

static dc_matrix slope_of(const solver *s) {
  return (dc_matrix){.masses = s->slope, .factor = 1};
}

static bool factor(solver *s, dc_complex square) {
  const dc_domain *domain = s->form.domain;
  dc_weigh_slope(&s->form, square, s->slope);
  return dc_system_condense(&s->system, square, dc_azimuthal_beta(&s->form), s->error) &&
         dc_system_factor(&s->system, domain->is_complex ? domain->bloch : NULL, s->error);
}

// Newton's method on leftᵀ T(ω²) right. Gives how far ω² has moved, relative to itself.
static double correct(solver *s, candidate *c) {
  enum { MOST_STEPS = 8 };
  dc_complex start = c->square, step = start;
  dc_matrix whole = {{1, dc_azimuthal_beta(&s->form)}, s->masses, -1};
  for (int k = 0; k < MOST_STEPS && cabs(step) > 1e-9 * cabs(c->square); k++) {
    dc_weigh(&s->form, c->square, s->masses);
    dc_weigh_slope(&s->form, c->square, s->slope);
    step = product(s, whole, c, c) / product(s, slope_of(s), c, c);
    c->square += step;
  }
  return cabs(c->square - start) / cabs(c->square);
}

static void iterate(solver *s, bool transposed, dc_complex *x) {
  unsigned all = dc_all_components(&s->form);
  dc_apply(&s->form, slope_of(s), all, x, s->load);
  dc_system_solve(&s->system, (dc_solve_options){all, all, transposed}, s->load, x);
  double size = 0;
  for (size_t k = 0; k < dc_fields_size(&s->form); k++)
    size += dc_norm(x[k]);
  dc_combine(&s->form, 1 / sqrt(size), x, 0, x);
}

// Keeps a mode from turning into one that has been found.
static void deflate(solver *s, candidate *c) {
  for (const candidate *known = s->found; known < s->found + s->count; known++) {
    if (cabs(known->square - c->square) > 1e-4 * cabs(c->square)) continue;
    dc_complex own = product(s, slope_of(s), known, known);
    dc_combine(&s->form, 1, c->right, -product(s, slope_of(s), known, c) / own, known->right);
    if (c->left != c->right)
      dc_combine(&s->form, 1, c->left, -product(s, slope_of(s), c, known) / own, known->left);
  }
}

// Leaves `*settled` false if the mode wanders. The fields err by about a hundred times its last
// move.
static bool polish(solver *s, candidate *c, bool *settled) {
  enum { MOST_FACTORS = 6 };
  const double small = s->enclosure->accuracy / 100;
  *settled = c->left == c->right && correct(s, c) < small;
  for (int k = 0; !*settled && k < MOST_FACTORS && creal(c->square) > 0; k++) {
    if (!factor(s, c->square * (1 + TOLERANCE))) return false;
    for (int step = 0; step < 2; step++) {
      iterate(s, false, c->right);
      if (c->left != c->right) iterate(s, true, c->left);
      deflate(s, c);
    }
    *settled = correct(s, c) < small;
  }
  return true;
}

// What decays faster than it swings is no resonance, and neither is a static field.
static double distance_of(const solver *s, dc_complex square) {
  if (!(creal(square) > DC_STATIC_SHARE * s->shift)) return INFINITY;
  return cabs(csqrt(square) - s->omega);
}

static double rank_in(const void *context, dc_complex theta) {
  const solver *s = context;
  return distance_of(s, s->shift + 1 / theta);
}

static bool consider(solver *s, dc_nearby_mode mode) {
  candidate c = {s->shift + mode.distance, mode.fields, mode.fields, 0};
  if (dc_pml_share(&s->form, s->slope, c.right) > 0.5) return true;
  if (s->form.domain->is_complex) {
    c.left = DC_NEW(&s->found_pool, dc_complex, dc_fields_size(&s->form));
    if (!dc_pool_ok(&s->found_pool, s->error)) return false;
    for (size_t k = 0; k < dc_fields_size(&s->form); k++)
      c.left[k] = conj(c.right[k]);
  }
  bool settled;
  if (!polish(s, &c, &settled)) return false;
  if (!settled || isinf(distance_of(s, c.square))) return true;
  dc_weigh_pml_slope(&s->form, c.square, s->masses);
  c.drift = cabs(product(s, (dc_matrix){.masses = s->masses, .factor = 1}, &c, &c) /
                 product(s, slope_of(s), &c, &c));
  if (dc_belongs_to_pml(dc_pml_share(&s->form, s->slope, c.right), c.drift, cimag(c.square)))
    return true;
  candidate *place = &s->found[s->count++];
  for (; place > s->found && distance_of(s, place[-1].square) > distance_of(s, c.square); place--)
    *place = place[-1];
  *place = c;
  return true;
}

// The PML's modes take places among the nearest, so it may have to ask for more.
static bool search(solver *s) {
  bool varies = dc_first_lossy(s->form.domain) >= 0;
  dc_shifted shifted = {&s->system, slope_of(s),
                        varies ? dc_all_components(&s->form) : dc_kept_components(&s->form),
                        s->shift};
  for (int asked = s->wanted;; asked += 2 * (s->wanted - s->count) + asked / 2 + 2) {
    dc_wanted wanted = {rank_in, s, asked, INFINITY, .tolerance = TOLERANCE};
    dc_nearby_mode *modes;
    int number;
    dc_pool_free(&s->found_pool);
    s->count = 0;
    bool stale = asked == s->wanted || varies || s->form.domain->is_complex;
    dc_weigh_slope(&s->form, s->shift, s->slope);
    if (!dc_check_search_memory(&s->form, asked, s->enclosure->source, s->error)) return false;
    if (stale && !factor(s, s->shift)) return false;
    if (!dc_find_nearby(&shifted, &wanted, &s->found_pool, &modes, &number, s->error)) return false;
    for (int k = 0; k < number && s->count < s->wanted; k++)
      if (!consider(s, modes[k])) return false;
    if (s->count == s->wanted || number < asked || asked > 2 * s->wanted + 8) return true;
  }
}

static bool solve_level(solver *s, int level) {
  const dc_enclosure *e = s->enclosure;
  dc_surrounding_rows rows[DC_FACES];
  dc_plan_pml(e, s->omega, e->curvature.m ? e->curvature.m / e->curvature.reference : 0, level,
              rows);
  dc_system_close(&s->system);
  dc_pool_free(&s->pool);
  if (!e->build(e->context, rows, &s->form, s->error)) return false;
  s->form.pml_omega = s->omega;
  if (!dc_check_search_memory(&s->form, s->wanted, e->source, s->error)) return false;
  s->masses = DC_NEW(&s->pool, dc_complex, dc_masses_size(&s->form));
  s->slope = DC_NEW(&s->pool, dc_complex, dc_masses_size(&s->form));
  s->load = DC_NEW(&s->pool, dc_complex, dc_fields_size(&s->form));
  s->found = DC_NEW(&s->pool, candidate, s->wanted);
  return dc_pool_ok(&s->pool, s->error) && dc_system_open(&s->system, &s->form, s->error) &&
         search(s);
}

// The first mode whose Q the PML disturbs by more than the accuracy, or -1.
static int first_disturbed(const solver *s) {
  for (int k = 0; k < s->count; k++) {
    dc_complex square = s->found[k].square;
    if (s->found[k].drift > fmax(fmax(s->enclosure->accuracy, 1e-5) * fabs(cimag(square)),
                                 0.1 * creal(square) / DC_HIGHEST_Q))
      return k;
  }
  return -1;
}

static bool solve(solver *s) {
  for (int level = 0; level < DC_PML_LEVELS; level++) {
    if (!solve_level(s, level)) return false;
    if (first_disturbed(s) < 0) return true;
  }
  const candidate *c = &s->found[first_disturbed(s)];
  dc_warn(
      s->enclosure->log,
      "%s: the Q at the frequency %.6g still depends on the PML, by %.1g of itself, though that "
      "has been moved out %d times: enlarge the box, or look nearer to that resonance",
      s->enclosure->source, creal(csqrt(c->square)) / (2 * M_PI), c->drift / fabs(cimag(c->square)),
      DC_PML_LEVELS - 1);
  return true;
}

bool dc_solve_resonator(const dc_enclosure *enclosure, double omega, int *count, dc_pool *pool,
                        dc_quasi_mode *modes, dc_error *error) {
  const double offset = 1.0001; // keeps the shift off a resonance that the user knows
  solver s = {enclosure, .omega = omega, .shift = offset * omega * omega, .wanted = *count,
              .error = error};
  bool ok = solve(&s);
  for (int k = 0; ok && k < s.count; k++) {
    size_t size = 3 * (size_t)s.form.domain->inner_count * dc_cell_size(&s.form);
    modes[k] = (dc_quasi_mode){csqrt(s.found[k].square), DC_NEW(pool, dc_complex, size)};
    ok = dc_pool_ok(pool, error);
    if (ok) dc_make_physical(&s.form, modes[k].omega, s.found[k].right, modes[k].fields);
  }
  *count = s.count;
  dc_system_close(&s.system);
  dc_pool_free(&s.found_pool);
  dc_pool_free(&s.pool);
  return ok;
}
