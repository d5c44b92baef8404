#include "section.h"

#include "mesh/wavelengths.h"

#include <math.h>
#include <string.h>

// The elements beyond an open end, in the longest wavelength of the default material.
enum { ADDED = 2 };
static const double added_lengths[ADDED] = {0.3, 1.3};

dc_half_edge dc_half_edge_of(const dc_domain *domain, const dc_port_line *line, int index) {
  int32_t side = line->sides[index / 2];
  int half = dc_half_at_end(line, index % 2);
  int32_t cell = dc_cell_of_side(side, half);
  return (dc_half_edge){cell, half,
                        dc_dot(dc_cell_frame(domain, side, 1, 0).x, line->along) -
                            dc_dot(dc_vertex_of(domain, cell), line->along)};
}

// An aperture that reaches the PML goes on through it, for the sake of the modes' tails.
bool dc_find_aperture(const dc_coupler *b, const dc_port *port, dc_aperture *a, dc_pool *pool,
                      dc_error *error) {
  const dc_layers *layers = b->domain->layers;
  int *range = a->layers;
  if (!dc_cut_line(b, port, &a->line, pool, error)) return false;
  for (range[0] = 0; range[0] < layers->count; range[0]++)
    if (dc_layer_is_within(layers, range[0], port->z)) break;
  for (range[1] = range[0]; range[1] < layers->count; range[1]++)
    if (!dc_layer_is_within(layers, range[1], port->z)) break;
  if (range[0] == range[1])
    return dc_refuse(error, "%s: the port's 'z' is thinner than any layer: widen it",
                     port->name.place);
  for (int32_t k = 0; k < a->line.count; k++)
    for (int layer = range[0]; layer < range[1]; layer++) {
      int32_t side = a->line.sides[k];
      const dc_filling *f = dc_filling_of(layers, b->domain->triangles[side / 3].stack, layer);
      if (!dc_check_tilt(port, &a->line, f->shape, dc_vertex_of(b->domain, side), error))
        return false;
    }
  for (int end = 0; end < 2; end++)
    if (range[end] == layers->inner[end]) range[end] = end * layers->count;
  return true;
}

// `walls` has 0 for an open end. That gets the wall which raises no mode's index.
static dc_layers lay_axis(const dc_port_section *s, int count, int degree, const int32_t walls[2],
                          dc_pool *pool) {
  int before = walls[0] ? 0 : ADDED, all = before + count + (walls[1] ? 0 : ADDED);
  int32_t far = s->domain->layers->acoustic ? DC_FREE_WALL : DC_PINNED_WALL;
  return (dc_layers){.acoustic = s->domain->layers->acoustic,
                     .count = all,
                     .degree = degree,
                     .inner = {before, before + count},
                     .heights = DC_NEW(pool, double, all + 1),
                     .ends = {walls[0] ? walls[0] : far, walls[1] ? walls[1] : far},
                     .fillings = s->domain->layers->fillings};
}

static void place_nodes(dc_port_section *s, double wavelength) {
  const dc_layers *y = &s->axes[DC_ALONG], *z = &s->axes[DC_UP];
  for (int k = y->inner[0]; k < y->inner[1]; k++)
    y->heights[k + 1] =
        y->heights[k] + fabs(dc_half_edge_of(s->domain, &s->aperture.line, k - y->inner[0]).rise);
  for (int k = z->inner[0]; k <= z->inner[1]; k++)
    z->heights[k] = s->domain->layers->heights[s->aperture.layers[0] + k - z->inner[0]];
  for (int axis = 0; axis < 2; axis++) {
    const dc_layers *a = &s->axes[axis];
    for (int k = a->inner[0] - 1; k >= 0; k--)
      a->heights[k] = a->heights[k + 1] - wavelength * added_lengths[a->inner[0] - 1 - k];
    for (int k = a->inner[1]; k < a->count; k++)
      a->heights[k + 1] = a->heights[k] + wavelength * added_lengths[k - a->inner[1]];
    for (int node = 0; node <= dc_plane_of(a, a->count, 0); node++)
      s->node_weights[axis][node % s->sizes[axis]] += dc_plane_weight(a, node);
  }
}

// The filling that a stack gives a layer of the section. A block or a perfect sheet at which the
// aperture ends takes all that lies beyond.
static int filling_in(const dc_port_section *s, int stack, int layer) {
  const dc_layers *own = s->domain->layers;
  const int *range = s->aperture.layers;
  int wanted = range[0] + layer - s->axes[DC_UP].inner[0],
      last = dc_clamped(wanted, range[0], range[1] - 1),
      next = dc_clamped(dc_clamped(wanted, range[0] - 1, range[1]), 0, own->count - 1),
      sheet = own->sheets[stack * (own->count + 1) + range[wanted > last]] - 1;
  if (wanted != last && sheet >= 0 && own->fillings[sheet].is_block) return sheet;
  return own
      ->stacks[stack * own->count + (dc_filling_of(own, stack, next)->is_block ? next : last)];
}

// That of a triangle just beyond an open end of the line.
static int stack_beyond(const dc_port_section *s, int end) {
  const dc_port_line *line = &s->aperture.line;
  int32_t start = dc_end_of_line(line, end), first = dc_first_of_fan(s->domain, start),
          best = start;
  double farthest = 0;
  for (int32_t cell = first; cell >= 0; cell = dc_fan_next(s->domain, first, cell)) {
    double rise = dc_dot(dc_cell_frame(s->domain, cell, 1, 1).x, line->along) -
                  dc_dot(dc_vertex_of(s->domain, cell), line->along);
    if ((end ? rise : -rise) <= farthest) continue;
    farthest = fabs(rise);
    best = cell;
  }
  return s->domain->triangles[best / 3].stack;
}

dc_half_edge dc_edge_of_element(const dc_port_section *s, int element) {
  const int *inner = s->axes[DC_ALONG].inner;
  return dc_half_edge_of(s->domain, &s->aperture.line,
                         dc_clamped(element, inner[0], inner[1] - 1) - inner[0]);
}

static void fill_element(dc_port_section *s, int element) {
  const dc_layers *own = s->domain->layers, *z = &s->axes[DC_UP];
  const int *inner = s->axes[DC_ALONG].inner;
  int stack = s->domain->triangles[dc_edge_of_element(s, element).cell / 3].stack,
      beyond =
          element < inner[0] || element >= inner[1] ? stack_beyond(s, element >= inner[1]) : stack;
  s->columns.triangles[element].stack = (uint16_t)element;
  for (int layer = 0; layer < z->count; layer++) {
    int other = filling_in(s, beyond, layer);
    z->stacks[element * z->count + layer] =
        (uint16_t)(own->fillings[other].is_block ? other : filling_in(s, stack, layer));
  }
  for (int height = z->inner[0]; height <= z->inner[1]; height++)
    z->sheets[element * (z->count + 1) + height] =
        own->sheets[stack * (own->count + 1) + s->aperture.layers[0] + height - z->inner[0]];
}

static void block_sites(dc_port_section *s) {
  const dc_layers *y = &s->axes[DC_ALONG];
  for (int up = 0; up < s->sizes[DC_UP]; up++) {
    for (int element = 0; element < y->count; element++)
      if (dc_weights_on(&s->columns, s->basis, element, DC_VECTOR, up, 0).blocked)
        for (int k = 0; k <= 2 * y->degree; k++)
          s->blocked[dc_site_at(s, dc_plane_of(y, element, k), up)] = true;
    for (int end = 0; end < 2; end++)
      if (y->ends[end] == DC_PINNED_WALL)
        s->blocked[dc_site_at(s, dc_plane_of(y, end * y->count, 0), up)] = true;
  }
}

static void number_unknowns(dc_port_section *s) {
  for (int32_t site = 0; site < s->sizes[0] * s->sizes[1]; site++) {
    int b_nodes = dc_node_of_site(s, site, DC_ALONG) % 2 + dc_node_of_site(s, site, DC_UP) % 2;
    bool has_one = !s->blocked[site] && b_nodes == (s->axes->acoustic ? 2 : 1);
    s->unknown_at[site] = has_one ? s->size : -1;
    if (has_one) s->site_of[s->size++] = site;
  }
}

bool dc_build_section(const dc_problem *problem, dc_aperture a, dc_port_section *s, dc_pool *pool,
                      dc_error *error) {
  const dc_domain *domain = &problem->mesh.domain;
  const dc_layers *own = domain->layers;
  *s = (dc_port_section){.domain = domain, .basis = &problem->basis, .aperture = a};
  dc_layers *y = &s->axes[DC_ALONG], *z = &s->axes[DC_UP];
  int32_t lids[2];
  for (int end = 0; end < 2; end++)
    lids[end] = a.layers[end] == end * own->count && own->sigmas[end] == 0 ? own->ends[end] : 0;
  *y = lay_axis(s, 2 * a.line.count, dc_clamped(s->basis->n, 1, DC_MAX_PRISM_DEGREE), a.line.walls,
                pool);
  *z = lay_axis(s, a.layers[1] - a.layers[0], own->degree, lids, pool);
  z->stacks = DC_NEW(pool, uint16_t, y->count * z->count);
  z->sheets = DC_NEW(pool, uint16_t, y->count * (z->count + 1));
  s->columns = (dc_domain){.count = y->count,
                           .triangles = DC_NEW(pool, dc_triangle, y->count),
                           .walls = domain->walls,
                           .layers = z};
  for (int axis = 0; axis < 2; axis++) {
    const dc_layers *along = &s->axes[axis];
    s->sizes[axis] = dc_plane_of(along, along->count, 0) + (along->ends[0] != DC_PERIODIC_BOUNDARY);
    s->node_weights[axis] = DC_NEW(pool, double, s->sizes[axis]);
  }
  int32_t sites = s->sizes[0] * s->sizes[1];
  s->unknown_at = DC_NEW(pool, int32_t, sites);
  s->site_of = DC_NEW(pool, int32_t, sites);
  s->blocked = DC_NEW(pool, bool, sites);
  if (!dc_pool_ok(pool, error)) return false;
  place_nodes(s, dc_wavelength_in(&problem->default_material, problem->band.low));
  for (int element = 0; element < y->count; element++)
    fill_element(s, element);
  block_sites(s);
  number_unknowns(s);
  return true;
}

static bool same_axes(const dc_layers *a, const dc_layers *b) {
  if (a->count != b->count || memcmp(a->inner, b->inner, sizeof a->inner) != 0 ||
      memcmp(a->ends, b->ends, sizeof a->ends) != 0)
    return false;
  for (int k = 0; k <= a->count; k++)
    if (fabs(a->heights[k] - b->heights[k]) > 1e-9 * (a->heights[a->count] - a->heights[0]))
      return false;
  return true;
}

bool dc_same_sections(const dc_port_section *a, const dc_port_section *b) {
  const dc_layers *p = &a->axes[DC_UP], *q = &b->axes[DC_UP];
  if (!same_axes(a->axes, b->axes) || !same_axes(p, q)) return false;
  if (dc_dot(a->aperture.line.along, b->aperture.line.along) < 1 - 1e-12) return false;
  size_t cells = (size_t)a->columns.count * (size_t)p->count;
  for (size_t k = 0; k < cells; k++)
    if (p->stacks[k] != q->stacks[k] || p->fillings[p->stacks[k]].varies) return false;
  for (size_t k = 0; k < cells + (size_t)a->columns.count; k++)
    if (p->sheets[k] != q->sheets[k] || (p->sheets[k] && p->fillings[p->sheets[k] - 1].varies))
      return false;
  return true;
}
