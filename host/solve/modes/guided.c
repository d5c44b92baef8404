#include "guided.h"

#include "cladding.h"
#include "discrete/section/masses.h"
#include "discrete/section/physical.h"

#include <string.h>

#define HAIR 1e-8           // A guided β is above the cladding's by at least this share.
#define SHIFT_OFFSET 1.0001 // keeps the shift off a mode whose β is known
#define UNWANTED 1e3        // is added to the rank of what is no mode

static const dc_matrix by_beta = {.curls = {.beta = 1}};

bool dc_guide_section_open(dc_guide_section *s, const dc_enclosure *enclosure, int degree,
                           const dc_surrounding_rows rows[DC_FACES], double pml_omega,
                           dc_error *error) {
  dc_guide_section_close(s);
  *s = (dc_guide_section){.enclosure = enclosure, .absorbs = pml_omega > 0};
  // The least loss that shows is the square of this.
  s->tolerance = s->absorbs ? 1e-8 : fmin(1e-6, enclosure->accuracy / 30);
  if (!enclosure->build(enclosure->context, degree, rows, &s->form, error)) return false;
  s->form.pml_omega = pml_omega;
  if (!s->absorbs) s->form.curvature = (dc_curvature){0};
  if (!dc_check_search_memory(&s->form, 1, enclosure->source, error)) return false;
  s->slope = DC_NEW(&s->pool, dc_complex, dc_masses_size(&s->form));
  s->pml_slope = DC_NEW(&s->pool, dc_complex, s->absorbs ? dc_masses_size(&s->form) : 0);
  for (int k = 0; k < 2; k++)
    s->physical[k] = DC_NEW(&s->pool, dc_complex, dc_fields_size(&s->form));
  return dc_pool_ok(&s->pool, error) && dc_system_open(&s->system, &s->form, error);
}

void dc_guide_section_close(dc_guide_section *s) {
  dc_system_close(&s->system);
  dc_pool_free(&s->pool);
}

static bool tune(dc_guide_section *s, double omega, dc_error *error) {
  if (s->omega == omega) return true;
  s->omega = omega;
  dc_weigh_slope(&s->form, omega * omega, s->slope);
  if (!s->absorbs) return dc_cladding_betas(s->enclosure->bare, omega, s->cladding, error);
  dc_weigh_pml_slope(&s->form, omega * omega, s->pml_slope);
  return true;
}

// The range of β in which modes are looked for.
typedef struct {
  double shift, floor, ceiling;
  bool slowest;
} window;

// Only a metal or a bend makes a mode slower than the densest material.
static window window_for(const dc_guide_section *s, double beta) {
  const dc_domain *domain = s->form.domain;
  double most = 0, reach = s->absorbs ? 2 : 1.1;
  for (const dc_triangle *t = domain->triangles; t < domain->triangles + domain->inner_count; t++) {
    double square = dc_squared_number(domain, t, s->omega), tensor = 1;
    if (t->medium) tensor = 1 / dc_least_eigenvalue(dc_medium_of(domain, t)->shape);
    if (square < 0 || dc_has_impedance(t)) reach = 10;
    most = fmax(most, sqrt(fmax(0, square) * tensor));
  }
  window w = {SHIFT_OFFSET * (beta > 0 ? beta : most), 1e-3 * s->omega, 0, false};
  w.ceiling = reach * fmax(most, w.shift);
  for (int face = 0; face < DC_FACES; face++)
    w.floor = fmax(w.floor, s->cladding[face] * (1 + HAIR));
  return w;
}

static double rank_in(const void *context, dc_complex theta) {
  const window *w = context;
  dc_complex beta = w->shift + 1 / theta;
  double distance = cabs(beta - w->shift) / w->shift;
  if (!(creal(beta) > fmax(w->floor, fabs(cimag(beta))) && creal(beta) < w->ceiling))
    return UNWANTED + distance;
  return w->slowest ? 1 - creal(beta) / w->ceiling : distance;
}

static dc_complex product(const dc_guide_section *s, dc_matrix matrix, const dc_complex *a,
                          const dc_complex *b) {
  return dc_product(&s->form, matrix, DC_PLAIN, s->form.domain->count, a, b);
}

// Gives Ex* Ex and Ey* Ey between two modes.
static void polarisation(dc_guide_section *s, const dc_guided_mode *a, const dc_guided_mode *b,
                         double sums[2]) {
  dc_make_physical(&s->form, s->omega, a->fields, s->physical[0]);
  if (a != b) dc_make_physical(&s->form, s->omega, b->fields, s->physical[1]);
  for (int d = 0; d < 2; d++)
    sums[d] = creal(dc_component_product(&s->form, d, s->physical[0], s->physical[a != b]));
}

// Rayleigh's quotient has the square of the fields' error.
static void measure(dc_guide_section *s, double shift, dc_guided_mode *m) {
  const dc_complex *x = m->fields;
  dc_combine(&s->form, 1 / csqrt(product(s, by_beta, x, x)), m->fields, 0, x);
  m->beta = shift - product(s, (dc_matrix){{1, shift}, s->system.masses, -1}, x, x);
  m->slope = 2 * s->omega * product(s, (dc_matrix){.masses = s->slope, .factor = 1}, x, x);
  if (s->absorbs)
    m->drift = cabs(product(s, (dc_matrix){.masses = s->pml_slope, .factor = 1}, x, x));
  double sums[2];
  polarisation(s, m, m, sums);
  m->te_fraction = sums[0] / (sums[0] + sums[1]);
  for (int face = 0; face < DC_FACES; face++) {
    double square = pow(creal(m->beta), 2) - pow(s->cladding[face], 2);
    m->rates[face] = s->cladding[face] > 0 ? sqrt(fmax(square, HAIR * shift * shift)) : 0;
  }
  dc_estimate_tails(&s->form, s->system.masses, x, m->rates, m->tails);
}

// Any two sums of a degenerate pair are modes. They become orthogonal, and then the one that is
// most polarised along x and the one along y, if those differ.
static void untangle(dc_guide_section *s, double shift, dc_guided_mode *a, dc_guided_mode *b) {
  dc_combine(&s->form, 1, b->fields, -product(s, by_beta, a->fields, b->fields), a->fields);
  measure(s, shift, b);
  double aa[2], ab[2], bb[2];
  polarisation(s, a, a, aa);
  polarisation(s, b, b, bb);
  polarisation(s, a, b, ab);
  double across = 2 * (ab[0] - ab[1]), along = aa[0] - aa[1] - (bb[0] - bb[1]);
  if (hypot(across, along) < (aa[0] + aa[1] + bb[0] + bb[1]) / 2) return;
  double angle = atan2(across, along) / 2;
  dc_complex *kept = memcpy(s->physical[0], a->fields, dc_fields_size(&s->form) * sizeof *kept);
  dc_combine(&s->form, cos(angle), a->fields, sin(angle), b->fields);
  dc_combine(&s->form, cos(angle), b->fields, -sin(angle), kept);
  measure(s, shift, a);
  measure(s, shift, b);
}

// A closed guide without loss has pairs of modes with a complex β, which carry no power.
static bool is_true(const dc_guide_section *s, dc_guided_mode *m) {
  if (s->absorbs)
    return !dc_belongs_to_pml(dc_pml_share(&s->form, s->system.masses, m->fields), m->drift,
                              cimag(m->beta));
  for (int32_t t = 0; t < s->form.domain->count; t++)
    if (s->system.factors[t].parts > 1) return true;
  bool is_real = fabs(cimag(m->beta)) < 1e-6 * creal(m->beta);
  m->beta = creal(m->beta);
  return is_real;
}

// Tells also whether there may be more.
static bool search(dc_guide_section *s, const window *w, int count, dc_guided_modes *result,
                   bool *more, dc_error *error) {
  const double degenerate = fmin(s->enclosure->accuracy / 10, 2e-5);
  dc_shifted shifted = {&s->system,
                        {.curls = {.beta = -1}},
                        1U << DC_E_XI | 1U << DC_E_ETA | 1U << DC_G_XI | 1U << DC_G_ETA,
                        0};
  dc_wanted wanted = {rank_in, w, count, UNWANTED, .tie = 0.02, .tolerance = s->tolerance};
  dc_nearby_mode *found;
  int number;
  dc_pool_free(&result->pool);
  result->count = 0;
  if (!dc_check_search_memory(&s->form, count, s->enclosure->source, error) ||
      !dc_find_nearby(&shifted, &wanted, &result->pool, &found, &number, error))
    return false;
  *more = number >= count;
  result->modes = DC_NEW(&result->pool, dc_guided_mode, number);
  if (!dc_pool_ok(&result->pool, error)) return false;
  for (int k = 0; k < number; k++) {
    dc_guided_mode *m = &result->modes[result->count];
    *m = (dc_guided_mode){.fields = found[k].fields};
    measure(s, w->shift, m);
    if (result->count && cabs(m->beta - m[-1].beta) < degenerate * cabs(m->beta)) {
      untangle(s, w->shift, m - 1, m);
      is_true(s, m - 1);
    }
    result->count += is_true(s, m);
  }
  return true;
}

static bool factor(dc_guide_section *s, double omega, double beta, window *w, dc_error *error) {
  if (!tune(s, omega, error)) return false;
  *w = window_for(s, beta);
  return dc_system_condense(&s->system, omega * omega, w->shift, error) &&
         dc_system_factor(&s->system, NULL, error);
}

bool dc_find_guided(dc_guide_section *s, dc_preference preference, double beta, int count,
                    dc_guided_modes *result, dc_error *error) {
  window w;
  if (!factor(s, result->omega, beta, &w, error)) return false;
  w.slowest = preference == DC_SLOWEST;
  bool more = true;
  for (int asked = count; more && result->count < count && asked <= 4 * count + 16;
       asked = 2 * asked + 2)
    if (!search(s, &w, asked, result, &more, error)) return false;
  return true;
}

// It is 1 for a mode and itself, and 0 for two modes of one guide.
static double likeness(const dc_form *form, const dc_complex *a, const dc_complex *b) {
  int32_t end = form->domain->inner_count;
  return dc_norm(dc_product(form, by_beta, DC_PLAIN, end, a, b)) /
         cabs(dc_product(form, by_beta, DC_PLAIN, end, a, a) *
              dc_product(form, by_beta, DC_PLAIN, end, b, b));
}

// Gives a known mode that is still missing the likest of the candidates that no other has.
static void match(const dc_form *form, const dc_guided_mode *known, double least,
                  const dc_guided_modes *candidates, dc_guided_modes *result,
                  dc_guided_mode *heir) {
  const dc_guided_mode *best = NULL;
  for (const dc_guided_mode *m = candidates->modes; m < candidates->modes + candidates->count;
       m++) {
    double own = likeness(form, known->fields, m->fields);
    for (const dc_guided_mode *r = result->modes; own > least && r < result->modes + result->count;
         r++)
      if (r->fields && cabs(r->beta - m->beta) < 1e-4 * cabs(m->beta) &&
          likeness(form, r->fields, m->fields) > 0.6)
        own = 0;
    if (own > least) best = m;
    least = fmax(least, own);
  }
  if (!best) return;
  *heir = *best;
  heir->fields = DC_NEW(&result->pool, dc_complex, dc_fields_size(form));
  if (heir->fields) memcpy(heir->fields, best->fields, dc_fields_size(form) * sizeof *heir->fields);
}

static double predict(const dc_guided_modes *known, int k, double omega) {
  return creal(known->modes[k].beta + known->modes[k].slope * (omega - known->omega));
}

// Looks where one of the known modes should be, and takes all that it finds there. Those that
// should be nearer to the cladding than to it converge slowly, and wait for a look of their own. A
// second look is wider, and content with less.
static bool look_for(dc_guide_section *s, const dc_guided_modes *known, int first,
                     dc_guided_modes *result, dc_error *error) {
  if (!tune(s, result->omega, error)) return false;
  double floor = window_for(s, 0).floor, beta = fmax(predict(known, first, result->omega), floor);
  int count = 1;
  for (int k = first + 1; !s->absorbs && k < known->count; k++)
    count += known->modes[k].fields && !result->modes[k].fields &&
             predict(known, k, result->omega) > floor + (beta - floor) / 4;
  window w;
  if (!factor(s, result->omega, fmax(beta, creal(known->modes[first].beta) / 4), &w, error))
    return false;
  dc_guided_modes candidates = {0};
  bool ok = true, more = true;
  for (int look = 0; ok && look < 2 && !result->modes[first].fields; look++) {
    if (more) ok = search(s, &w, count + 6 * look, &candidates, &more, error);
    for (int k = first; ok && k < known->count; k++)
      if (known->modes[k].fields && !result->modes[k].fields)
        match(&s->form, &known->modes[k], look && k == first ? 0.2 : 0.5, &candidates, result,
              &result->modes[k]);
  }
  dc_pool_free(&candidates.pool);
  return ok && dc_pool_ok(&result->pool, error);
}

bool dc_follow_guided(dc_guide_section *s, const dc_guided_modes *known, dc_guided_modes *result,
                      dc_error *error) {
  result->count = known->count;
  result->modes = DC_NEW(&result->pool, dc_guided_mode, known->count);
  if (!dc_pool_ok(&result->pool, error)) return false;
  for (int k = 0; k < known->count; k++)
    if (known->modes[k].fields && !result->modes[k].fields && !look_for(s, known, k, result, error))
      return false;
  return true;
}
