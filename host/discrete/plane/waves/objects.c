#include "objects.h"

#include "mass.h"
#include "plan/added_weight.h"
#include "plan/layers.h"

#include <math.h>

// A contour's error is relative to the whole field, so it serves where a weight differs by more
// than this share from the background's.
#define FAINT_CONTRAST 0.5

// The taps of nodes times the numbers that each keeps, which is about a gigabyte.
#define MOST_NUMBERS 5e7

// One that the background does not have, or a gap in one that it has.
static bool has_wall(const dc_background *g, int32_t triangle) {
  const dc_triangle *t = &g->domain->triangles[triangle];
  for (int32_t side = 3 * triangle; side < 3 * triangle + 3; side++)
    if ((t->across[side % 3] < 0 || dc_is_at_wall(g, side)) && !dc_is_endless_wall(g, side))
      return true;
  return dc_has_sheet(t);
}

static bool differs(const dc_background *g, const dc_triangle *t, dc_field field) {
  const dc_triangle *layer = dc_layer_of(g, t);
  if (!layer) return true;
  if (dc_same_material(t, layer)) return false;
  return dc_base_weight(t, field) != dc_base_weight(layer, field) || t->grading ||
         dc_is_dispersive(g->domain, t, field) || dc_is_dispersive(g->domain, layer, field) ||
         (field == DC_VECTOR && dc_is_anisotropic(g->domain, t));
}

bool dc_is_object(const dc_background *g, int32_t triangle) {
  const dc_triangle *t = &g->domain->triangles[triangle];
  return has_wall(g, triangle) || differs(g, t, DC_SCALAR) || differs(g, t, DC_VECTOR);
}

static bool is_faint(const dc_coupler *b, const dc_background *g, int32_t triangle) {
  const dc_triangle *t = &b->domain->triangles[triangle], *layer = dc_layer_of(g, t);
  double centre = dc_band_centre(&b->problem->band);
  for (dc_field field = DC_SCALAR; layer && field <= DC_VECTOR; field++) {
    double complex background = dc_weight_of(b->domain, layer, field, centre);
    if (cabs(dc_weight_of(b->domain, t, field, centre) - background) >
        FAINT_CONTRAST * cabs(background))
      return false;
  }
  return layer && !has_wall(g, triangle);
}

// With the triangles around its vertices, so that the contour keeps off corners and walls.
static void enclose(const dc_domain *domain, int32_t triangle, bool *enclosed) {
  for (int k = 0; k < 3; k++) {
    int32_t first = dc_first_of_fan(domain, 3 * triangle + k);
    for (int32_t cell = first; cell >= 0; cell = dc_fan_next(domain, first, cell))
      if (!dc_is_behind_launch(domain, cell / 3)) enclosed[cell / 3] = true;
  }
}

static bool nodes_are_affordable(const dc_coupler *b, const dc_background *g) {
  enum { KEPT_SAMPLES = 800 }; // in complex numbers, beside the frequencies
  const dc_domain *domain = b->domain;
  double taps = 0;
  for (int32_t k = 0; k < domain->inner_count; k++)
    for (dc_field field = DC_SCALAR; field <= DC_VECTOR; field++)
      if (differs(g, &domain->triangles[k], field) &&
          (dc_is_dispersive(domain, &domain->triangles[k], field) || is_faint(b, g, k)))
        taps += 3 * b->basis->n * b->basis->n * (field == DC_VECTOR ? 2 : 1);
  return taps * (b->problem->band.count + KEPT_SAMPLES) <= MOST_NUMBERS;
}

// By the rule that lumps the field's mass.
static void add_nodes(dc_coupler *b, dc_objects *o, int32_t triangle, dc_field field,
                      bool radiates) {
  const dc_basis *basis = b->basis;
  const dc_rule *rule = field == DC_VECTOR ? &basis->dual : &basis->primal;

  int n = basis->n;
  for (int node = 0; node < 3 * n * n; node++) {
    if (b->kept->refused != 0 || !DC_GROW(b->kept, o->nodes, o->node_count)) return;
    int i = node / n % n, j = node % n, k = node / (n * n);
    dc_hit hit = {3 * triangle + k, rule->x[i], rule->x[j], 1, 0};
    dc_frame f = dc_cell_frame(b->domain, hit.cell, hit.xi, hit.eta);
    dc_object_node *p = &o->nodes[o->node_count++];
    *p = (dc_object_node){.hit = hit, .field = field, .radiates = radiates, .x = {f.x[0], f.x[1]}};
    if (field == DC_VECTOR) {
      p->area = basis->dual_weight[i][j] * f.jacobian;
      p->grade = dc_vector_grade(b->domain, n, hit.cell, i, j);
    } else {
      p->area = basis->primal_weight[i][j] * f.jacobian;
      p->grade.xx = dc_scalar_grade(b->domain, n, triangle, dc_scalar_node(n, k, i, j));
    }
  }
}

static void add_surface_nodes(dc_coupler *b, dc_objects *o, int32_t side) {
  const dc_wall *surface = dc_surface_of(b->domain, &b->domain->triangles[side / 3], side % 3);

  int n = b->basis->n;
  for (int k = 0; surface && k < 2 * n * surface->channel_count; k++) {
    if (b->kept->refused != 0 || !DC_GROW(b->kept, o->nodes, o->node_count)) return;
    dc_object_node *p = &o->nodes[o->node_count++];
    *p = (dc_object_node){.field = DC_VECTOR,
                          .surface = &surface->channels[k / (2 * n)].dispersion,
                          .edge = dc_node_of_side(n, side, k % (2 * n)),
                          .channel = (dc_surface_channel)(k / (2 * n))};
    p->area = dc_channel_at(b->domain, b->basis, p->edge, p->channel, 0).scale;
  }
}

static bool is_plain_impedance(const dc_domain *domain, int32_t side) {
  const dc_triangle *t = &domain->triangles[side / 3];
  return t->across[side % 3] <= DC_FIRST_IMPEDANCE && !dc_surface_of(domain, t, side % 3);
}

static void choose_nodes(dc_coupler *b, const dc_background *g, dc_objects *o,
                         const bool *enclosed) {
  for (int32_t k = 0; k < b->domain->inner_count; k++)
    for (dc_field field = DC_SCALAR; field <= DC_VECTOR; field++) {
      const dc_triangle *t = &b->domain->triangles[k];
      if (differs(g, t, field) &&
          (!enclosed[k] || (o->hold_loss && dc_is_dispersive(b->domain, t, field))))
        add_nodes(b, o, k, field, !enclosed[k]);
    }
}

bool dc_enclose_objects(dc_coupler *b, const dc_background *g, dc_objects *o, dc_contour *contour) {
  const dc_domain *domain = b->domain;
  bool *enclosed = DC_NEW(&b->scratch, bool, domain->count);
  int32_t *sides = DC_NEW(&b->scratch, int32_t, 3 * domain->inner_count), count = 0;
  if (!dc_pool_ok(&b->scratch, b->error)) return false;
  bool by_nodes = nodes_are_affordable(b, g);
  for (int32_t side = 0; side < 3 * domain->inner_count; side++)
    by_nodes &= !is_plain_impedance(domain, side) || dc_is_endless_wall(g, side);
  o->hold_loss = by_nodes;
  for (int32_t k = 0; k < domain->inner_count; k++)
    if (dc_is_object(g, k) && !(by_nodes && is_faint(b, g, k))) enclose(domain, k, enclosed);
  choose_nodes(b, g, o, enclosed);
  for (int32_t side = 0; side < 3 * domain->inner_count; side++) {
    int32_t other = domain->triangles[side / 3].across[side % 3];
    if (by_nodes && !dc_is_endless_wall(g, side)) add_surface_nodes(b, o, side);
    if (enclosed[side / 3] && other >= 0 && !enclosed[other / 3]) sides[count++] = side;
  }
  return dc_tap_contour(b, sides, count, contour);
}

static void tap_surface(dc_coupler *b, const dc_object_node *p) {
  dc_edge_node at = p->edge;
  int c = at.component, i = c ? 0 : at.along, j = c ? at.along : 0, n = b->basis->n;
  int32_t other = dc_cell_across(b->domain, at.cell, c), tap = b->wiring->tap_count;
  b->wiring->tap_count += 2;
  double factors[3];
  dc_channel_factors(dc_channel_at(b->domain, b->basis, at, p->channel, 0), c, factors);
  for (int k = 0; k < 3; k++) {
    int32_t cell = k < 2 || other < 0 ? at.cell : other;
    int position = k < 2       ? dc_vector_node(n, k, cell % 3, i, j)
                   : other < 0 ? dc_vector_node(n, c, cell % 3, i, j)
                               : dc_vector_node(n, 1 - c, cell % 3, j, i);
    dc_couple(b, false, DC_VECTOR, (dc_coupling){0, position, tap + k / 2, factors[k]}, cell, 0);
  }
}

void dc_tap_objects(dc_coupler *b, const dc_objects *o) {
  for (const dc_object_node *p = o->nodes; p < o->nodes + o->node_count; p++) {
    if (p->surface) tap_surface(b, p);
    for (int k = 0; !p->surface && k < (p->field == DC_VECTOR ? 2 : 1); k++)
      dc_couple_point(b, false, p->field == DC_VECTOR ? 1 + k : 0, p->hit, 0,
                      b->wiring->tap_count++);
  }
}
