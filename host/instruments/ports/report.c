#include "report.h"

#include "analysis/peaks.h"
#include "mesh/wavelengths.h"
#include "results/range.h"

#include <math.h>

// An index is by the speed of light, or that of the default material's sound. A mode that does not
// travel has the group index 0.
static void add_port(const dc_problem *problem, const dc_port *port, const dc_port_modes *modes,
                     dc_tree *t, dc_value *ports) {
  double speed =
      problem->physics->kind == DC_ACOUSTIC ? dc_wavelength_in(&problem->default_material, 1) : 1;
  const size_t shape[] = {(size_t)port->modes, (size_t)problem->band.count},
               count = shape[0] * shape[1];
  double *index = DC_NEW(&t->pool, double, 3 * count);
  if (!index) return;
  double *extinction = index + count, *group_index = extinction + count;
  bool decays = false;
  for (size_t k = 0; k < count; k++) {
    double complex value =
        modes->numbers[k] * speed / (2 * M_PI * problem->band.ascending[k % shape[1]]);
    index[k] = creal(value);
    extinction[k] = cimag(value);
    group_index[k] = modes->slowness[k] * speed;
    decays |= extinction[k] != 0;
  }
  dc_value *entry = dc_add_map(t, ports, port->name.name);
  dc_add_array(t, entry, "index", index, 2, shape)->audience = DC_NOT_FOR_PEOPLE;
  if (decays)
    dc_add_array(t, entry, "extinction", extinction, 2, shape)->audience = DC_NOT_FOR_PEOPLE;
  dc_add_array(t, entry, "group_index", group_index, 2, shape)->audience = DC_NOT_FOR_PEOPLE;
  dc_add_number(t, entry, "index in the band's middle", index[shape[1] / 2])->audience =
      DC_FOR_PEOPLE;
  dc_add_number(t, entry, "group index", group_index[shape[1] / 2])->audience = DC_FOR_PEOPLE;
}

void dc_report_ports(const dc_problem *problem, const dc_ports *ports, const dc_port_modes *modes,
                     dc_tree *t) {
  dc_value *all = dc_add_map(t, &t->root, "ports");
  for (int k = 0; k < ports->count; k++)
    add_port(problem, &ports->items[k], &modes[k], t, all);
}

// "b,a" for row [excitation][mode] of the S-parameters.
static const char *name_of_row(const dc_port_runs *runs, int row, dc_pool *pool) {
  int count = runs->ports->mode_count;
  const char *name = dc_pool_print(pool, "%s,%s", dc_mode_name(runs->ports, row % count, pool),
                                   runs->problem->experiment.excitation_names[row / count]);
  return name ? name : "";
}

static void add_losses(const dc_port_runs *runs, dc_tree *t) {
  const dc_problem *problem = runs->problem;
  const dc_ports *ports = runs->ports;
  int count = problem->band.count;
  dc_value *losses = dc_add_map(t, &t->root, "transmission_loss");
  losses->audience = DC_NOT_FOR_PEOPLE;
  for (int row = 0; row < problem->experiment.excitation_count * ports->mode_count; row++) {
    int excitation = row / ports->mode_count, mode = row % ports->mode_count;
    const dc_port *port = dc_port_of(ports, mode);
    if (port == dc_port_of(ports, problem->experiment.excitations[excitation])) continue;
    const double *total =
        runs->powers + (excitation * ports->count + (port - ports->items)) * count;
    double *loss = DC_NEW(&t->pool, double, count);
    if (!loss) return;
    for (int f = 0; f < count; f++)
      loss[f] = mode == port->first_mode ? -10 * log10(total[f])
                                         : -20 * log10(cabs(runs->s[(int64_t)row * count + f]));
    dc_add_numbers(t, losses, name_of_row(runs, row, &t->pool), loss, count);
  }
}

// A resonance counts if it stands out of the errors, and of the parameter's own size.
static void add_peaks(const dc_problem *problem, const char *name, const double complex *s,
                      dc_tree *t, dc_value *all) {
  const double least_share = 0.02, accuracies = 3;
  dc_sampled_spectrum spectrum = {problem->band.count, problem->band.ascending, s,
                                  accuracies * problem->accuracy};
  for (int f = 0; f < spectrum.count; f++)
    spectrum.least = fmax(spectrum.least, least_share * cabs(s[f]));
  dc_peak *peaks;
  int count = dc_find_peaks(spectrum, &t->pool, &peaks);
  dc_value *list = dc_add_list(t, all, name);
  if (count == 0) list->audience = DC_NOT_FOR_PEOPLE;
  if (count > 0) all->audience = DC_EVERYWHERE;
  for (int k = 0; k < count; k++) {
    dc_value *row = dc_add_map(t, list, NULL);
    dc_add_number(t, row, "frequency", peaks[k].frequency);
    dc_add_number(t, row, "q", peaks[k].q);
    if (k + 1 < count)
      dc_add_number(t, row, "spacing", peaks[k + 1].frequency - peaks[k].frequency);
    else
      dc_add_number(t, row, "spacing", NAN)->audience = DC_NOT_FOR_PEOPLE;
  }
}

void dc_report_runs(const dc_port_runs *runs, dc_tree *t) {
  const dc_problem *problem = runs->problem;
  const dc_ports *ports = runs->ports;
  int count = problem->band.count;
  dc_value *all = dc_add_map(t, &t->root, "s"), *powers = dc_add_map(t, &t->root, "|S|^2");
  dc_value *peaks = dc_add_map(t, &t->root, "peaks");
  all->audience = peaks->audience = DC_NOT_FOR_PEOPLE;
  powers->audience = DC_FOR_PEOPLE;
  dc_add_numbers(t, all, "frequency", problem->band.ascending, count);
  for (int row = 0; row < problem->experiment.excitation_count * ports->mode_count; row++) {
    const double complex *s = runs->s + (int64_t)row * count;
    double *re = DC_NEW(&t->pool, double, 3 * count);
    if (!re) return;
    double *im = re + count, *power = im + count;
    for (int f = 0; f < count; f++) {
      re[f] = creal(s[f]);
      im[f] = cimag(s[f]);
      power[f] = re[f] * re[f] + im[f] * im[f];
    }
    const char *name = name_of_row(runs, row, &t->pool);
    dc_value *entry = dc_add_map(t, all, name);
    dc_add_numbers(t, entry, "re", re, count);
    dc_add_numbers(t, entry, "im", im, count);
    dc_add_range(&problem->band, name, power, t, powers);
    add_peaks(problem, name, s, t, peaks);
  }
  if (problem->physics->kind == DC_ACOUSTIC && ports->count > 1) add_losses(runs, t);
}
