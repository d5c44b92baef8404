// The front of the line holds the whole field, and the back that field less the launched wave. The
// unknowns on the line are the front's. So the micro-cells behind it must take the wave off them
// again, in their curl and in their mass, and that is all done by loads.
#include "launch.h"

#include "discrete/guides/expansion.h"
#include "discrete/prisms/couplings.h"

#include <string.h>

typedef struct {
  dc_coupler *b;
  const dc_port_section *section;
  const dc_mode_table *table;
  int mode;
  bool both_ways; // by a jump of h alone
  dc_expansion expansion;
  double complex *waves[DC_MOST_POWERS + 1][2]; // profiles by dc_field; the last are for a check
  int32_t channels[DC_MOST_POWERS][2][2];       // [term][imaginary][dc_field]
} launcher;

// At its cut-on a mode of unit power is infinite, and a jump of e would make it ring for long. So
// a wave that goes both ways keeps the scale of the band's top.
static void sample_wave(const launcher *l, const double complex *row, double frequency,
                        double complex *const wave[2]) {
  double complex scale =
      l->both_ways
          ? cabs(dc_mode_scale(dc_sample_of(l->table, 0, l->mode), l->table->frequencies[0]))
          : dc_mode_scale(row, frequency);
  for (dc_field field = DC_SCALAR; field <= DC_VECTOR; field++) {
    double complex factor = field == dc_field_of_x(l->section) ? scale : 1 / scale;
    dc_sample_profile(l->section, row, field, row[DC_SQUARE] == 0 ? 0 : factor, wave[field]);
  }
}

// Where one polynomial serves the whole band, no mode need be solved again.
static bool sample_waves(launcher *l) {
  const dc_mode_table *table = l->table;
  dc_stencil whole = {0, table->sample_count};
  bool is_known = whole.count > 1 && table->stencils[0].count == whole.count;
  dc_pool pool = {0};
  dc_section_solver solver = {.accuracy = l->b->problem->accuracy,
                              .count = 1,
                              .rows = DC_NEW(&pool, double complex, table->row_length)};
  bool ok = is_known ? dc_pool_ok(&pool, l->b->error)
                     : dc_open_equations(&solver.equations, l->section, &pool, l->b->error);
  for (int k = 0; ok && k < l->expansion.count; k++) {
    double frequency = l->expansion.frequencies[k];
    if (is_known)
      dc_interpolate_between(table, whole, l->mode, frequency, table->row_length, solver.rows);
    else
      ok = dc_follow_section(&solver, table, l->mode, frequency, l->b->error);
    if (ok) sample_wave(l, solver.rows, frequency, l->waves[k]);
  }
  dc_close_equations(&solver.equations);
  dc_pool_free(&pool);
  return ok;
}

// The relative error of h or e, at the bottom of the band, where a mode changes most.
static double expansion_error(const launcher *l, const double *areas) {
  const dc_expansion *x = &l->expansion;
  int lowest = dc_lowest_sample(l->table, l->mode);
  double frequency = l->table->frequencies[lowest], shares[DC_MOST_POWERS] = {0}, worst = 0,
         variable = dc_expansion_variable(l->b->problem, frequency);
  double complex *const *exact = l->waves[DC_MOST_POWERS];
  sample_wave(l, dc_sample_of(l->table, lowest, l->mode), frequency, exact);
  for (int k = 0; k < x->count; k++)
    for (int term = x->count - 1; term >= 0; term--)
      shares[k] = shares[k] * variable + x->shares[k][term];
  for (int field = 0; field < (l->both_ways ? 1 : 2); field++) {
    double error = 0, size = 0;
    for (int point = 0; point < dc_profile_size(l->section); point++) {
      double complex miss = exact[field][point];
      size += areas[point] * pow(cabs(miss), 2);
      for (int k = 0; k < x->count; k++)
        miss -= shares[k] * l->waves[k][field][point];
      error += areas[point] * pow(cabs(miss), 2);
    }
    worst = fmax(worst, sqrt(error / size));
  }
  return worst;
}

// A micro-cell at a vertex of the line.
typedef struct {
  int32_t cell;
  bool is_behind;
  int at_vertex; // one of the line's half-edges that begin there
  int edges[2];  // the line's half-edge that each of its own is, or -1
  double rises[2];
} neighbour;

// The loads of one micro-cell on one plane, for the wave at one frequency.
typedef struct {
  const launcher *l;
  const neighbour *cell;
  int plane;
  double frequency;
  double complex *const *wave;
  dc_plane_weights weights;                      // of e
  double complex added;                          // to their base
  double complex rows[2][2 * DC_MAX_PRISM_CELL]; // by dc_field
} patch;

static double complex value_at(const patch *p, dc_field field, int edge, int node, int plane) {
  return p->wave[field][dc_profile_point(p->l->section, edge, node, plane)];
}

// The dual node of a half-edge.
typedef struct {
  int i, j;
} node;

static node node_on(int half, int along) {
  return (node){half ? 0 : along, half ? along : 0};
}

// Takes a term of the curl off a component of h. `slope` is the direction of its derivative in the
// plane, or -1 for none.
static void take_curl(patch *p, int component, node at, int slope, double complex value) {
  const dc_basis *basis = p->l->b->basis;
  int n = basis->n;
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++)
      p->rows[DC_SCALAR][(component * n + i) * n + j] -=
          value * ((slope == 0 ? basis->D : basis->B)[i][at.i] *
                   (slope == 1 ? basis->D : basis->B)[j][at.j]);
}

static void give_mass(patch *p, int component, node at, double complex value) {
  const dc_coupler *b = p->l->b;
  const dc_plane_weights *w = &p->weights;
  int n = b->basis->n;
  dc_prism_node place = dc_node_at(b->domain, b->basis, true, p->cell->cell, at.i, at.j);
  dc_symmetric base = dc_base_mass(w, &place),
               unit = dc_mass_for(&place, w->components, (dc_symmetric){1, 0, 1});
  double complex rate = -2 * M_PI * p->frequency * (double complex)I * value,
                 *rows = p->rows[DC_VECTOR] + at.i * n + at.j;
  rows[component * n * n] +=
      rate * (component ? base.yy + p->added * unit.yy : base.xx + p->added * unit.xx);
  if (w->components == 2)
    rows[(1 - component) * n * n] += rate * (base.xy + p->added * unit.xy);
  else
    rows[0] += value * (dc_wall_drain(w, &place, 0) + dc_wall_drain(w, &place, 1));
}

static void take_e_z(patch *p, node at, double complex value) {
  take_curl(p, 0, at, 1, -value);
  take_curl(p, 1, at, 0, value);
  give_mass(p, 0, at, value);
}

// Of the profile of e, on a B plane.
static double complex slope_at(const patch *p, int edge, int along) {
  const dc_layers *layers = p->l->b->domain->layers;
  int layer = p->plane / (2 * layers->degree), own = p->plane / 2 % layers->degree;
  double complex sum = 0;
  for (int a = 0; a <= layers->degree; a++)
    sum += dc_z_basis_of(layers->degree)->slope[own][a] *
           value_at(p, DC_VECTOR, edge, along, dc_plane_of(layers, layer, 2 * a));
  return sum / (layers->heights[layer + 1] - layers->heights[layer]);
}

// All the micro-cells at a vertex share its e_z.
static void load_behind(patch *p) {
  const neighbour *c = p->cell;
  bool is_flat = p->weights.components == 2;
  if (!is_flat) take_e_z(p, (node){0, 0}, value_at(p, DC_VECTOR, c->at_vertex, 0, p->plane));
  for (int half = 0; half < 2; half++)
    for (int a = 0; c->edges[half] >= 0 && a < p->l->b->basis->n; a++) {
      double complex value = value_at(p, DC_VECTOR, c->edges[half], a, p->plane);
      double signed_rise = half ? -c->rises[half] : c->rises[half];
      node at = node_on(half, a);
      if (is_flat) {
        take_curl(p, 0, at, 1 - half, signed_rise * value);
        give_mass(p, half, at, c->rises[half] * value);
        continue;
      }
      take_curl(p, 1 - half, at, -1, signed_rise * slope_at(p, c->edges[half], a));
      if (a > 0) take_e_z(p, at, value);
    }
}

static void load_front(patch *p) {
  const neighbour *c = p->cell;
  const dc_basis *basis = p->l->b->basis;
  int n = basis->n, half = c->edges[1] >= 0;
  bool is_flat = p->weights.components == 2;
  double factor = (p->l->both_ways ? 2 : 1) * fabs(c->rises[half]) / (is_flat ? c->rises[half] : 1);
  for (int a = 0; a < n; a++) {
    node at = node_on(half, a);
    p->rows[DC_VECTOR][(is_flat * half * n + at.i) * n + at.j] =
        factor * basis->dual.w[a] * value_at(p, DC_SCALAR, c->edges[half], a, p->plane);
  }
}

static void couple_term(const patch *p, int term, dc_field field, const double complex *rows) {
  dc_coupler *b = p->l->b;
  int n = b->basis->n, count = dc_components_on(dc_shape_in(b->problem), field, p->plane) * n * n;
  double weight = dc_plane_weight(b->domain->layers, p->plane);
  for (int part = 0; part < 2; part++) {
    dc_patch_coupling c = {true, field, p->plane, p->cell->cell, p->l->channels[term][part][field],
                           0};
    for (int row = 0; row < count; row++) {
      double value = part ? cimag(rows[row]) : creal(rows[row]);
      if (value != 0) dc_couple_row(b, c, row, weight * value);
    }
  }
}

// With any step but 0, the weights know the walls' drains.
static void load_plane(const launcher *l, const neighbour *cell, int plane) {
  const dc_expansion *x = &l->expansion;
  int rows = 2 * l->b->basis->n * l->b->basis->n;
  patch p = {l, cell, plane,
             .weights =
                 dc_weights_on(l->b->domain, l->b->basis, cell->cell / 3, DC_VECTOR, plane, 1)};
  if (!p.weights.dual) return;
  double complex terms[DC_MOST_POWERS][2][2 * DC_MAX_PRISM_CELL];
  memset(terms, 0, (size_t)x->count * sizeof *terms);
  for (int k = 0; k < x->count; k++) {
    p.frequency = x->frequencies[k];
    p.wave = l->waves[k];
    p.added = dc_added_on_plane(&p.weights, plane, p.frequency);
    memset(p.rows, 0, sizeof p.rows);
    (cell->is_behind ? load_behind : load_front)(&p);
    for (int term = 0; term < x->count; term++)
      for (int field = 0; field < 2; field++)
        for (int row = 0; row < rows; row++)
          terms[term][field][row] += x->shares[k][term] * p.rows[field][row];
  }
  for (int term = 0; term < x->count; term++)
    for (dc_field field = DC_SCALAR; field <= DC_VECTOR; field++)
      couple_term(&p, term, field, terms[term][field]);
}

static bool can_lack_the_wave(const dc_domain *domain, int32_t cell) {
  return cell >= 0 && domain->triangles[cell / 3].zone != DC_ABSORBING;
}

// The vertex lies between two of the line's half-edges, of which one may be -1.
static void load_vertex(const launcher *l, const int edges[2]) {
  const dc_port_section *s = l->section;
  const dc_port_line *line = &s->aperture.line;
  const dc_domain *domain = s->domain;
  int any = edges[edges[0] < 0];
  int32_t first = dc_first_of_fan(domain, dc_half_edge_of(domain, line, any).cell);
  for (int32_t cell = first; cell >= 0; cell = dc_fan_next(domain, first, cell)) {
    neighbour c = {.cell = cell, .at_vertex = any, .edges = {-1, -1}};
    c.is_behind = dc_dot(dc_cell_frame(domain, cell, 1, 1).x, line->normal) < line->level;
    for (int k = 0; k < 2; k++) {
      if (edges[k] < 0) continue;
      dc_half_edge edge = dc_half_edge_of(domain, line, edges[k]);
      if (cell != (c.is_behind ? dc_cell_across(domain, edge.cell, edge.half) : edge.cell))
        continue;
      c.edges[edge.half != c.is_behind] = edges[k];
      c.rises[edge.half != c.is_behind] = edge.rise;
    }
    bool is_loaded = c.is_behind ? !l->both_ways && can_lack_the_wave(domain, cell)
                                 : c.edges[0] >= 0 || c.edges[1] >= 0;
    for (int plane = 0; is_loaded && plane < dc_profile_planes(s); plane++)
      load_plane(l, &c, dc_first_plane(s) + plane);
  }
}

static void add_loads(launcher *l) {
  const dc_port_line *line = &l->section->aperture.line;
  bool periodic = line->walls[0] == DC_PERIODIC_BOUNDARY;
  for (int k = 0; k < 2 * l->expansion.count; k++)
    dc_add_term(l->b, k / 2, k % 2, l->channels[k / 2][k % 2]);
  for (int k = 0; k < line->count + !periodic; k++)
    load_vertex(
        l, (int[]){k || !periodic ? 2 * k - 1 : 2 * line->count - 1, k < line->count ? 2 * k : -1});
}

bool dc_goes_one_way(const dc_port_section *s, const dc_mode_table *table, int mode) {
  const dc_port_line *line = &s->aperture.line;
  for (const int32_t *side = line->sides; side < line->sides + line->count; side++)
    if (!can_lack_the_wave(s->domain, dc_cell_across(s->domain, *side, 0))) return false;
  return !dc_crosses_cut_on(table, mode);
}

bool dc_launch_section(dc_coupler *b, const dc_port_section *s, const dc_mode_table *table,
                       int mode) {
  const double finer = 0.3; // than the port's tolerance
  launcher l = {b, s, table, mode, .both_ways = !dc_goes_one_way(s, table, mode)};
  const double *areas = dc_profile_areas(s, &b->scratch);
  for (int k = 0; k < 2 * (DC_MOST_POWERS + 1); k++)
    l.waves[k / 2][k % 2] = DC_NEW(&b->scratch, double complex, dc_profile_size(s));
  if (!dc_pool_ok(&b->scratch, b->error)) return false;
  for (int count = DC_FEWEST_POWERS; count <= DC_MOST_POWERS; count += 2) {
    l.expansion = dc_expand_band(b->problem, table, mode, count);
    if (!sample_waves(&l)) return false;
    if (expansion_error(&l, areas) < finer * b->problem->experiment.choices.tolerance) break;
  }
  add_loads(&l);
  return true;
}
