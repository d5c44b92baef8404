#include "energy.h"

#include "coefficients.h"
#include "evaluate.h"
#include "planner.h"

#include <math.h>
#include <omp.h>
#include <string.h>

enum { MOST = 6 * DC_MAX_PRISM_CELL };

// A column's nodes, and their masses for a unit weight.
typedef struct {
  const dc_problem *problem;
  dc_column_shape shape;
  int32_t triangle;
  int nodes;
  dc_prism_node at[2][3 * DC_MAX_PRISM_CELL];      // [dual]
  dc_symmetric units[2][2][3 * DC_MAX_PRISM_CELL]; // [dual][components - 1]
} column;

static void open_column(column *c, const dc_problem *problem, int32_t triangle) {
  int n = problem->basis.n;
  memset(c, 0, sizeof *c);
  c->problem = problem;
  c->shape = dc_shape_in(problem);
  c->triangle = triangle;
  c->nodes = n * n;
  for (int dual = 0; dual < 2; dual++)
    for (int k = 0; k < 3 * c->nodes; k++) {
      c->at[dual][k] = dc_node_at(&problem->mesh.domain, &problem->basis, dual,
                                  3 * triangle + k / c->nodes, k / n % n, k % n);
      for (int components = 1; components <= 2; components++)
        c->units[dual][components - 1][k] =
            dc_mass_for(&c->at[dual][k], components, (dc_symmetric){1, 0, 1});
    }
}

static dc_symmetric mass_at(const column *c, const dc_plane_weights *w, int k) {
  if (w->base.xy != 0 || w->base.xx != w->base.yy) return dc_base_mass(w, &c->at[w->dual][k]);
  dc_symmetric m = c->units[w->dual][w->components - 1][k];
  double weight = w->base.xx * (w->grades ? w->grades[k] : 1);
  return (dc_symmetric){weight * m.xx, weight * m.xy, weight * m.yy};
}

// With `unit`, the mass is that of the weight 1.
static void weigh_plane(const column *c, const dc_plane_weights *w, bool unit, const double *x,
                        double *weighted) {
  for (int k = 0; k < 3 * c->nodes; k++) {
    dc_symmetric m = unit ? c->units[w->dual][w->components - 1][k] : mass_at(c, w, k);
    int first = k / c->nodes * w->components * c->nodes + k % c->nodes,
        second = first + (w->components - 1) * c->nodes;
    weighted[second] = m.xy * x[first] + m.yy * x[second];
    weighted[first] = m.xx * x[first] + m.xy * x[second];
  }
}

static double square_on_plane(const column *c, const dc_plane_weights *w, bool unit,
                              const double *x) {
  double weighted[MOST] = {0}, sum = 0;
  weigh_plane(c, w, unit, x, weighted);
  for (int row = 0; row < 3 * w->components * c->nodes; row++)
    sum += weighted[row] * x[row];
  return sum;
}

void dc_weigh_column(const dc_problem *problem, int32_t triangle, const double *h,
                     double *weighted) {
  column c;
  open_column(&c, problem, triangle);
  for (int plane = 0; plane < dc_plane_count(c.shape); plane++) {
    dc_plane_weights w =
        dc_weights_on(&problem->mesh.domain, &problem->basis, triangle, DC_SCALAR, plane, 0);
    int first = dc_plane_row(c.shape, DC_SCALAR, plane);
    if (w.components) weigh_plane(&c, &w, false, h + first, weighted + first);
    for (int row = first; row < dc_plane_row(c.shape, DC_SCALAR, plane + 1); row++)
      weighted[row] *= dc_plane_weight(problem->mesh.domain.layers, plane);
  }
}

// force += factor × (along_xi ⊗ along_eta) e
static void add_passes(int n, double factor, const double along_xi[][DC_MAX_LINE],
                       const double along_eta[][DC_MAX_LINE], const double *e, double *force) {
  for (int i = 0; i < n; i++) {
    double line[DC_MAX_PRISM_LINE] = {0};
    for (int a = 0; a < n; a++)
      for (int b = 0; b < n; b++)
        line[b] += along_xi[i][a] * e[a * n + b];
    for (int j = 0; j < n; j++)
      for (int b = 0; b < n; b++)
        force[i * n + j] += factor * along_eta[j][b] * line[b];
  }
}

// Of one micro-cell.
static void find_force(const column *c, int plane, int cell, const double *record, double *force) {
  const dc_basis *basis = &c->problem->basis;
  const dc_layers *layers = c->problem->mesh.domain.layers;
  int n = basis->n, nodes = c->nodes, layer = plane / (2 * c->shape.degree);
  bool is_vector = dc_components_on(c->shape, DC_SCALAR, plane) == 2;
  const double *e = record + dc_record_row(c->shape, DC_VECTOR, plane, cell);
  add_passes(n, is_vector ? -1 : 1, basis->B, basis->D, e, force);
  add_passes(n, is_vector ? 1 : -1, basis->D, basis->B, is_vector ? e : e + nodes,
             is_vector ? force + nodes : force);
  if (!dc_is_b_plane(plane)) return;
  double slope[2 * DC_MAX_PRISM_CELL] = {0};
  const double *d = dc_z_basis_of(c->shape.degree)->slope[plane / 2 % c->shape.degree];
  for (int a = 0; a <= c->shape.degree; a++) {
    e = record + dc_record_row(c->shape, DC_VECTOR, dc_plane_of(layers, layer, 2 * a), cell);
    for (int row = 0; row < (1 + is_vector) * nodes; row++)
      slope[row] += d[a] / (layers->heights[layer + 1] - layers->heights[layer]) * e[row];
  }
  for (int row = 0; !is_vector && row < nodes; row++)
    force[row] += c->units[0][0][cell * nodes + row].xx * slope[row];
  for (int k = 0; is_vector && k < 2; k++)
    add_passes(n, k ? 1 : -1, basis->B, basis->B, slope + (1 - k) * nodes, force + k * nodes);
}

// force·M⁻¹ force. Joining the two sides of an inner line takes the square of their gap from what
// they have alone.
static double square_of_force(const column *c, const dc_plane_weights *w, const double *force) {
  int n = c->shape.n, size = w->components * c->nodes, second = size - c->nodes;
  double sum = 0, lone[MOST] = {0}, softness[MOST] = {0}, at_centroid[3] = {0}, inverse[3][3];
  dc_symmetric centroid[3] = {{0}};
  for (int k = 0; k < 3 * c->nodes; k++) {
    int cell = k / c->nodes, row = cell * size + k % c->nodes;
    centroid[cell] = mass_at(c, w, k);
    dc_symmetric H = dc_symmetric_inverse(centroid[cell]);
    lone[row + second] = H.xy * force[row] + H.yy * force[row + second];
    lone[row] = H.xx * force[row] + H.xy * force[row + second];
    softness[row + second] = H.yy;
    softness[row] = H.xx;
    for (int part = 0; part < w->components; part++)
      *(k % c->nodes == c->nodes - 1 ? &at_centroid[(cell + part) % 3] : &sum) +=
          force[row + part * second] *
          (k % c->nodes == c->nodes - 1 ? 1 : lone[row + part * second]);
  }
  for (int k = 0; k < 3 * (n - 1); k++) {
    int along = k / 3, own = k % 3 * size + along * n + n - 1,
        other = (dc_previous(k % 3) + 1) * size - n + along;
    sum -= pow(lone[own] - lone[other], 2) / (softness[own] + softness[other]);
  }
  if (w->components == 1)
    return sum + pow(at_centroid[0] + at_centroid[1] + at_centroid[2], 2) /
                     (centroid[0].xx + centroid[1].xx + centroid[2].xx);
  dc_invert_centroid(centroid, inverse);
  for (int k = 0; k < 9; k++)
    sum += at_centroid[k / 3] * inverse[k / 3][k % 3] * at_centroid[k % 3];
  return sum;
}

// Twice their energy.
static double square_of_poles(const column *c, const dc_plane_weights *w, const double *field,
                              const double *states) {
  int size = 3 * w->components * c->nodes;
  double sum = 0, values[MOST];
  for (int k = 0; k < 2 * w->pole_count; k++) {
    dc_section pole = dc_plane_pole(w, k / 2);
    const double *root = pole.energy[k % 2], *s = states + k / 2 * 2 * size;
    for (int row = 0; row < size; row++)
      values[row] = root[0] * field[row] + root[1] * s[row] + root[2] * s[size + row];
    sum += square_on_plane(c, w, true, values);
  }
  return sum;
}

typedef struct {
  const dc_problem *problem;
  const dc_plan *plan;
  int threads;
  dc_plane_entry *entries; // [thread][plane]
  long double sums[3];
} integration;

// Leapfrog's half steps are h ∓ (dt/2) M⁻¹ force. A levelled step holds an e whose square is too
// large by dt²/6 times that of the rate, and may take away only half of a column's energy for it.
static dc_energy column_energy(const integration *in, int32_t triangle, const double *record) {
  const dc_domain *domain = &in->problem->mesh.domain;
  column c;
  open_column(&c, in->problem, triangle);
  dc_plane_entry *entries = in->entries + omp_get_thread_num() * dc_plane_count(c.shape);
  dc_lay_out_column(domain, &in->problem->basis, triangle, entries, (int[DC_BLOCKS]){0});
  double dt = in->plan->stepping.dt, squares[2] = {0, 0}, rate = 0, poles = 0;
  int first = dc_plane_of(domain->layers, domain->layers->inner[0], 0),
      last = dc_plane_of(domain->layers, domain->layers->inner[1], 0);
  for (int k = 2 * first; k < 2 * last + 2; k++) {
    dc_field field = (dc_field)(k & 1);
    dc_plane_weights w = dc_weights_on(domain, &in->problem->basis, triangle, field, k / 2, dt);
    const double *own = record + dc_record_row(c.shape, field, k / 2, 0);
    double weight = dc_plane_weight(domain->layers, k / 2), force[MOST] = {0};
    if (w.components == 0) continue;
    squares[field] += weight * square_on_plane(&c, &w, false, own);
    if (w.pole_count)
      poles += weight * square_of_poles(&c, &w, own,
                                        record + dc_record_offset(in->plan, DC_RESPONSE) +
                                            entries[k / 2].poles[field]);
    if (field == DC_VECTOR) continue;
    for (int cell = 0; cell < 3; cell++)
      find_force(&c, k / 2, cell, record, force + cell * w.components * c.nodes);
    rate += weight * square_of_force(&c, &w, force);
  }
  double whole = squares[DC_SCALAR] + squares[DC_VECTOR];
  whole -= domain->paces ? fmin(dt * dt / 6 * rate, whole / 2) : dt * dt / 4 * rate;
  return (dc_energy){(whole + poles) / 2, squares[DC_SCALAR] / 2, rate / 2};
}

static bool is_at_rest(const double *record, size_t size) {
  for (size_t k = 0; k < size; k++)
    if (record[k] != 0) return false;
  return true;
}

// Each column leaves its terms at the start of its record, to be added in order.
static bool add_energy(void *context, const dc_chunk *chunk, dc_error *error) {
  (void)error;
  integration *in = context;
  dc_chunk twins = dc_twins_chunk(chunk);
#pragma omp parallel for num_threads(in->threads)
  for (int32_t t = twins.first; t < twins.first + twins.count; t++) {
    double *record = dc_record(&twins, t);
    if (is_at_rest(record, twins.stride)) continue;
    dc_energy own = column_energy(in, t / chunk->parts, record);
    memcpy(record, (double[]){own.total, own.scalar, own.rate}, 3 * sizeof(double));
  }
  dc_add_records(&twins, 3, in->sums);
  return true;
}

bool dc_measure_prism_energy(const dc_problem *problem, const dc_view *view, dc_energy *energy,
                             dc_error *error) {
  const dc_hardware *hardware = view->sweeper->hardware;
  const dc_plan *plan = &view->sweeper->placement.plan;
  dc_pool pool = {0};
  integration in = {
      problem,
      plan,
      hardware->threads,
      DC_NEW(&pool, dc_plane_entry, hardware->threads * dc_plane_count(plan->op.columns.shape)),
      {0}};
  bool ok = dc_team_agree(hardware->team, dc_pool_ok(&pool, error), error) &&
            dc_fields_read(view, problem->mesh.domain.inner_count, add_energy, &in, error);
  *energy = (dc_energy){(double)in.sums[0], (double)in.sums[1], (double)in.sums[2]};
  dc_pool_free(&pool);
  return ok;
}
