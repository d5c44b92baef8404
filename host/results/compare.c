#include "compare.h"

#include <math.h>
#include <string.h>

static bool is_named(const dc_value *value, const char *name) {
  return value->name && !strcmp(value->name, name);
}

static double frequency_of(const dc_value *row) {
  return dc_value_find(row, "frequency", DC_IN_JSON)->number;
}

// A resonance is paired with the finer run's nearest, trusted or not.
static const dc_value *nearest_row(const dc_value *row, const dc_value *finer) {
  const dc_value *best = NULL;
  for (int doubtful = 0; doubtful < 2; doubtful++) {
    const dc_value *list =
        dc_value_find(finer, doubtful ? "doubtful_resonances" : "resonances", DC_IN_JSON);
    for (size_t k = 0; list && k < list->count; k++)
      if (!best || fabs(frequency_of(list->items[k]) - frequency_of(row)) <
                       fabs(frequency_of(best) - frequency_of(row)))
        best = list->items[k];
  }
  return best;
}

typedef struct {
  dc_tree *tree;
  const dc_value *finer; // the root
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
  if (!(own->audience & DC_IN_JSON)) return;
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
              list ? nearest_row(item, c->finer) : dc_value_find(other, item->name, DC_IN_JSON),
              differences, digits);
  }
}

void dc_add_uncertainty(dc_tree *tree, const dc_value *finer) {
  static const char *const results[] = {
      "energy", "probes", "error", "fluxes",     "resonances",        "eigenvalues", "frequencies",
      "bands",  "ports",  "s",     "scattering", "transmission_loss", "modes"};
  dc_value *differences = dc_add_map(tree, &tree->root, "uncertainty"),
           *digits = dc_add_map(tree, &tree->root, "digits");
  differences->audience = DC_NOT_FOR_PEOPLE;
  digits->audience = DC_FOR_PEOPLE;
  for (size_t k = 0; k < sizeof results / sizeof *results; k++) {
    const dc_value *own = dc_value_find(&tree->root, results[k], DC_IN_JSON);
    if (own)
      compare(&(comparison){tree, finer}, own, dc_value_find(finer, results[k], DC_IN_JSON),
              differences, digits);
  }
}
