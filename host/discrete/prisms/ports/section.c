#include "section.h"

#include "case/fit.h"
#include "mesh/wavelengths.h"

#include <math.h>

// The elements beyond an open end, in the longest wavelength of the default material.
enum { ADDED = 2 };
static const double added_lengths[ADDED] = {0.3, 1.3};

static int clamped(int value, int low, int high) {
  return value < low ? low : value > high ? high : value;
}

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
      last = clamped(wanted, range[0], range[1] - 1),
      next = clamped(clamped(wanted, range[0] - 1, range[1]), 0, own->count - 1),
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

// An added element takes after the half-edge at its end.
static dc_half_edge edge_of_element(const dc_port_section *s, int element) {
  const int *inner = s->axes[DC_ALONG].inner;
  return dc_half_edge_of(s->domain, &s->aperture.line,
                         clamped(element, inner[0], inner[1] - 1) - inner[0]);
}

static void fill_element(dc_port_section *s, int element) {
  const dc_layers *own = s->domain->layers, *z = &s->axes[DC_UP];
  const int *inner = s->axes[DC_ALONG].inner;
  int stack = s->domain->triangles[edge_of_element(s, element).cell / 3].stack,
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
  *y = lay_axis(s, 2 * a.line.count, clamped(s->basis->n, 1, DC_MAX_PRISM_DEGREE), a.line.walls,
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

// A wall's impedance is a conductivity of the nodes on it.
static double complex added_by_wall(const dc_plane_weights *w, const dc_layers *axis, int node,
                                    double frequency) {
  int32_t kind = axis->ends[node > 0];
  if (kind > DC_FIRST_IMPEDANCE || node % dc_plane_of(axis, axis->count, 0)) return 0;
  const dc_wall *wall = &w->domain->walls[DC_FIRST_IMPEDANCE - kind];
  dc_dispersion loss = {.conductivity = wall->impedance * (wall->relative ? w->matched : 1) /
                                        dc_plane_weight(axis, node)};
  return dc_dispersive_part(&loss, frequency);
}

double complex dc_added_on_plane(const dc_plane_weights *w, int plane, double frequency) {
  double complex sum =
      w->field == DC_VECTOR ? added_by_wall(w, w->domain->layers, plane, frequency) : 0;
  for (int k = 0; k < w->mixture.count; k++)
    sum += w->mixture.shares[k] *
           dc_dispersive_part(&w->mixture.fillings[k]->dispersion[w->field], frequency);
  return sum;
}

// Where a material varies, its weight over the typical one. Beyond the aperture it stays as it is.
static double grade_at(const dc_port_section *s, const dc_plane_weights *w, dc_half_edge edge,
                       double place, int up) {
  int n = s->basis->n, kind = dc_is_b_plane(up);
  const double *grades = dc_column_grades(s->domain, n, &s->domain->triangles[edge.cell / 3]);
  if (!grades) return 1;
  up = clamped(up, dc_aperture_node(s, DC_UP, 0) + kind, dc_aperture_node(s, DC_UP, 1) - kind);
  grades += dc_grade_place(n, up + dc_plane_offset(s), w->field) + (size_t)(edge.cell % 3 * n * n);
  const dc_rule *rule = w->dual ? &s->basis->dual : &s->basis->primal;
  double values[2][DC_MAX_LINE], grade = 0;
  place = fmax(0, fmin(place, 1));
  dc_lagrange(rule, edge.rise > 0 ? place : 1 - place, values[edge.half]);
  dc_lagrange(rule, 0, values[1 - edge.half]);
  for (int node = 0; node < n * n; node++)
    grade += values[0][node / n] * values[1][node % n] * grades[node];
  return grade;
}

// Adds an element's parts of the means on one plane. For h they are means of the inverse.
static void weigh_element(const dc_port_section *s, int element, dc_field field, double frequency,
                          double complex *weights) {
  const dc_layers *y = &s->axes[DC_ALONG];
  const dc_port_line *line = &s->aperture.line;
  dc_half_edge edge = edge_of_element(s, element);
  const double *from = y->heights + clamped(element, y->inner[0], y->inner[1] - 1);
  for (int up = 0; up < s->sizes[DC_UP]; up++) {
    dc_plane_weights w = dc_weights_on(&s->columns, s->basis, element, field, up, 0);
    if (w.components == 0) continue;
    double complex added = dc_added_on_plane(&w, up, frequency);
    for (int node = dc_plane_of(y, element, 0); node <= dc_plane_of(y, element + 1, 0); node++) {
      const double *direction = dc_is_b_plane(node) ? line->along : line->normal;
      double place = (dc_plane_height(y, node) - from[0]) / (from[1] - from[0]),
             share = dc_weight_in_layer(y, node, element) /
                     s->node_weights[DC_ALONG][node % s->sizes[DC_ALONG]];
      double complex own =
          grade_at(s, &w, edge, place, up) * dc_between(w.base, direction, direction) + added;
      weights[dc_site_at(s, node, up)] +=
          field == DC_VECTOR ? share * (own + added_by_wall(&w, y, node, frequency)) : share / own;
    }
  }
}

void dc_weigh_section(const dc_port_section *s, double frequency, double complex *weights[2]) {
  int32_t sites = s->sizes[0] * s->sizes[1];
  for (dc_field field = DC_SCALAR; field <= DC_VECTOR; field++) {
    for (int32_t site = 0; site < sites; site++)
      weights[field][site] = 0;
    for (int element = 0; element < s->axes[DC_ALONG].count; element++)
      weigh_element(s, element, field, frequency, weights[field]);
  }
  for (double complex *h = weights[DC_SCALAR]; h < weights[DC_SCALAR] + sites; h++)
    if (*h != 0) *h = 1 / *h;
}
