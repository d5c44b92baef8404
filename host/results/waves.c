#include "waves.h"

#include "case/units.h"
#include "case/waves.h"
#include "mesh/wavelengths.h"
#include "plan/port_modes.h"

#include <math.h>

enum { NOT_FOR_PEOPLE = DC_IN_JSON | DC_FOR_PROGRAMS };

// Light's speed is 1 in the case's unit of length. Sound's speed is the case's own, for a second.
double dc_hertz_in(const dc_case *c) {
  const double speed_of_light = 299792458;
  double metres = dc_metres_in(c->unit);
  if (metres == 0) return 0;
  return c->physics->kind == DC_ACOUSTIC ? 1 : speed_of_light / metres;
}

// An index is by the speed of light, or that of the default material's sound. A mode that does not
// travel has the group index 0.
static void add_port(const dc_case *c, const dc_port *port, const dc_mode_table *table, dc_tree *t,
                     dc_value *ports) {
  double speed = c->physics->kind == DC_ACOUSTIC ? dc_background_wavelength(c, 1) : 1;
  const size_t shape[] = {(size_t)port->modes, (size_t)c->band.count}, count = shape[0] * shape[1];
  double *index = DC_NEW(&t->pool, double, 3 * count);
  if (!index) return;
  double *extinction = index + count, *group_index = extinction + count;
  bool decays = false;
  for (size_t k = 0; k < count; k++) {
    double complex row[DC_UNKNOWNS];
    dc_interpolate_mode(table, (int)(k / shape[1]), (int)(k % shape[1]), DC_UNKNOWNS, row);
    double complex number = dc_wave_number(row),
                   value = number * speed / (2 * M_PI * c->band.ascending[k % shape[1]]);
    index[k] = creal(value);
    extinction[k] = cimag(value);
    if (creal(row[DC_SQUARE]) > 0)
      group_index[k] = creal(row[DC_SQUARE_SLOPE] / number) * speed / (4 * M_PI);
    decays |= extinction[k] != 0;
  }
  dc_value *entry = dc_add_map(t, ports, port->name.name);
  dc_add_array(t, entry, "index", index, 2, shape)->audience = NOT_FOR_PEOPLE;
  if (decays) dc_add_array(t, entry, "extinction", extinction, 2, shape)->audience = NOT_FOR_PEOPLE;
  dc_add_array(t, entry, "group_index", group_index, 2, shape)->audience = NOT_FOR_PEOPLE;
  dc_add_number(t, entry, "index in the band's middle", index[shape[1] / 2])->audience =
      DC_FOR_PEOPLE;
  dc_add_number(t, entry, "group index", group_index[shape[1] / 2])->audience = DC_FOR_PEOPLE;
}

void dc_report_ports(const dc_problem *problem, const dc_instruments *instruments, dc_tree *t) {
  const dc_case *c = problem->c;
  if (dc_hertz_in(c) > 0)
    dc_add_number(t, &t->root, "hertz", dc_hertz_in(c))->audience = NOT_FOR_PEOPLE;
  dc_value *ports = dc_add_map(t, &t->root, "ports");
  for (int k = 0; k < c->port_count; k++)
    add_port(c, &c->ports[k], &instruments->gates[k].modes->table, t, ports);
}

const char *dc_s_name(const dc_case *c, int row, dc_pool *pool) {
  const char *name = dc_pool_print(pool, "%s,%s", dc_mode_name(c, row % c->mode_count, pool),
                                   dc_mode_name(c, c->excitations[row / c->mode_count], pool));
  return name ? name : "";
}

// A person gets each spectrum's range.
static void add_range(const dc_case *c, const char *name, const double *values, dc_tree *t,
                      dc_value *parent) {
  int least = 0, most = 0;
  for (int f = 0; f < c->band.count; f++) {
    least = values[f] < values[least] ? f : least;
    most = values[f] > values[most] ? f : most;
  }
  dc_value *row = dc_add_map(t, parent, name);
  row->audience = DC_FOR_PEOPLE;
  dc_add_number(t, row, "from", values[least]);
  dc_add_number(t, row, "to", values[most]);
  dc_add_number(t, row, c->band.by_wavelength ? "at wavelength" : "at frequency",
                c->band.by_wavelength ? 1 / c->band.ascending[most] : c->band.ascending[most]);
}

static void add_losses(const dc_case *c, const dc_port_runs *runs, dc_tree *t) {
  int count = c->band.count;
  dc_value *losses = dc_add_map(t, &t->root, "transmission_loss");
  losses->audience = NOT_FOR_PEOPLE;
  for (int row = 0; row < c->excitation_count * c->mode_count; row++) {
    int excitation = row / c->mode_count, mode = row % c->mode_count;
    const dc_port *port = dc_port_of(c, mode);
    if (port == dc_port_of(c, c->excitations[excitation])) continue;
    const double *total = runs->powers + (excitation * c->port_count + (port - c->ports)) * count;
    double *loss = DC_NEW(&t->pool, double, count);
    if (!loss) return;
    for (int f = 0; f < count; f++)
      loss[f] = mode == port->first_mode ? -10 * log10(total[f])
                                         : -20 * log10(cabs(runs->s[(int64_t)row * count + f]));
    dc_add_numbers(t, losses, dc_s_name(c, row, &t->pool), loss, count);
  }
}

void dc_report_runs(const dc_case *c, const dc_port_runs *runs, dc_tree *t) {
  int count = c->band.count;
  dc_value *all = dc_add_map(t, &t->root, "s"), *powers = dc_add_map(t, &t->root, "|S|^2");
  all->audience = NOT_FOR_PEOPLE;
  powers->audience = DC_FOR_PEOPLE;
  dc_add_numbers(t, all, "frequency", c->band.ascending, count);
  for (int row = 0; row < c->excitation_count * c->mode_count; row++) {
    const double complex *s = runs->s + (int64_t)row * count;
    double *re = DC_NEW(&t->pool, double, 3 * count);
    if (!re) return;
    double *im = re + count, *power = im + count;
    for (int f = 0; f < count; f++) {
      re[f] = creal(s[f]);
      im[f] = cimag(s[f]);
      power[f] = re[f] * re[f] + im[f] * im[f];
    }
    const char *name = dc_s_name(c, row, &t->pool);
    dc_value *entry = dc_add_map(t, all, name);
    dc_add_numbers(t, entry, "re", re, count);
    dc_add_numbers(t, entry, "im", im, count);
    add_range(c, name, power, t, powers);
  }
  if (c->physics->kind == DC_ACOUSTIC && c->port_count > 1) add_losses(c, runs, t);
}

// A person gets each spectrum's peak.
void dc_report_fluxes(const dc_case *c, const double *powers, const dc_port_runs *runs,
                      dc_tree *t) {
  dc_value *fluxes = dc_add_map(t, &t->root, "fluxes");
  for (const dc_flux *flux = c->fluxes; flux < c->fluxes + c->flux_count; flux++) {
    const double *frequency = c->frequencies + flux->first, *power = powers + flux->first;
    dc_value *row = dc_add_map(t, fluxes, flux->name.name);
    int peak = 0;
    for (int f = 0; f < flux->count; f++)
      peak = fabs(power[f]) > fabs(power[peak]) ? f : peak;
    dc_add_numbers(t, row, "frequency", frequency, flux->count)->audience = NOT_FOR_PEOPLE;
    dc_add_numbers(t, row, "power", power, flux->count)->audience = NOT_FOR_PEOPLE;
    dc_add_number(t, row, "peak power", power[peak])->audience = DC_FOR_PEOPLE;
    dc_add_number(t, row, "at frequency", frequency[peak])->audience = DC_FOR_PEOPLE;
    if (runs->count == 0) continue;
    double *share = DC_NEW(&t->pool, double, flux->count);
    if (!share) return;
    for (int f = 0; f < flux->count; f++)
      share[f] = power[f] / dc_launched_power(c, runs, frequency[f]);
    dc_add_numbers(t, row, "share", share, flux->count)->audience = NOT_FOR_PEOPLE;
    dc_add_number(t, row, "share there", share[peak])->audience = DC_FOR_PEOPLE;
  }
}

void dc_report_scattering(const dc_case *c, const dc_scattering *s, dc_tree *t) {
  dc_value *all = dc_add_map(t, &t->root, "scattering");
  dc_add_numbers(t, all, "frequency", c->band.ascending, c->band.count)->audience = NOT_FOR_PEOPLE;
  for (int k = 0; k < 2; k++) {
    dc_add_numbers(t, all, dc_scattering_name(c, k), s->spectra[k], c->band.count)->audience =
        NOT_FOR_PEOPLE;
    add_range(c, dc_scattering_name(c, k), s->spectra[k], t, all);
  }
  if (c->scattering.angles == 0) return;
  dc_add_numbers(t, all, "angle", s->angles, c->scattering.angles)->audience = NOT_FOR_PEOPLE;
  dc_add_array(t, all, "far_field", s->far_field, 2,
               (size_t[]){(size_t)c->band.count, (size_t)c->scattering.angles})
      ->audience = NOT_FOR_PEOPLE;
}
