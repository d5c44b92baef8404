// What the summary of a job holds.
#include "output.h"
#include "printer.h"

#include <math.h>
#include <string.h>

static void print_problem(const dc_simulation *sim, dc_printer *p) {
  const dc_domain *domain = &sim->mesh.domain;
  dc_print_text(p, "physics", dc_physics_names[sim->c.physics->kind]);
  dc_print_integer(p, "triangles", domain->inner_count);
  dc_print_integer(p, "layer_triangles", domain->count - domain->inner_count);
  dc_print_integer(p, "degree", sim->c.degree);
  dc_print_open(p, "dofs", '{');
  dc_print_integer(p, "scalar", sim->scalar_dofs);
  dc_print_integer(p, "vector", sim->vector_dofs);
  dc_print_close(p, '}');
  dc_print_text(p, "backend", sim->backend_name);
  if (!strcmp(sim->backend_name, "cpu")) dc_print_text(p, "instruction_set", sim->type->name);
  dc_print_integer(p, "threads", sim->threads);
  dc_print_integer(p, "ranks", sim->team->place.size);
  dc_print_text(p, "precision", sim->precision == DC_DOUBLE ? "double" : "single");
  dc_print_number(p, "dt_max", sim->dt_max);
}

static void print_info(const dc_simulation *sim, dc_printer *p) {
  if (sim->steps) {
    dc_print_number(p, "dt", sim->dt);
    dc_print_integer(p, "steps", sim->steps);
  }
  dc_print_integer(p, "memory_bytes", llround(sim->memory));
  dc_print_open(p, "groups", '[');
  for (int k = 0; k < sim->mesh.group_count; k++) {
    const dc_group *group = &sim->mesh.groups[k];
    dc_print_open(p, NULL, '{');
    if (*group->name) dc_print_text(p, "name", group->name);
    dc_print_integer(p, "number", group->number);
    dc_print_integer(p, group->dimension == 2 ? "triangles" : "edges", group->count);
    dc_print_close(p, '}');
  }
  dc_print_close(p, ']');
}

static void print_speed(const dc_simulation *sim, int64_t steps, dc_printer *p) {
  dc_print_number(p, "dt", sim->dt);
  dc_print_integer(p, "steps", steps);
  dc_print_number(p, "dofs_per_second", sim->results.dofs_per_second);
}

static void print_probes(const dc_simulation *sim, dc_printer *p) {
  const dc_case *c = &sim->c;
  dc_print_open(p, "probes", '{');
  for (int probe = 0; probe < c->probe_count; probe++) {
    dc_print_open(p, c->probes[probe].name.name, '{');
    for (int k = 0; k < 3; k++)
      dc_print_number(p, c->physics->components[k],
                      sim->history[3 * (sim->step * c->probe_count + probe) + k]);
    dc_print_close(p, '}');
  }
  dc_print_close(p, '}');
}

static void print_errors(const dc_simulation *sim, dc_printer *p) {
  dc_print_open(p, "error", '{');
  for (int k = 0; k < 3; k++)
    if (sim->c.exact[k].text)
      dc_print_number(p, sim->c.physics->components[k], sim->results.error[k]);
  dc_print_close(p, '}');
}

// A person gets each spectrum's peak.
static void print_fluxes(const dc_simulation *sim, dc_printer *p) {
  dc_print_open(p, "fluxes", '{');
  for (const dc_flux *flux = sim->c.fluxes; flux < sim->c.fluxes + sim->c.flux_count; flux++) {
    const double *frequency = sim->c.frequencies + flux->first,
                 *power = sim->results.power + flux->first;
    dc_print_open(p, flux->name.name, '{');
    if (p->json) {
      dc_print_numbers(p, "frequency", frequency, flux->count);
      dc_print_numbers(p, "power", power, flux->count);
    } else {
      int peak = 0;
      for (int f = 0; f < flux->count; f++)
        peak = fabs(power[f]) > fabs(power[peak]) ? f : peak;
      dc_print_number(p, "peak power", power[peak]);
      dc_print_number(p, "at frequency", frequency[peak]);
    }
    dc_print_close(p, '}');
  }
  dc_print_close(p, '}');
}

static void print_resonances(const dc_results *results, dc_printer *p) {
  dc_print_open(p, "resonances", '[');
  for (int k = 0; k < results->resonance_count; k++) {
    dc_print_open(p, NULL, '{');
    dc_print_number(p, "frequency", results->resonances[k].frequency);
    dc_print_number(p, "q", results->resonances[k].q);
    dc_print_number(p, "amplitude", results->resonances[k].amplitude);
    dc_print_close(p, '}');
  }
  dc_print_close(p, ']');
}

static void print_run(const dc_simulation *sim, dc_printer *p) {
  const dc_results *results = &sim->results;
  print_speed(sim, sim->steps, p);
  dc_print_integer(p, "first_step", results->first_step);
  dc_print_text(p, "status",
                results->status == DC_OK        ? "done"
                : results->status == DC_STOPPED ? "stopped"
                                                : "failed");
  dc_print_number(p, "time", (double)sim->step * sim->dt);
  if (results->status != DC_OK) return;
  dc_print_open(p, "energy", '{');
  dc_print_number(p, "initial", results->initial_energy);
  dc_print_number(p, "final", results->final_energy);
  dc_print_close(p, '}');
  if (sim->c.probe_count) print_probes(sim, p);
  if (dc_any_formula(sim->c.exact)) print_errors(sim, p);
  if (sim->c.flux_count) print_fluxes(sim, p);
  if (sim->c.resonances.place) print_resonances(results, p);
}

static void print_modes(const dc_results *results, dc_printer *p) {
  if (p->json) dc_print_numbers(p, "eigenvalues", results->eigenvalues, results->eigenvalue_count);
  dc_print_open(p, p->json ? "frequencies" : "modes", '[');
  for (int k = 0; k < results->eigenvalue_count; k++) {
    double frequency = sqrt(results->eigenvalues[k]) / (2 * M_PI);
    if (p->json) {
      dc_print_number(p, NULL, frequency);
      continue;
    }
    dc_print_open(p, NULL, '{');
    dc_print_integer(p, "mode", k);
    dc_print_number(p, "omega^2", results->eigenvalues[k]);
    dc_print_number(p, "frequency", frequency);
    dc_print_close(p, '}');
  }
  dc_print_close(p, ']');
}

void dc_print_summary(const dc_simulation *sim, bool json, FILE *out) {
  const dc_results *results = &sim->results;
  dc_printer p = {.out = out, .json = json};
  dc_print_open(&p, NULL, '{');
  print_problem(sim, &p);
  if (results->ran) {
    print_run(sim, &p);
  } else if (results->bench_steps) {
    print_speed(sim, results->bench_steps, &p);
    dc_print_number(&p, "setup_seconds", results->setup_seconds);
  } else if (!results->eigenvalue_count) {
    print_info(sim, &p);
  }
  if (results->eigenvalue_count) print_modes(results, &p);
  dc_print_close(&p, '}');
}

bool dc_write_summary(const dc_simulation *sim, const char *folder, const char *name,
                      dc_error *error) {
  dc_file file;
  if (!dc_file_open(&file, folder, name, error)) return false;
  dc_print_summary(sim, true, file.out);
  return dc_file_close(&file, error);
}
