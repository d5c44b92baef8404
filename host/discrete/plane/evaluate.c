#include "evaluate.h"

// Coefficient (i, j) of the scalar, e_ξ or e_η.
DC_INLINE double coefficient(int n, const double *record, int part, int k, int i, int j) {
  return record[part == 0 ? dc_scalar_node(n, k, i, j)
                          : dc_scalar_size(n) + dc_vector_node(n, part - 1, k, i, j)];
}

DC_INLINE double part_at(const dc_meaning *m, const double *record, int part, dc_hit point) {
  const dc_rule *rule = part ? &m->basis->dual : &m->basis->primal;
  double along_xi[DC_MAX_LINE], along_eta[DC_MAX_LINE], sum = 0;
  dc_lagrange(rule, point.xi, along_xi);
  dc_lagrange(rule, point.eta, along_eta);
  for (int i = 0; i < rule->n; i++) {
    double line = 0;
    for (int j = 0; j < rule->n; j++)
      line += coefficient(rule->n, record, part, point.cell % 3, i, j) * along_eta[j];
    sum += line * along_xi[i];
  }
  return sum;
}

// In place, from covariant components.
static void make_physical(const dc_meaning *m, const dc_frame *frame, double vector[2]) {
  double e[2];
  dc_frame_push(frame, vector, e);
  for (int d = 0; d < 2; d++)
    vector[d] = m->physics->turn[0][d] * e[0] + m->physics->turn[1][d] * e[1];
}

const double *dc_physical_cell(const dc_meaning *m, const double *record, int32_t cell,
                               double room[DC_MAX_FIELD_RECORD]) {
  dc_physical_record(m->domain, m->basis, DC_SCALAR, cell, record, room);
  return dc_physical_record(m->domain, m->basis, DC_VECTOR, cell, record, room);
}

void dc_fields_at(const dc_meaning *m, const double *record, dc_hit point, double values[3]) {
  double room[DC_MAX_FIELD_RECORD];
  record = dc_physical_cell(m, record, point.cell, room);
  for (int part = 0; part < 3; part++)
    values[part] = part_at(m, record, part, point);
  dc_frame frame = dc_cell_frame(m->domain, point.cell, point.xi, point.eta);
  make_physical(m, &frame, values + 1);
}

dc_spot dc_spot_at(int k, double xi, double eta) {
  dc_triangle unit = {.corner = {{0, 0}, {1, 0}, {0, 1}}, .bend = -1};
  dc_frame frame = dc_cell_frame(&(dc_domain){.triangles = &unit}, k, xi, eta);
  dc_spot spot = {.x = {frame.x[0], frame.x[1]}, .jacobian = frame.jacobian};
  dc_frame_push(&frame, (double[]){1, 0}, spot.push[0]);
  dc_frame_push(&frame, (double[]){0, 1}, spot.push[1]);
  return spot;
}

// A straight triangle has one frame for all its points, which is that of its first corner.
void dc_place_samples(const dc_meaning *m, int32_t triangle, int count, const dc_spot *spots,
                      dc_sample *samples) {
  bool curved = m->domain->triangles[triangle].bend >= 0;
  dc_frame f = {0};
  double physical[2][2] = {{0}}; // of each covariant component of the triangle
  for (int k = 0; k < count; k++) {
    const dc_spot *spot = &spots[k];
    if (curved || k == 0) {
      f = dc_triangle_frame(m->domain, triangle, curved ? spot->x[0] : 0, curved ? spot->x[1] : 0);
      for (int c = 0; c < 2; c++) {
        physical[c][c] = 1;
        physical[c][1 - c] = 0;
        make_physical(m, &f, physical[c]);
      }
    }
    double *vector = samples[k].values + 1;
    double r = spot->push[0][0] * vector[0] + spot->push[1][0] * vector[1],
           s = spot->push[0][1] * vector[0] + spot->push[1][1] * vector[1];
    for (int d = 0; d < 2; d++) {
      vector[d] = physical[0][d] * r + physical[1][d] * s;
      samples[k].x[d] =
          curved ? f.x[d] : f.x[d] + (spot->x[0] * f.tangent[0][d] + spot->x[1] * f.tangent[1][d]);
    }
    samples[k].jacobian = f.jacobian * spot->jacobian;
  }
}

void dc_lattice_init(dc_lattice *lattice, const dc_basis *basis, int size, const double *x) {
  lattice->size = size;
  for (int p = 0; p < size; p++) {
    for (int q = 0; q < size; q++)
      for (int k = 0; k < 3; k++)
        lattice->spots[k][p * size + q] = dc_spot_at(k, x[p], x[q]);
    dc_lagrange(&basis->primal, x[p], lattice->basis[DC_SCALAR][p]);
    dc_lagrange(&basis->dual, x[p], lattice->basis[DC_VECTOR][p]);
  }
}

DC_INLINE void part_on_lattice(int n, const double *record, int part, int k,
                               const dc_lattice *lattice, dc_sample *samples) {
  const double(*basis)[DC_MAX_LINE] = lattice->basis[part > 0];
  for (int q = 0; q < lattice->size; q++) {
    double line[DC_MAX_LINE];
    for (int i = 0; i < n; i++) {
      line[i] = 0;
      for (int j = 0; j < n; j++)
        line[i] += coefficient(n, record, part, k, i, j) * basis[q][j];
    }
    for (int p = 0; p < lattice->size; p++) {
      double sum = 0;
      for (int i = 0; i < n; i++)
        sum += line[i] * basis[p][i];
      samples[p * lattice->size + q].values[part] = sum;
    }
  }
}

void dc_fields_on_lattice(const dc_meaning *m, const double *record, int32_t cell,
                          const dc_lattice *lattice, dc_sample *samples) {
  double room[DC_MAX_FIELD_RECORD];
  record = dc_physical_cell(m, record, cell, room);
  part_on_lattice(m->basis->n, record, 0, cell % 3, lattice, samples);
  part_on_lattice(m->basis->n, record, 1, cell % 3, lattice, samples);
  part_on_lattice(m->basis->n, record, 2, cell % 3, lattice, samples);
  dc_place_samples(m, cell / 3, lattice->size * lattice->size, lattice->spots[cell % 3], samples);
}
