// Losses and poles make T depend on ω² in more than a linear way. The search takes its tangent at
// the target, and each mode is then polished by Rayleigh's iteration at its own frequency.
#include "resonator.h"

#include "cavity.h"
#include "discrete/section/masses.h"
#include "discrete/section/physical.h"
#include "slopes.h"

#define TOLERANCE 1e-7 // of the fields; that of ω² is its square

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
  dc_complex target; // an ω
  double shift, tolerable;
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
  dc_system_solve(&s->system, (dc_solve_options){all, all, .transposed = transposed}, s->load, x);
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
  return cabs(csqrt(square) - s->target);
}

static double rank_in(const void *context, dc_complex theta) {
  const solver *s = context;
  return distance_of(s, s->shift + 1 / theta);
}

static bool consider(solver *s, dc_nearby_mode mode) {
  candidate c = {s->shift + mode.distance, mode.fields, mode.fields, 0};
  if (dc_pml_share(&s->form, s->slope, c.right) > DC_PML_MODE_SHARE) return true;
  if (s->form.domain->is_complex) {
    c.left = DC_NEW(&s->found_pool, dc_complex, dc_fields_size(&s->form));
    if (!dc_pool_ok(&s->found_pool, s->error)) return false;
    for (size_t k = 0; k < dc_fields_size(&s->form); k++)
      c.left[k] = conj(c.right[k]);
  }
  bool settled;
  if (!polish(s, &c, &settled)) return false;
  // The tangent takes an overdamped field for a slow wave, which then settles on any mode at all.
  dc_complex start = csqrt(s->shift + mode.distance);
  bool has_strayed = cabs(csqrt(c.square) - start) > cabs(start) / 4 &&
                     distance_of(s, c.square) > cabs(start - s->target);
  if (!settled || has_strayed || isinf(distance_of(s, c.square))) return true;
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

// The PML's modes take places among the nearest, so it may have to ask for more. They come in
// crowds, behind which it would take long to look.
static bool search(solver *s) {
  enum { CROWD = 6 };
  bool varies = dc_first_lossy(s->form.domain) >= 0;
  dc_shifted shifted = {&s->system, slope_of(s),
                        varies ? dc_all_components(&s->form) : dc_kept_components(&s->form),
                        s->shift};
  for (int asked = s->wanted;;
       asked += asked == s->wanted ? 2 * (s->wanted - s->count) + 1 : CROWD) {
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
    if (s->count == s->wanted || number < asked || asked - s->count >= CROWD) return true;
  }
}

static bool solve_level(solver *s, double omega, int wanted, int level) {
  const double offset = 1.0001; // keeps the shift off a resonance that is known
  const dc_enclosure *e = s->enclosure;
  dc_surrounding_rows rows[DC_FACES];
  dc_plan_pml(e, omega, e->curvature.m ? e->curvature.m / e->curvature.reference : 0, level, rows);
  dc_system_close(&s->system);
  dc_pool_free(&s->pool);
  if (!e->build(e->context, e->degree, rows, &s->form, s->error)) return false;
  s->form.pml_omega = omega;
  s->shift = offset * omega * omega;
  if (e->changes) wanted++; // The last one may be half of a pair.
  s->wanted = wanted;
  if (!dc_check_search_memory(&s->form, wanted, e->source, s->error)) return false;
  s->masses = DC_NEW(&s->pool, dc_complex, dc_masses_size(&s->form));
  s->slope = DC_NEW(&s->pool, dc_complex, dc_masses_size(&s->form));
  s->load = DC_NEW(&s->pool, dc_complex, dc_fields_size(&s->form));
  s->found = DC_NEW(&s->pool, candidate, wanted);
  return dc_pool_ok(&s->pool, s->error) && dc_system_open(&s->system, &s->form, s->error) &&
         search(s);
}

// A slope has the fields' error, and not its square. That would drown the slope of a small loss.
static bool sharpen(solver *s, const candidate *c) {
  if (!factor(s, c->square * (1 + TOLERANCE))) return false;
  for (const candidate *copy = s->found; copy < s->found + s->count; copy++)
    for (int step = 0;
         step < 2 && cabs(copy->square - c->square) <= DC_REPEAT_TIE * cabs(c->square); step++) {
      iterate(s, false, copy->right);
      if (copy->left != copy->right) iterate(s, true, copy->left);
    }
  return true;
}

static bool differentiate(solver *s, const candidate *c, dc_complex *slopes) {
  const double small_loss = 1e-3;
  if (fabs(cimag(c->square)) < small_loss * creal(c->square) && !sharpen(s, c)) return false;
  dc_mode_pair *pairs = DC_NEW(&s->found_pool, dc_mode_pair, s->count);
  if (!dc_pool_ok(&s->found_pool, s->error)) return false;
  for (int k = 0; k < s->count; k++)
    pairs[k] = (dc_mode_pair){s->found[k].square, s->found[k].left, s->found[k].right};
  dc_weigh_slope(&s->form, c->square, s->slope);
  dc_mode_set set = {&s->form, s->enclosure->changes, s->slope, DC_PLAIN, s->count,
                     pairs,    s->enclosure->log};
  return dc_find_slopes(&set, (int)(c - s->found), slopes, s->error);
}

static bool keep(solver *s, const candidate *c, dc_quasi_mode *mode) {
  mode->omega = csqrt(c->square);
  mode->doubt = c->drift / fmax(fabs(cimag(c->square)),
                                0.1 * creal(c->square) / (DC_HIGHEST_Q * s->tolerable));
  dc_make_physical(&s->form, mode->omega, c->right, mode->fields);
  return !s->enclosure->changes || differentiate(s, c, mode->slopes);
}

// Solves again for a mode whose Q the PML disturbs, and for those that it cannot be told from, with
// a PML that is made for its frequency and stands further out. They lose their fields if they go.
static bool improve(solver *s, dc_quasi_mode *modes, int count, int level) {
  dc_complex omega = modes->omega;
  int together = 1;
  while (together < count && cabs(modes[together].omega - omega) < 1e-3 * cabs(omega))
    together++;
  s->target = omega;
  if (!solve_level(s, creal(omega), together, level)) return false;
  for (int k = 0; k < together; k++) {
    bool stays = k < s->count && cabs(csqrt(s->found[k].square) - omega) <
                                     2e-3 * cabs(omega) + fabs(cimag(omega)) / 2;
    if (!stays) modes[k] = (dc_quasi_mode){0};
    if (stays && !keep(s, &s->found[k], &modes[k])) return false;
  }
  return true;
}

static bool solve(solver *s, double omega, int *count, dc_pool *pool, dc_quasi_mode *modes) {
  s->target = omega;
  if (!solve_level(s, omega, *count, 0)) return false;
  size_t size = 3 * (size_t)s->form.domain->inner_count * dc_cell_size(&s->form);
  int found = s->count < *count ? s->count : *count;
  const dc_changes *changes = s->enclosure->changes;
  for (int k = 0; k < found; k++) {
    modes[k].fields = DC_NEW(pool, dc_complex, size);
    modes[k].slopes = DC_NEW(pool, dc_complex, changes ? changes->nudges->count : 0);
    if (!dc_pool_ok(pool, s->error) || !keep(s, &s->found[k], &modes[k])) return false;
  }
  *count = 0;
  for (int k = 0; k < found; k++) {
    for (int level = 1; level < DC_PML_LEVELS && modes[k].doubt > s->tolerable; level++)
      if (!improve(s, modes + k, found - k, level)) return false;
    if (modes[k].doubt > s->tolerable)
      dc_warn(s->enclosure->log,
              "%s: the Q at the frequency %.6g still depends on the PML, by %.1g of itself, though "
              "that "
              "has been moved out %d times: enlarge the box",
              s->enclosure->source, creal(modes[k].omega) / (2 * M_PI), modes[k].doubt,
              DC_PML_LEVELS - 1);
    if (modes[k].fields) modes[(*count)++] = modes[k];
  }
  return true;
}

bool dc_solve_resonator(const dc_enclosure *enclosure, double omega, int *count, dc_pool *pool,
                        dc_quasi_mode *modes, dc_error *error) {
  solver s = {enclosure, .tolerable = dc_tolerable_drift(enclosure), .error = error};
  bool ok = solve(&s, omega, count, pool, modes);
  dc_system_close(&s.system);
  dc_pool_free(&s.found_pool);
  dc_pool_free(&s.pool);
  return ok;
}
