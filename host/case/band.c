#include "band.h"

#include "units.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  dc_reader *r;
  const dc_node *node;
  bool wavelengths;
  double *items;
  int count;
  int read; // of the numbers in the node
  dc_written_frequency last;
} list;

// A bare number among others in GHz would be off by a large factor.
static bool read_value(list *l, const dc_node *node, double *value) {
  if (l->wavelengths) return dc_read_number(l->r, node, value);
  bool had_unit = l->last.unit != NULL;
  if (!dc_read_frequency(l->r, node, &l->last)) return false;
  if (l->read++ > 0 && had_unit != (l->last.unit != NULL))
    return dc_refuse_node(l->node, l->r->error,
                          "only some of these frequencies have a unit: give each its own");
  *value = l->last.value;
  return true;
}

static bool add(list *l, double value) {
  dc_reader *r = l->r;
  if (value < 0 || (l->wavelengths && value < 1e-60))
    return dc_refuse_node(l->node, r->error,
                          l->wavelengths ? "a wavelength must be positive"
                                         : "a frequency cannot be negative");
  if (l->count == DC_MAX_FREQUENCIES)
    return dc_refuse_node(l->node, r->error, "there are more frequencies than the limit of %d",
                          DC_MAX_FREQUENCIES);
  if (!DC_GROW(r->pool, l->items, l->count)) return dc_pool_ok(r->pool, r->error);
  l->items[l->count++] = l->wavelengths ? 1 / value : value;
  return true;
}

static bool read_range(list *l) {
  const dc_node *v[3];
  double from = 0, to = 0;
  int count = 0;
  bool ok = dc_read_keys(l->r, l->node, DC_NAMES("from", "to", "count"), 3, v) &&
            read_value(l, v[0], &from) && read_value(l, v[1], &to) &&
            dc_read_integer(l->r, v[2], 1, DC_MAX_FREQUENCIES, &count);
  if (ok && to < from)
    return dc_refuse_node(l->node, l->r->error, "'to' is below 'from': swap them");
  for (int k = 0; ok && k < count; k++) {
    char digits[32]; // so that 0.33 is 0.33
    snprintf(digits, sizeof digits, "%.15g", k ? from + (to - from) * k / (count - 1) : from);
    ok = add(l, k == 0 ? from : k == count - 1 ? to : strtod(digits, NULL));
  }
  return ok;
}

static bool read_list(list *l) {
  if (l->node->count == 0)
    return dc_refuse_node(l->node, l->r->error,
                          "give a list such as [1, 1.5], or {from: 1, to: 2, count: 11}");
  for (int k = 0; k < l->node->count; k++) {
    double value = 0;
    if (!read_value(l, &l->node->items[k], &value) || !add(l, value)) return false;
  }
  return true;
}

static bool read_all(list *l) {
  return l->node->type == DC_MAP ? read_range(l) : read_list(l);
}

bool dc_read_frequencies(dc_reader *r, const dc_node *node, bool wavelengths, double **items,
                         int *count) {
  list l = {r, node, wavelengths, *items, .count = *count};
  bool ok = read_all(&l);
  *items = l.items;
  *count = l.count;
  return ok;
}

bool dc_read_band(dc_reader *r, const dc_node *frequencies, const dc_node *wavelengths) {
  dc_case *c = r->c;
  const dc_node *node = frequencies ? frequencies : wavelengths;
  c->model.band.hertz = dc_hertz_in(&c->model);
  if (!node) return true;
  if (frequencies && wavelengths)
    return dc_refuse_node(node, r->error, "give 'frequencies' or 'wavelengths', and not both");
  if (wavelengths && c->model.physics->kind == DC_ACOUSTIC)
    return dc_refuse_node(node, r->error,
                          "a wavelength is light's in vacuum: give 'frequencies' for sound");
  c->model.band.place = dc_node_place(node, r->pool);
  c->model.band.by_wavelength = wavelengths != NULL;
  list l = {r, node, .wavelengths = wavelengths != NULL};
  if (!read_all(&l)) return false;
  c->model.band.frequencies = l.items;
  c->model.band.count = l.count;
  c->model.band.unit = l.last.unit;
  c->model.band.unit_size = l.last.unit_size;
  c->model.band.ascending = DC_NEW(r->pool, double, c->model.band.count);
  if (!dc_pool_ok(r->pool, r->error)) return false;
  for (int k = 0; k < l.count; k++)
    c->model.band.ascending[k] = l.items[k];
  qsort(c->model.band.ascending, (size_t)c->model.band.count, sizeof(double), dc_compare_numbers);
  c->model.band.low = c->model.band.ascending[0];
  c->model.band.high = c->model.band.ascending[c->model.band.count - 1];
  return c->model.band.low > 0 ||
         dc_refuse_node(node, r->error, "the band's frequencies must be positive");
}

void dc_ask_for(dc_reader *r, const char *place, const double *frequencies, int count) {
  dc_demands *d = &r->c->model.demands;
  for (const double *f = frequencies; f < frequencies + count; f++) {
    if (r->pool->refused == 0 && DC_GROW(r->pool, d->frequencies, d->frequency_count))
      d->frequencies[d->frequency_count++] = *f;
    if (*f > 0 && (d->lowest == 0 || *f < d->lowest)) d->lowest = *f;
    if (*f <= d->highest) continue;
    d->highest = *f;
    d->highest_place = place;
  }
}

bool dc_needs_band(dc_reader *r, const dc_node *node) {
  return r->c->model.band.place ||
         dc_refuse_node(node, r->error,
                        "this needs a band: add 'frequencies: {from: ..., to: ..., count: ...}'%s "
                        "at the top of the case",
                        r->c->model.physics->kind == DC_ACOUSTIC ? "" : ", or 'wavelengths',");
}
