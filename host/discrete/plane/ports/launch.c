// The launched mode changes over the band. It is taken as a polynomial in the frequency, each of
// whose terms has a signal of its own. What that misses goes backwards, or is radiated.
#include "launch.h"

#include "case/pulse.h"
#include "discrete/plane/contour.h"

#include <math.h>
#include <string.h>

enum { FEWEST_TERMS = 4, MOST_TERMS = 8 };

// The numbers of a dc_contour_wave.
enum { H, E, RATE, CURRENT, NUMBERS };
typedef double complex expansion[MOST_TERMS][NUMBERS];

typedef struct {
  dc_coupler *b;
  const dc_mode_table *table;
  int mode;
  dc_mode_solver solver;
  dc_contour contour;
  const dc_mode_site *sites;
  int lowest;     // the table's last sample that has the mode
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

// The coefficients of the polynomial that is 1 at node k, and 0 at the others.
static void lagrange_terms(const double *nodes, int count, int k, double *terms) {
  for (int m = 0; m < count; m++)
    terms[m] = m == 0;
  for (int other = 0; other < count; other++)
    for (int m = count - 1; other != k && m >= 0; m--)
      terms[m] = ((m ? terms[m - 1] : 0) - nodes[other] * terms[m]) / (nodes[k] - nodes[other]);
}

// The polynomial's variable; see pulse.h.
static double variable_of(const launcher *l, double frequency) {
  dc_pulse pulse = l->b->problem->experiment.pulse;
  return (2 * M_PI * frequency - pulse.omega) * pulse.width;
}

static bool expand_mode(launcher *l) {
  double high = l->table->frequencies[0], low = l->table->frequencies[l->lowest],
         middle = (high + low) / 2, reach = fmax(high - middle, 0.002 * middle);
  double frequencies[MOST_TERMS] = {0}, nodes[MOST_TERMS] = {0}, terms[MOST_TERMS] = {0};
  for (int k = 0; k < l->terms; k++) {
    frequencies[k] = middle + reach * cos(M_PI * (k + 0.5) / l->terms);
    nodes[k] = variable_of(l, frequencies[k]);
  }
  memset(l->points, 0, (size_t)l->contour.point_count * sizeof *l->points);
  for (int k = 0; k < l->terms; k++) {
    if (!dc_solve_modes_at(&l->solver, l->table, frequencies[k], l->b->error)) return false;
    dc_mode mode = launched_mode(l, dc_row_of(&l->solver, l->mode), frequencies[k]);
    lagrange_terms(nodes, l->terms, k, terms);
    for (int32_t point = 0; point < l->contour.point_count; point++) {
      double complex numbers[NUMBERS];
      numbers_at(l, &mode, point, numbers);
      for (int term = 0; term < l->terms; term++)
        for (int m = 0; m < NUMBERS; m++)
          l->points[point][term][m] += terms[term] * numbers[m];
    }
  }
  return true;
}

// The relative error of h or e, at the bottom of the band, where a mode changes most.
static double expansion_error(const launcher *l) {
  double frequency = l->table->frequencies[l->lowest], variable = variable_of(l, frequency),
         errors[2] = {0, 0}, sizes[2] = {0, 0};
  dc_mode mode = launched_mode(l, dc_sample_of(l->table, l->lowest, l->mode), frequency);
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
    dc_waveform waveform = {
        .field = DC_SCALAR, .integral_of = -1, .order = k / 2, .quadrature = k % 2};
    int32_t scalar = dc_add_waveform(l->b, waveform);
    waveform.field = DC_VECTOR;
    int32_t vector = dc_add_waveform(l->b, waveform);
    for (int32_t point = 0; point < l->contour.point_count; point++) {
      const double complex *numbers = l->points[point][waveform.order];
      double parts[NUMBERS];
      for (int m = 0; m < NUMBERS; m++)
        parts[m] = waveform.quadrature ? cimag(numbers[m]) : creal(numbers[m]);
      dc_launch_at(l->b, &l->contour.points[point],
                   (dc_contour_wave){.channels = {scalar, vector},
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
  launcher l = {.b = b, .table = t, .mode = mode, .terms = FEWEST_TERMS};
  for (int k = 0; k < t->sample_count; k++) {
    double complex square = dc_sample_of(t, k, mode)[DC_SQUARE];
    if (square != 0) l.lowest = k;
    l.both_ways |= creal(square) < 0;
  }
  if (!dc_list_points(b, line->sides, line->count, &b->scratch, &l.contour)) return false;
  l.sites = dc_find_sites(b, &modes->section, &l.contour, &b->scratch);
  l.points = DC_NEW(&b->scratch, expansion, l.contour.point_count);
  if (!dc_open_solver(&l.solver, &modes->section.guide, t->mode_count, &b->scratch, b->error))
    return false;
  l.solver.count = (int)fmin(t->mode_count, mode + 2); // with its partner, between periodic walls
  for (;; l.terms += 2) {
    if (!expand_mode(&l)) return false;
    if (l.terms == MOST_TERMS ||
        expansion_error(&l) < finer * b->problem->experiment.choices.tolerance)
      break;
  }
  add_loads(&l);
  return true;
}
