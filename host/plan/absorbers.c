// The wall is a chain of passive parts: a resistance, a spring, a mass, and a broad resonator for
// each half octave. Levenberg and Marquardt's method sets their strengths so that Paris's formula
// gives the catalogue's shares. A catalogue has no phase, so the fit starts from that of a porous
// layer.
#include "absorbers.h"

#include "dense.h"
#include "trim.h"

#include <math.h>
#include <string.h>

enum { RESISTANCE, MASS, SPRING, FIRST_RESONATOR, MOST_PARTS = 28, MOST_POINTS = 128 };

// No wall that reacts locally takes more than 0.951.
#define MOST_SHARE 0.95

typedef struct {
  int part_count, point_count;
  double centre;
  dc_pole poles[MOST_PARTS];
  double complex impedances[MOST_POINTS][MOST_PARTS]; // of unit parts, over the medium's
  double shares[MOST_POINTS], weights[MOST_POINTS];
} chain;

typedef struct {
  double strengths[MOST_PARTS]; // their logarithms
  double misses[MOST_POINTS], square;
} attempt;

static double random_incidence(double complex z) {
  double r = creal(z), x = fmax(fabs(cimag(z)), 1e-6 * r), square = r * r + x * x;
  return 8 * r / square *
         (1 - r / square * log(1 + 2 * r + square) +
          (r * r - x * x) / (x * square) * atan(x / (1 + r)));
}

// Straight lines on logarithmic axes, and level beyond the ends.
static double share_at(const dc_catalogue *c, double frequency) {
  int k = 0;
  while (k < c->count && c->frequencies[k] < frequency)
    k++;
  if (k == 0 || k == c->count) return fmin(c->shares[k ? k - 1 : 0], MOST_SHARE);
  double part =
      log(frequency / c->frequencies[k - 1]) / log(c->frequencies[k] / c->frequencies[k - 1]);
  return pow(fmin(c->shares[k - 1], MOST_SHARE), 1 - part) *
         pow(fmin(c->shares[k], MOST_SHARE), part);
}

// A weight W is the impedance -iωW. Each part has the size 1 at its own frequency.
static dc_surface_weight part_of(const chain *c, int part, double strength, dc_pole *pole) {
  double omega = 2 * M_PI * c->centre;
  if (part == RESISTANCE) return (dc_surface_weight){.dispersion.conductivity = strength};
  if (part == MASS) return (dc_surface_weight){.base = strength / omega};
  *pole = c->poles[part];
  pole->strength *= strength;
  return (dc_surface_weight){.dispersion = {.pole_count = 1, .poles = pole}};
}

static void add_point(chain *c, const dc_catalogue *catalogue, double frequency, double weight) {
  int point = c->point_count++;
  c->shares[point] = share_at(catalogue, frequency);
  c->weights[point] = weight;
  for (int part = 0; part < c->part_count; part++) {
    dc_pole pole;
    dc_surface_weight w = part_of(c, part, 1, &pole);
    c->impedances[point][part] = -2 * M_PI * frequency * (double complex)I *
                                 (w.base + dc_dispersive_part(&w.dispersion, frequency));
  }
}

// The catalogue's own frequencies come first, and the line between them counts far less.
static int set_up(chain *c, const dc_catalogue *catalogue, dc_range range) {
  const double between = 0.05, width = 0.7; // the second is a resonator's, over its frequency
  double octaves = log2(range.high / range.low);
  int resonators = (int)fmin(ceil(2 * octaves) + 3, MOST_PARTS - FIRST_RESONATOR);
  *c = (chain){.part_count = FIRST_RESONATOR + resonators, .centre = sqrt(range.low * range.high)};
  c->poles[SPRING] = (dc_pole){DC_DRUDE, 1 / (2 * M_PI * c->centre), .frequency = c->centre};
  for (int k = 0; k < resonators; k++) {
    double f = range.low * exp2((octaves + 1) * k / (resonators - 1) - 0.5);
    c->poles[FIRST_RESONATOR + k] =
        (dc_pole){DC_LORENTZ, width / (2 * M_PI * f), f, .damping = width * f};
  }
  for (const double *f = catalogue->frequencies; f < catalogue->frequencies + catalogue->count; f++)
    if (*f >= range.low && *f <= range.high) add_point(c, catalogue, *f, 1);
  int own = c->point_count;
  for (int k = 0; k < DC_FIT_POINTS; k++)
    add_point(c, catalogue, range.low * exp2(octaves * k / (DC_FIT_POINTS - 1)), between);
  return own;
}

static void judge(const chain *c, attempt *a) {
  double strengths[MOST_PARTS];
  for (int part = 0; part < c->part_count; part++)
    strengths[part] = exp(a->strengths[part]);
  a->square = 0;
  for (int k = 0; k < c->point_count; k++) {
    double complex z = 0;
    for (int part = 0; part < c->part_count; part++)
      z += strengths[part] * c->impedances[k][part];
    a->misses[k] = c->weights[k] * log(random_incidence(z) / c->shares[k]);
    a->square += a->misses[k] * a->misses[k];
  }
}

static bool improve(const chain *c, attempt *a, double *restraint, dc_error *error) {
  const double nudge = 1e-6;
  int rows = c->point_count + c->part_count;
  double matrix[MOST_PARTS * (MOST_POINTS + MOST_PARTS)] = {0},
                                            shifts[MOST_POINTS + MOST_PARTS] = {0};
  for (int part = 0; part < c->part_count; part++) {
    attempt near = *a;
    near.strengths[part] += nudge;
    judge(c, &near);
    for (int k = 0; k < c->point_count; k++)
      matrix[part * rows + k] = (a->misses[k] - near.misses[k]) / nudge;
    matrix[part * rows + c->point_count + part] = *restraint * sqrt(a->square);
  }
  memcpy(shifts, a->misses, (size_t)c->point_count * sizeof *shifts);
  if (!dc_real_least_squares(rows, c->part_count, matrix, shifts, 1e-13, error)) return false;
  attempt next = *a;
  for (int part = 0; part < c->part_count; part++)
    next.strengths[part] += fmax(-1, fmin(shifts[part], 1));
  judge(c, &next);
  *restraint *= next.square < a->square ? 0.5 : 4;
  if (next.square < a->square) *a = next;
  return true;
}

// A hard wall takes about 8 / z.
static bool fit(const chain *c, attempt *a, dc_error *error) {
  enum { STEPS = 80 };
  const double faint = 0.02, enough = 1e-10, stuck = 1e6;
  double most = 0, restraint = 1;
  for (int k = 0; k < c->point_count; k++)
    most = fmax(most, c->shares[k]);
  for (int part = 0; part < c->part_count; part++)
    a->strengths[part] = log((8 / most - 6) * (part == RESISTANCE ? 1
                                               : part == SPRING   ? 0.3
                                                                  : faint));
  judge(c, a);
  for (int step = 0; step < STEPS && a->square > enough && restraint < stuck; step++)
    if (!improve(c, a, &restraint, error)) return false;
  return true;
}

// Lorentz's poles come first. Parts that do next to nothing are left out.
static bool assemble(const dc_survey *survey, const chain *c, const attempt *a, double impedance,
                     dc_surface_weight *sum, dc_error *error) {
  const double idle = 1e-3; // of the resistance
  dc_dispersion *d = &sum->dispersion;
  d->poles = DC_NEW(survey->pool, dc_pole, c->part_count);
  if (!dc_pool_ok(survey->pool, error)) return false;
  for (int part = c->part_count - 1; part >= 0; part--) {
    if (part >= FIRST_RESONATOR && a->strengths[part] < a->strengths[RESISTANCE] + log(idle))
      continue;
    dc_surface_weight w =
        part_of(c, part, impedance * exp(a->strengths[part]), d->poles + d->pole_count);
    sum->base += w.base;
    d->conductivity += w.dispersion.conductivity;
    d->pole_count += w.dispersion.pole_count;
  }
  return dc_find_trim((dc_stepped_weight){sum->base, d, .is_surface = true}, survey->range, 0,
                      &d->trim, error);
}

// It is 0 if no triangle has this wall.
static bool find_impedance(const dc_domain *domain, const dc_boundary *boundary, const char *place,
                           double *impedance, dc_error *error) {
  const double alike = 0.05;
  *impedance = 0;
  for (int32_t side = 0; side < 3 * domain->count; side++) {
    const dc_triangle *t = &domain->triangles[side / 3];
    if (t->across[side % 3] != boundary->kind) continue;
    double own = sqrt(t->vector_weight / t->scalar_weight);
    if (*impedance == 0) *impedance = own;
    if (fabs(own / *impedance - 1) > alike)
      return dc_refuse(error,
                       "%s: an absorption by octave holds beside one fluid, and this wall touches "
                       "several: give each part of it a group of its own",
                       place);
  }
  return true;
}

static bool fit_absorber(const dc_survey *survey, const dc_domain *domain,
                         const dc_boundary *boundary, const dc_log *log, dc_walls *walls,
                         dc_error *error) {
  const double most_miss = 0.05; // Catalogues are no more exact.
  const char *place = boundary->group.place;
  double impedance, worst = 0;
  if (!find_impedance(domain, boundary, place, &impedance, error)) return false;
  if (impedance == 0) return true;
  chain c;
  attempt a = {0};
  int own = set_up(&c, &boundary->catalogue, survey->range);
  if (!fit(&c, &a, error)) return false;
  for (int k = 0; k < own; k++)
    worst = fmax(worst, fabs(a.misses[k]));
  if (worst > most_miss)
    dc_warn(log,
            "%s: the wall that stands for these shares misses one by %.2g%%, as they change too "
            "quickly: give them by whole octaves, or split the band between runs",
            place, 100 * worst);
  dc_wall *wall = &walls->items[DC_FIRST_IMPEDANCE - boundary->kind];
  return assemble(survey, &c, &a, impedance, &wall->channels[DC_TANGENT], error);
}

bool dc_fit_absorbers(const dc_survey *survey, const dc_domain *domain, const dc_log *log,
                      dc_walls *walls, dc_error *error) {
  const dc_model *model = survey->model;
  for (int k = 0; k <= model->boundary_count; k++) {
    const dc_boundary *boundary = k ? &model->boundaries[k - 1] : &model->default_boundary;
    if (boundary->catalogue.count && !fit_absorber(survey, domain, boundary, log, walls, error))
      return false;
  }
  return true;
}
