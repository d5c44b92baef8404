#include "waveguide.h"

#include "cladding.h"
#include "discrete/section/physical.h"

#include <string.h>

enum { LOW, CENTRE, HIGH, KNOTS };

typedef struct {
  const dc_enclosure *enclosure;
  const dc_waveguide_request *request;
  dc_guide_section section;
  dc_guided_modes straight;     // what a bent or leaky guide's modes are followed from
  dc_guided_modes found[KNOTS]; // An end that is the centre has none.
  double depths[DC_FACES];      // of the margins
  dc_error *error;
} solver;

static double omega_of(const solver *s, int knot) {
  const dc_waveguide_request *r = s->request;
  return 2 * M_PI *
         r->frequencies[knot == LOW      ? 0
                        : knot == CENTRE ? r->centre
                                         : r->frequency_count - 1];
}

static dc_guided_modes *emptied(solver *s, int knot) {
  dc_pool_free(&s->found[knot].pool);
  s->found[knot] = (dc_guided_modes){.omega = omega_of(s, knot)};
  return &s->found[knot];
}

// By descending index. A degenerate pair keeps its order, which is that of the polarisations.
static void sort_modes(const solver *s, dc_guided_modes *set) {
  const double tie = fmin(s->enclosure->accuracy / 10, 2e-5);
  int count = 0;
  for (int k = 0; k < set->count; k++)
    if (set->modes[k].fields) set->modes[count++] = set->modes[k];
  set->count = count;
  for (int k = 1; k < count && k < s->request->count; k++)
    for (dc_guided_mode *m = &set->modes[k];
         m > set->modes && creal(m->beta) > creal(m[-1].beta) * (1 + tie); m--) {
      dc_guided_mode kept = *m;
      *m = m[-1];
      m[-1] = kept;
    }
}

static bool follow_to_ends(solver *s) {
  for (int knot = LOW; knot <= HIGH; knot += HIGH - LOW) {
    dc_guided_modes *end = emptied(s, knot);
    if (end->omega != s->found[CENTRE].omega &&
        !dc_follow_guided(&s->section, &s->found[CENTRE], end, s->error))
      return false;
  }
  return true;
}

// The group index errs by about ten tails, times the contrast that the mode sees.
static double tolerable_tail(const solver *s, const dc_guided_modes *set, const dc_guided_mode *m,
                             int face) {
  double beta = creal(m->beta),
         contrast = pow(m->rates[face] / beta, 2) + fabs(creal(m->slope) * set->omega / beta - 1);
  return fmin(s->enclosure->accuracy / (30 * fmin(contrast, 1)), 1e-3);
}

// Deepens the margins to where these modes' tails are small enough. Gives whether any was not.
static bool deepen(solver *s, const dc_guided_modes *set,
                   const dc_surrounding_rows rows[DC_FACES]) {
  bool deeper = false;
  for (int face = 0; face < DC_FACES; face++) {
    double depth = 0;
    for (int k = 0; k < rows[face].count; k++)
      depth += rows[face].widths[k];
    for (int k = 0; k < set->count && k < s->request->count; k++) {
      const dc_guided_mode *m = &set->modes[k];
      double target = tolerable_tail(s, set, m, face);
      if (!m->fields || m->tails[face] <= target) continue;
      double needed = log(3 * fmin(m->tails[face], 1) / target) / (2 * m->rates[face]);
      s->depths[face] = fmax(s->depths[face], depth + needed);
      deeper = true;
    }
  }
  return deeper;
}

// A tight box can squeeze a mode below the cladding's index, where it is not seen.
static void double_box(solver *s) {
  dc_box box = dc_inner_box(s->enclosure->bare);
  for (int face = 0; face < DC_FACES; face++)
    s->depths[face] = 2 * s->depths[face] + (box.high[face / 2] - box.low[face / 2]) / 2;
}

static void drop_box_modes(solver *s, dc_guided_modes *set) {
  for (int k = 0; k < set->count; k++)
    if (dc_greatest_tail(&set->modes[k]) >= DC_BOX_MODE_TAIL) set->modes[k].fields = NULL;
  sort_modes(s, set);
}

static void doubt_tails(const solver *s, const dc_guided_modes *set) {
  for (int k = 0; k < set->count && k < s->request->count; k++)
    for (int face = 0; face < DC_FACES; face++) {
      const dc_guided_mode *m = &set->modes[k];
      if (!m->fields || dc_greatest_tail(m) >= DC_BOX_MODE_TAIL) break;
      if (m->tails[face] > 3 * tolerable_tail(s, set, m, face))
        dc_warn(
            s->enclosure->log,
            "%s: mode %d is so near its cut-off at the frequency %.6g that it reaches the walls "
            "of the widened box, so it may miss the accuracy: enlarge the box",
            s->enclosure->source, k, set->omega / (2 * M_PI));
    }
}

// The last attempt's highest index is a better shift than the densest material's.
static bool find_closed(solver *s, int degree, const dc_surrounding_rows rows[DC_FACES],
                        bool roughly) {
  const dc_waveguide_request *r = s->request;
  double beta = s->found[CENTRE].count ? creal(s->found[CENTRE].modes[0].beta) * 1.001 : 0;
  dc_guided_modes *centre = emptied(s, CENTRE);
  if (!dc_guide_section_open(&s->section, s->enclosure, degree, rows, 0, s->error)) return false;
  if (roughly) s->section.tolerance = sqrt(s->enclosure->accuracy) / 20; // which the tails need
  return dc_find_guided(&s->section, r->near > 0 ? DC_NEAREST : DC_SLOWEST,
                        r->near > 0 ? r->near * centre->omega : beta, r->count, centre, s->error);
}

// With `roughly`, it only finds which modes there are at the centre. A high accuracy is likely to
// need a wider box, and so begins with such a look, at a lower degree.
static bool solve_closed(solver *s, bool roughly) {
  enum { ATTEMPTS = 6, MOST_DOUBLINGS = 3 };
  const dc_waveguide_request *r = s->request;
  dc_guided_modes *centre = &s->found[CENTRE];
  bool grows = dc_has_open_sides(s->enclosure->bare);
  for (int attempt = 1, doublings = 0;; attempt++) {
    dc_surrounding_rows rows[DC_FACES];
    grows &=
        dc_plan_margins(s->enclosure, omega_of(s, HIGH), s->depths, rows) && attempt < ATTEMPTS;
    bool first_look = grows && !roughly && attempt == 1 && s->enclosure->accuracy < 1e-5;
    int degree = s->enclosure->degree - (first_look && s->enclosure->degree > 3);
    if (!find_closed(s, degree, rows, roughly || first_look)) return false;
    bool too_few = centre->count < r->count && doublings < (centre->count ? 1 : MOST_DOUBLINGS);
    if (grows && too_few && !r->leaks) {
      doublings++;
      double_box(s);
      deepen(s, centre, rows);
      continue;
    }
    bool doubtful = false;
    for (int k = 0; k < centre->count; k++)
      doubtful |= dc_greatest_tail(&centre->modes[k]) >= DC_BOX_MODE_TAIL;
    if (grows && (doubtful || !roughly) && deepen(s, centre, rows)) continue;
    if (first_look) continue;
    drop_box_modes(s, centre);
    if (roughly) return true;
    if (!follow_to_ends(s)) return false;
    bool deeper = grows && deepen(s, &s->found[LOW], rows);
    if (!(grows && deepen(s, &s->found[HIGH], rows)) && !deeper) break;
  }
  for (int knot = 0; knot < KNOTS; knot++)
    doubt_tails(s, &s->found[knot]);
  return true;
}

// Finds the modes that would be guided without the substrates, if there are any.
static bool solve_without_substrates(solver *s) {
  const double dense = 0.7; // of the greatest ε
  const dc_domain *bare = s->enclosure->bare;
  size_t bytes = (size_t)bare->count * sizeof *bare->triangles;
  dc_pool pool = {0};
  dc_triangle *kept = dc_pool_alloc(&pool, bytes, 1);
  int32_t *stack = DC_NEW(&pool, int32_t, bare->count);
  bool ok = dc_pool_ok(&pool, s->error);
  if (ok) {
    double omega = omega_of(s, CENTRE), most = 0;
    for (int32_t k = 0; k < bare->count; k++)
      most = fmax(most, dc_squared_number(bare, &bare->triangles[k], omega));
    memcpy(kept, bare->triangles, bytes);
    if (dc_lighten_substrates(bare, omega, dense * most, stack)) ok = solve_closed(s, true);
    memcpy(bare->triangles, kept, bytes);
  }
  dc_pool_free(&pool);
  return ok;
}

// The mode that the PML disturbs most, if that is more than the accuracy allows; or null.
static const dc_guided_mode *most_disturbed(const solver *s, const dc_guided_modes *set) {
  const dc_guided_mode *worst = NULL;
  double most = 1;
  for (int k = 0; k < set->count && k < s->request->count; k++) {
    const dc_guided_mode *m = &set->modes[k];
    double allowed = fmax(dc_tolerable_drift(s->enclosure) * fabs(cimag(m->beta)),
                          DC_LEAST_LOSS * creal(m->beta));
    if (!m->fields || m->drift <= most * allowed) continue;
    most = m->drift / allowed;
    worst = m;
  }
  return worst;
}

// The straight guide's modes are followed into the bend. A straight guide may have leaky ones too.
static bool find_open(solver *s, double beta) {
  dc_guided_modes *centre = emptied(s, CENTRE);
  bool follows =
      s->straight.count >= (s->enclosure->curvature.reference > 0 ? 1 : s->request->count);
  bool ok =
      follows ? dc_follow_guided(&s->section, &s->straight, centre, s->error)
              : dc_find_guided(&s->section, DC_NEAREST, beta, s->request->count, centre, s->error);
  sort_modes(s, centre);
  return ok;
}

static bool solve_open(solver *s) {
  const dc_enclosure *e = s->enclosure;
  double omega = omega_of(s, CENTRE), beta = s->request->near * omega;
  if (beta == 0) {
    if (!solve_closed(s, true)) return false;
    if (s->found[CENTRE].count == 0 && !solve_without_substrates(s)) return false;
    s->straight = s->found[CENTRE];
    s->found[CENTRE] = (dc_guided_modes){0};
    beta = s->straight.count ? creal(s->straight.modes[0].beta) : dc_guess_core(e->bare, omega);
  }
  double leaking = s->straight.count ? creal(s->straight.modes[s->straight.count - 1].beta) : beta;
  for (int level = 0; level < DC_PML_LEVELS; level++) {
    dc_surrounding_rows rows[DC_FACES];
    dc_plan_pml(e, omega, leaking, level, rows);
    if (!dc_guide_section_open(&s->section, e, e->degree, rows, omega, s->error) ||
        !find_open(s, beta))
      return false;
    bool last = level + 1 == DC_PML_LEVELS || !dc_has_open_sides(e->bare);
    const dc_guided_mode *worst = most_disturbed(s, &s->found[CENTRE]);
    if (worst) leaking = creal(worst->beta);
    if (worst && !last) continue;
    if (!follow_to_ends(s)) return false;
    if (!worst && !most_disturbed(s, &s->found[LOW]) && !most_disturbed(s, &s->found[HIGH]))
      return true;
  }
  dc_warn(e->log,
          "%s: a mode's loss still depends on the PML, which has been moved out %d times, so its "
          "extinction may miss the accuracy: enlarge the box",
          e->source, DC_PML_LEVELS - 1);
  return true;
}

// The greatest transverse E is real and positive.
static void keep_fields(const solver *s, const dc_guided_mode *m, dc_complex *physical) {
  dc_form form = s->section.form;
  dc_domain inner = *form.domain;
  inner.count = inner.inner_count;
  double omega = s->found[CENTRE].omega;
  double power = cabs(dc_product(&form, (dc_matrix){.curls = {.beta = 1}}, DC_CONJUGATE,
                                 s->section.absorbs ? inner.count : form.domain->count, m->fields,
                                 m->fields)) /
                 (4 * omega);
  form.domain = &inner;
  dc_make_physical(&form, omega, m->fields, physical);
  dc_complex peak =
      dc_greatest_value(&form, physical, 1U << (m->te_fraction > 0.5 ? DC_E_XI : DC_E_ETA));
  dc_combine(&form, conj(peak) / (cabs(peak) * sqrt(power)), physical, 0, physical);
}

static bool tabulate(solver *s, dc_pool *pool, dc_waveguide_modes *result) {
  const dc_form *form = &s->section.form;
  int count =
      s->found[CENTRE].count < s->request->count ? s->found[CENTRE].count : s->request->count;
  size_t size = (size_t)count * (size_t)s->request->frequency_count;
  const dc_changes *changes = s->enclosure->changes;
  size_t slopes = changes ? size * (size_t)changes->nudges->count : 0;
  *result = (dc_waveguide_modes){count,
                                 DC_NEW(pool, double, size),
                                 DC_NEW(pool, double, size),
                                 DC_NEW(pool, double, size),
                                 DC_NEW(pool, double, size),
                                 DC_NEW(pool, double, slopes),
                                 DC_NEW(pool, dc_complex *, count)};
  for (size_t k = 0; result->slopes && k < slopes; k++)
    result->slopes[k] = NAN;
  for (int k = 0; k < count && pool->refused == 0; k++) {
    result->fields[k] =
        DC_NEW(pool, dc_complex, 3 * (size_t)form->domain->inner_count * dc_cell_size(form));
    if (result->fields[k]) keep_fields(s, &s->found[CENTRE].modes[k], result->fields[k]);
  }
  const dc_guided_modes *known[KNOTS];
  for (int knot = 0; knot < KNOTS; knot++)
    known[knot] = &s->found[s->found[knot].modes ? knot : CENTRE];
  return dc_pool_ok(pool, s->error) &&
         dc_trace_dispersion(&s->section, s->request, known, result, s->error);
}

bool dc_solve_waveguide(const dc_enclosure *enclosure, const dc_waveguide_request *request,
                        dc_pool *pool, dc_waveguide_modes *result, dc_error *error) {
  solver s = {.enclosure = enclosure, .request = request, .error = error};
  bool open = request->leaks || enclosure->curvature.reference > 0;
  bool ok = (open ? solve_open(&s) : solve_closed(&s, false)) && tabulate(&s, pool, result);
  dc_guide_section_close(&s.section);
  dc_pool_free(&s.straight.pool);
  for (int knot = 0; knot < KNOTS; knot++)
    dc_pool_free(&s.found[knot].pool);
  return ok;
}
