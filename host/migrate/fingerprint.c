#include "fingerprint.h"

#include "hash.h"
#include "instruments/fluxes/fluxes.h"
#include "instruments/ports/ports.h"
#include "instruments/rack.h"
#include "instruments/scattering/scattering.h"
#include "mesh/elements.h"
#include "plan/materials.h"

#include <math.h>

static void add_formula(uint64_t *hash, const dc_formula *formula) {
  for (const char *c = formula->text; c && *c; c++)
    if (*c != ' ') dc_hash_integer(hash, (unsigned char)*c);
  dc_hash_integer(hash, 0);
}

static void add_group(uint64_t *hash, const dc_mesh *mesh, const dc_name *name, int dimension) {
  dc_error error;
  const dc_group *group = dc_mesh_group(mesh, name, dimension, &error);
  if (!group) return;
  dc_hash_integer(hash, group->count);
  for (int32_t k = 0; k < group->count; k++)
    dc_hash_integer(hash, group->members[k]);
}

static void add_domain(uint64_t *hash, const dc_domain *domain) {
  dc_hash_integer(hash, domain->count);
  dc_hash_integer(hash, domain->inner_count);
  for (const dc_triangle *t = domain->triangles; t < domain->triangles + domain->count; t++) {
    dc_hash(hash, t->corner, 6);
    for (int k = 0; k < 3; k++)
      dc_hash_integer(hash, t->across[k]);
    if (t->bend >= 0)
      dc_hash(hash, domain->bends[t->bend].shift,
              2 * (size_t)dc_lattice_size(domain->bends[t->bend].order));
    const double material[] = {t->scalar_weight, t->vector_weight, t->sigma[0], t->sigma[1]};
    for (int k = 0; k < 4; k++)
      dc_hash_rounded(hash, material[k]);
  }
}

static void add_weight(uint64_t *hash, const dc_weight *weight) {
  for (int k = 0; k < 3; k++) {
    dc_hash_rounded(hash, weight->base[k]);
    add_formula(hash, &weight->formulas[k]);
  }
  dc_hash_rounded(hash, weight->dispersion.conductivity);
  for (int k = 0; k < weight->dispersion.pole_count; k++) {
    dc_pole p = weight->dispersion.poles[k];
    const double values[] = {p.kind, p.strength, p.frequency, p.damping, p.time};
    for (size_t m = 0; m < sizeof values / sizeof *values; m++)
      dc_hash_rounded(hash, values[m]);
  }
}

// Adds nothing for a case of constant weights, lossless walls and real fields.
static void add_media(uint64_t *hash, const dc_case *c, const dc_domain *domain) {
  for (const dc_triangle *t = domain->triangles; t < domain->triangles + domain->inner_count; t++) {
    if (!t->medium) continue;
    dc_hash_integer(hash, t - domain->triangles);
    for (int field = 0; field < 2 && (t == domain->triangles || t->medium != t[-1].medium); field++)
      add_weight(hash, &dc_material_of(&c->model, t)->weights[field]);
  }
  for (int k = 0; k < c->model.wall_count; k++)
    dc_hash_rounded(hash, c->model.walls[k].relative ? -c->model.walls[k].impedance
                                                     : c->model.walls[k].impedance);
  for (int d = 0; domain->is_complex && d < 2; d++)
    dc_hash_rounded(hash, domain->bloch[d]);
}

static const void *keys_of(const dc_case *c, const dc_instrument *instrument) {
  dc_rack rack = dc_rack_of(c);
  return dc_mount_of(&rack, instrument).keys;
}

static void add_numbers(uint64_t *hash, const double *numbers, int count) {
  for (int k = 0; k < count; k++)
    dc_hash_rounded(hash, numbers[k]);
}

static void add_instruments(uint64_t *hash, const dc_case *c, const dc_mesh *mesh) {
  const dc_fluxes *given = keys_of(c, &dc_flux_instrument),
                  fluxes = given ? *given : (dc_fluxes){0};
  const int64_t counts[] = {c->experiment.source_count, c->experiment.probe_count, fluxes.count};
  dc_hash(hash, counts, 3);
  for (int k = 0; k < c->experiment.source_count; k++) {
    const dc_source *source = &c->experiment.sources[k];
    dc_hash_integer(hash, 3 * source->component + (int)source->support + 16 * source->extends);
    for (int d = 0; d < 2; d++)
      dc_hash_rounded(hash, source->point[d]);
    if (source->support != DC_AT_POINT) add_group(hash, mesh, &source->group, (int)source->support);
    add_formula(hash, &source->profile);
    add_formula(hash, &source->signal);
  }
  for (int k = 0; k < 2 * c->experiment.probe_count; k++)
    dc_hash_rounded(hash, c->experiment.probes[k / 2].point[k % 2]);
  for (int k = 0; k < fluxes.count; k++) {
    add_group(hash, mesh, &fluxes.items[k].curve, 1);
    dc_hash(hash, fluxes.items[k].direction, 2);
    dc_hash_integer(hash, fluxes.items[k].count);
  }
  add_numbers(hash, fluxes.frequencies, fluxes.frequency_count);
}

// Adds nothing for a case without ports, a plane wave or an open end.
static void add_waves(uint64_t *hash, const dc_case *c, const dc_mesh *mesh) {
  const dc_ports *ports = keys_of(c, &dc_port_instrument);
  const dc_incidence *wave = keys_of(c, &dc_scattering_instrument);
  const dc_fluxes *fluxes = keys_of(c, &dc_flux_instrument);
  const dc_experiment *x = &c->experiment;
  const dc_frequency_band *band = &c->model.band;
  for (int k = 0; ports && k < ports->count; k++) {
    const dc_port *port = &ports->items[k];
    add_group(hash, mesh, &port->curve, 1);
    dc_hash(hash,
            (int64_t[]){port->modes, x->excitations[0], llround(1e6 * port->into[0]),
                        llround(1e6 * port->into[1])},
            4);
  }
  if (wave) add_numbers(hash, wave->direction, 2);
  int spectra = ports ? ports->count : wave ? 1 + wave->periodic : 0;
  for (int k = 0; k < spectra; k++)
    add_numbers(hash, band->ascending, band->count);
  if (!c->time.open_ended) return;
  if (x->whole_field.count)
    add_numbers(hash, x->whole_field.frequencies, x->whole_field.count);
  else
    add_numbers(hash, fluxes ? fluxes->frequencies : band->ascending, 1);
}

uint64_t dc_released_fingerprint(const dc_case *c, const dc_mesh *mesh) {
  uint64_t hash = 0;
  dc_hash(&hash, (int64_t[]){c->model.physics->kind, c->model.degree, c->model.precision}, 3);
  add_domain(&hash, &mesh->domain);
  add_media(&hash, c, &mesh->domain);
  for (int k = 0; k < 3 * dc_part_count(&c->model); k++)
    add_formula(&hash, &c->experiment.initial[k]);
  add_instruments(&hash, c, mesh);
  add_waves(&hash, c, mesh);
  return hash;
}
