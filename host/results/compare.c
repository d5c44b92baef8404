#include "compare.h"

#include <math.h>
#include <string.h>

static bool is_named(const dc_value *value, const char *name) {
  return value->name && !strcmp(value->name, name);
}

static double frequency_of(const dc_value *row) {
  return dc_value_find(row, "frequency", DC_IN_JSON)->number;
}

static const dc_value *nearer_row(const dc_value *row, const dc_value *list, const dc_value *best) {
  for (size_t k = 0; list && k < list->count; k++)
    if (!best || fabs(frequency_of(list->items[k]) - frequency_of(row)) <
                     fabs(frequency_of(best) - frequency_of(row)))
      best = list->items[k];
  return best;
}

// A row with a frequency is paired with the finer run's nearest, unless `finer` is null, and any
// other by its place. A resonance's partner may be a doubtful one.
static const dc_value *partner_of(const dc_value *list, size_t index, const dc_value *other,
                                  const dc_value *finer) {
  const dc_value *row = list->items[index];
  if (!finer || !dc_value_find(row, "frequency", DC_IN_JSON))
    return other && index < other->count ? other->items[index] : NULL;
  const dc_value *best = nearer_row(row, other, NULL);
  if (!is_named(list, "resonances")) return best;
  return nearer_row(row, dc_value_find(finer, "doubtful_resonances", DC_IN_JSON), best);
}

typedef struct {
  dc_tree *tree;
  const dc_value *finer; // the root; null among gradients, whose frequencies are derivatives
} comparison;

// Of an array, its worst number's against its greatest.
static void compare_numbers(const comparison *c, const dc_value *own, const dc_value *other,
                            dc_value *differences, dc_value *digits) {
  double *gaps = DC_NEW(&c->tree->pool, double, own->count), worst = 0, greatest = 0;
  for (size_t k = 0; gaps && k < own->count; k++) {
    gaps[k] =
        other && k < other->count ? fabs(own->numbers[k] - other->numbers[k]) : (double)INFINITY;
    worst = fmax(worst, gaps[k]);
    greatest = fmax(greatest, fabs(own->numbers[k]));
  }
  if (gaps && own->rank) dc_add_array(c->tree, differences, own->name, gaps, own->rank, own->shape);
  if (gaps && !own->rank) dc_add_number(c->tree, differences, own->name, *gaps);
  bool is_axis =
      own->rank && (is_named(own, "frequency") || is_named(own, "k") || is_named(own, "angle"));
  if (!is_axis)
    dc_add_integer(c->tree, digits, own->name,
                   worst > 0 ? (int64_t)fmax(0, fmin(16, log10(greatest / worst))) : 16);
}

static void compare(const comparison *c, const dc_value *own, const dc_value *other,
                    dc_value *differences, dc_value *digits) {
  if (!(own->audience & DC_IN_JSON) || own->type == DC_AN_INTEGER) return; // a count is no result
  if (own->type == DC_A_TEXT || (own->type == DC_NUMBERS && is_named(own, "order"))) {
    dc_add_copy(c->tree, differences, own); // it says what its row is about
    return;
  }
  if (own->type == DC_NUMBERS) {
    compare_numbers(c, own, other, differences, digits);
    return;
  }
  bool list = own->type == DC_A_LIST;
  differences = (list ? dc_add_list : dc_add_map)(c->tree, differences, own->name);
  digits = (list ? dc_add_list : dc_add_map)(c->tree, digits, own->name);
  for (size_t k = 0; k < own->count; k++) {
    const dc_value *item = own->items[k];
    if (own->name ||
        !(is_named(item, "error") || is_named(item, "q_error"))) // a row's errors are no results
      compare(c, item,
              list ? partner_of(own, k, other, c->finer)
                   : dc_value_find(other, item->name, DC_IN_JSON),
              differences, digits);
  }
}

void dc_add_uncertainty(dc_tree *tree, const dc_value *finer) {
  static const char *const results[] = {
      "energy",      "probes",        "error",    "fluxes",    "resonances", "eigenvalues",
      "frequencies", "bands",         "ports",    "s",         "scattering", "transmission_loss",
      "modes",       "probe_spectra", "emission", "radiation", "peaks",      "reverberation",
      "gradients"};
  dc_value *differences = dc_add_map(tree, &tree->root, "uncertainty"),
           *digits = dc_add_map(tree, &tree->root, "digits");
  differences->audience = DC_NOT_FOR_PEOPLE;
  digits->audience = DC_FOR_PEOPLE;
  for (size_t k = 0; k < sizeof results / sizeof *results; k++) {
    const dc_value *own = dc_value_find(&tree->root, results[k], DC_IN_JSON);
    if (own)
      compare(&(comparison){tree, is_named(own, "gradients") ? NULL : finer}, own,
              dc_value_find(finer, results[k], DC_IN_JSON), differences, digits);
  }
}
