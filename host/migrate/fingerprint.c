#include "fingerprint.h"

#include "hash.h"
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
    if (!t->substance) continue;
    dc_hash_integer(hash, t - domain->triangles);
    for (int field = 0; field < 2 && (t == domain->triangles || t->substance != t[-1].substance);
         field++)
      add_weight(hash, &dc_material_of(c, t)->weights[field]);
  }
  for (int k = 0; k < c->wall_count; k++)
    dc_hash_rounded(hash, c->walls[k].relative ? -c->walls[k].impedance : c->walls[k].impedance);
  for (int d = 0; domain->is_complex && d < 2; d++)
    dc_hash_rounded(hash, domain->bloch[d]);
}

static void add_instruments(uint64_t *hash, const dc_case *c, const dc_mesh *mesh) {
  const int64_t counts[] = {c->source_count, c->probe_count, c->flux_count};
  dc_hash(hash, counts, 3);
  for (int k = 0; k < c->source_count; k++) {
    const dc_source *source = &c->sources[k];
    dc_hash_integer(hash, 3 * source->component + (int)source->support + 16 * source->extends);
    for (int d = 0; d < 2; d++)
      dc_hash_rounded(hash, source->point[d]);
    if (source->support != DC_AT_POINT) add_group(hash, mesh, &source->group, (int)source->support);
    add_formula(hash, &source->profile);
    add_formula(hash, &source->signal);
  }
  for (int k = 0; k < 2 * c->probe_count; k++)
    dc_hash_rounded(hash, c->probes[k / 2].point[k % 2]);
  for (int k = 0; k < c->flux_count; k++) {
    add_group(hash, mesh, &c->fluxes[k].curve, 1);
    dc_hash(hash, c->fluxes[k].direction, 2);
    dc_hash_integer(hash, c->fluxes[k].count);
  }
  for (int f = 0; f < c->frequency_count; f++)
    dc_hash_rounded(hash, c->frequencies[f]);
}

// Adds nothing for a case without ports, a plane wave or an open end.
static void add_waves(uint64_t *hash, const dc_case *c, const dc_mesh *mesh) {
  for (const dc_port *port = c->ports; port < c->ports + c->port_count; port++) {
    add_group(hash, mesh, &port->curve, 1);
    dc_hash(hash,
            (int64_t[]){port->modes, c->launched, llround(1e6 * port->into[0]),
                        llround(1e6 * port->into[1])},
            4);
  }
  for (int d = 0; c->scattering.place && d < 2; d++)
    dc_hash_rounded(hash, c->scattering.direction[d]);
  for (const dc_flux *flux = c->fluxes + c->flux_count; flux < c->fluxes + c->spectrum_count;
       flux++)
    for (int f = 0; f < flux->count; f++)
      dc_hash_rounded(hash, flux->frequencies[f]);
}

uint64_t dc_released_fingerprint(const dc_problem *problem) {
  const dc_case *c = problem->c;
  uint64_t hash = 0;
  dc_hash(&hash, (int64_t[]){c->physics->kind, c->degree, c->precision}, 3);
  add_domain(&hash, &problem->mesh.domain);
  add_media(&hash, c, &problem->mesh.domain);
  for (int k = 0; k < dc_component_count(c); k++)
    add_formula(&hash, &c->initial[k]);
  add_instruments(&hash, c, &problem->mesh);
  add_waves(&hash, c, &problem->mesh);
  return hash;
}
