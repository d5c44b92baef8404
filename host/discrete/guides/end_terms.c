#include "end_terms.h"

#include <math.h>

// The traces are [point]. The shapes are one mode's, before and after the step. A field's waves
// are its part in the modes, and its changes are the same sum of what the step adds to those.
typedef struct {
  const dc_changed_end *end;
  int32_t count;
  dc_trace *shapes[2], *fields[2], *waves[2], *changes[2];
  double complex *rows[2];
} workspace;

static bool find_shapes(const workspace *w, int order, int f) {
  const dc_mode_table *tables = w->end->tables;
  for (int k = 0; k < 2; k++)
    dc_interpolate_mode(&tables[k], order, f, tables->row_length, w->rows[k]);
  return w->rows[0][DC_SQUARE] != 0 &&
         w->end->read_mode(w->end, order, tables->band[f], w->rows, w->shapes);
}

static void add_mode(const workspace *w, int field) {
  const dc_trace *shape = w->shapes[0], *after = w->shapes[1];
  double complex norm = 0, sum = 0, difference = 0; // of the incoming wave and the outgoing one
  for (int32_t p = 0; p < w->count; p++) {
    norm += shape[p].u * shape[p].q;
    sum += w->fields[field][p].u * shape[p].q;
    difference += w->fields[field][p].q * shape[p].u;
  }
  sum /= norm;
  difference /= norm;
  for (int32_t p = 0; p < w->count; p++) {
    w->waves[field][p].u += sum * shape[p].u;
    w->waves[field][p].q += difference * shape[p].q;
    w->changes[field][p].u += sum * (after[p].u - shape[p].u);
    w->changes[field][p].q += difference * (after[p].q - shape[p].q);
  }
}

static double complex term_at(const workspace *w, dc_field_pair fields, int f) {
  for (int k = 0; k < 2; k++) {
    w->end->read_field(w->end, fields.taps[k] + f, w->fields[k]);
    for (int32_t p = 0; p < w->count; p++)
      w->waves[k][p] = w->changes[k][p] = (dc_trace){0};
  }
  for (int order = 0; order < w->end->tables->mode_count; order++) {
    if (!find_shapes(w, order, f)) continue;
    add_mode(w, 0);
    add_mode(w, 1);
  }
  double complex sum = 0;
  for (int k = 0; k < 2; k++)
    for (int32_t p = 0; p < w->count; p++) {
      dc_trace change = w->changes[1 - k][p], field = w->fields[k][p], wave = w->waves[k][p];
      sum += change.u * (field.q - wave.q / 2) - change.q * (field.u - wave.u / 2);
    }
  return -sum / 2;
}

// The stray fields are measured against the first mode, where that is strong. The workspace has
// them.
static double doubt_at(const workspace *w, int f) {
  const double share = 0.5; // Abrupt junctions were then off by 0.4 to 0.8 of the result.
  if (!find_shapes(w, 0, f)) return 0;
  const dc_trace *shape = w->shapes[0];
  double own = 0, stray[2] = {0, 0};
  for (int32_t p = 0; p < w->count; p++) {
    double power = cabs(shape[p].u * shape[p].q);
    own += power * pow(cabs(shape[p].u), 2);
    for (int k = 0; k < 2; k++)
      stray[k] += power * pow(cabs(w->fields[k][p].u - w->waves[k][p].u), 2);
  }
  double complex number = dc_wave_number(w->rows[0]);
  return share * sqrt(stray[0] * stray[1]) / own *
         (cabs(number) * w->end->farthest + cabs(dc_wave_number(w->rows[1]) / number - 1));
}

bool dc_add_end_terms(const dc_changed_end *end, int count, dc_field_pair fields,
                      dc_end_terms terms, dc_error *error) {
  dc_pool pool = {0};
  workspace w = {.end = end, .count = end->point_count};
  for (int k = 0; k < 2; k++) {
    w.shapes[k] = DC_NEW(&pool, dc_trace, w.count);
    w.fields[k] = DC_NEW(&pool, dc_trace, w.count);
    w.waves[k] = DC_NEW(&pool, dc_trace, w.count);
    w.changes[k] = DC_NEW(&pool, dc_trace, w.count);
    w.rows[k] = DC_NEW(&pool, double complex, end->tables->row_length);
  }
  bool ok = dc_pool_ok(&pool, error);
  for (int f = 0; ok && f < count; f++) {
    terms.sums[f] += term_at(&w, fields, f);
    terms.doubts[f] += doubt_at(&w, f);
  }
  dc_pool_free(&pool);
  return ok;
}

double complex dc_change_of_number(const dc_changed_end *end, int order, int f) {
  double complex rows[2][DC_UNKNOWNS];
  if (order >= end->tables->mode_count) return 0;
  for (int k = 0; k < 2; k++)
    dc_interpolate_mode(&end->tables[k], order, f, DC_UNKNOWNS, rows[k]);
  return dc_wave_number(rows[1]) - dc_wave_number(rows[0]);
}
