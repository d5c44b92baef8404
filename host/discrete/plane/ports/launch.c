#include "launch.h"

#include "discrete/guides/expansion.h"
#include "discrete/plane/contour.h"

#include <math.h>
#include <string.h>

// The numbers of a dc_contour_wave.
enum { H, E, RATE, CURRENT, NUMBERS };
typedef double complex expansion[DC_MOST_POWERS][NUMBERS];

typedef struct {
  dc_coupler *b;
  const dc_mode_table *table;
  int mode;
  dc_mode_solver solver;
  dc_contour contour;
  const dc_mode_site *sites;
  bool both_ways; // by a jump of h alone
  int terms;
  expansion *points;
} launcher;

// At its cut-on a mode of unit power is infinite, and a jump of e would make it ring for long.
static dc_mode launched_mode(const launcher *l, const double complex *row, double frequency) {
  dc_mode mode = dc_mode_of(row, frequency);
  const dc_guide_element *e = l->solver.guide->elements;
  if (l->both_ways) mode.scale = 2 / pow(e->scalar[0] * e->along[0], 0.25); // as for a plane wave
  return mode;
}

static void numbers_at(const launcher *l, const dc_mode *mode, int32_t point,
                       double complex numbers[NUMBERS]) {
  const dc_triangle *t = dc_front_of(l->b->domain, &l->contour.points[point]);
  dc_mode_fields fields = dc_mode_at(mode, &l->sites[point]);
  numbers[H] = fields.h[DC_ENTERING];
  numbers[E] = l->both_ways ? 0 : fields.e[DC_ENTERING];
  numbers[RATE] = -2 * M_PI * mode->frequency * (double complex)I * numbers[E];
  numbers[CURRENT] = numbers[RATE] *
                     dc_added_weight(l->sites[point].medium, DC_VECTOR, mode->frequency) /
                     t->vector_weight;
}

static bool expand_mode(launcher *l) {
  dc_expansion x = dc_expand_band(l->b->problem, l->table, l->mode, l->terms);
  memset(l->points, 0, (size_t)l->contour.point_count * sizeof *l->points);
  for (int k = 0; k < l->terms; k++) {
    if (!dc_solve_modes_at(&l->solver, l->table, x.frequencies[k], l->b->error)) return false;
    dc_mode mode = launched_mode(l, dc_row_of(&l->solver, l->mode), x.frequencies[k]);
    for (int32_t point = 0; point < l->contour.point_count; point++) {
      double complex numbers[NUMBERS];
      numbers_at(l, &mode, point, numbers);
      for (int term = 0; term < l->terms; term++)
        for (int m = 0; m < NUMBERS; m++)
          l->points[point][term][m] += x.shares[k][term] * numbers[m];
    }
  }
  return true;
}

// The relative error of h or e, at the bottom of the band, where a mode changes most.
static double expansion_error(const launcher *l) {
  int lowest = dc_lowest_sample(l->table, l->mode);
  double frequency = l->table->frequencies[lowest],
         variable = dc_expansion_variable(l->b->problem, frequency), errors[2] = {0, 0},
         sizes[2] = {0, 0};
  dc_mode mode = launched_mode(l, dc_sample_of(l->table, lowest, l->mode), frequency);
  for (int32_t point = 0; point < l->contour.point_count; point++) {
    double complex numbers[NUMBERS];
    numbers_at(l, &mode, point, numbers);
    for (int m = H; m <= E; m++) {
      double complex value = 0;
      for (int term = l->terms - 1; term >= 0; term--)
        value = value * variable + l->points[point][term][m];
      errors[m] += l->contour.points[point].length * pow(cabs(value - numbers[m]), 2);
      sizes[m] += l->contour.points[point].length * pow(cabs(numbers[m]), 2);
    }
  }
  return sqrt(fmax(errors[H] / sizes[H], sizes[E] > 0 ? errors[E] / sizes[E] : 0));
}

static void add_loads(const launcher *l) {
  for (int k = 0; k < 2 * l->terms; k++) {
    int32_t channels[2];
    dc_add_term(l->b, k / 2, k % 2, channels);
    for (int32_t point = 0; point < l->contour.point_count; point++) {
      const double complex *numbers = l->points[point][k / 2];
      double parts[NUMBERS];
      for (int m = 0; m < NUMBERS; m++)
        parts[m] = k % 2 ? cimag(numbers[m]) : creal(numbers[m]);
      dc_launch_at(l->b, &l->contour.points[point],
                   (dc_contour_wave){.channels = {channels[0], channels[1]},
                                     .h = parts[H],
                                     .e = parts[E],
                                     .rate = parts[RATE],
                                     .current = parts[CURRENT]});
    }
  }
}

bool dc_launch_mode(dc_coupler *b, const dc_line_modes *modes, int mode, const dc_port_path *line) {
  const double finer = 0.3; // than the port's tolerance
  const dc_mode_table *t = &modes->table;
  launcher l = {.b = b,
                .table = t,
                .mode = mode,
                .both_ways = dc_crosses_cut_on(t, mode),
                .terms = DC_FEWEST_POWERS};
  if (!dc_list_points(b, line->sides, line->count, &b->scratch, &l.contour)) return false;
  l.sites = dc_find_sites(b, &modes->section, &l.contour, &b->scratch);
  l.points = DC_NEW(&b->scratch, expansion, l.contour.point_count);
  if (!dc_open_solver(&l.solver, &modes->section.guide, t->mode_count, &b->scratch, b->error))
    return false;
  l.solver.count = (int)fmin(t->mode_count, mode + 2); // with its partner, between periodic walls
  for (;; l.terms += 2) {
    if (!expand_mode(&l)) return false;
    if (l.terms == DC_MOST_POWERS ||
        expansion_error(&l) < finer * b->problem->experiment.choices.tolerance)
      break;
  }
  add_loads(&l);
  return true;
}
