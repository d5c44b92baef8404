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

double dc_scalar_at(const dc_meaning *m, const double *record, dc_hit point) {
  return part_at(m, record, 0, point);
}

// In place, from covariant components.
static void make_physical(const dc_meaning *m, const dc_frame *frame, double vector[2]) {
  double e[2];
  dc_frame_push(frame, vector, e);
  for (int d = 0; d < 2; d++)
    vector[d] = m->physics->turn[0][d] * e[0] + m->physics->turn[1][d] * e[1];
}

void dc_fields_at(const dc_meaning *m, const double *record, dc_hit point, double values[3]) {
  for (int part = 0; part < 3; part++)
    values[part] = part_at(m, record, part, point);
  dc_frame frame = dc_cell_frame(m->domain, point.cell, point.xi, point.eta);
  make_physical(m, &frame, values + 1);
}

void dc_lattice_init(dc_lattice *lattice, const dc_basis *basis, int size, const double *x) {
  lattice->size = size;
  for (int p = 0; p < size; p++) {
    lattice->x[p] = x[p];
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
  part_on_lattice(m->basis->n, record, 0, cell % 3, lattice, samples);
  part_on_lattice(m->basis->n, record, 1, cell % 3, lattice, samples);
  part_on_lattice(m->basis->n, record, 2, cell % 3, lattice, samples);
  for (int p = 0; p < lattice->size; p++)
    for (int q = 0; q < lattice->size; q++, samples++) {
      dc_frame frame = dc_cell_frame(m->domain, cell, lattice->x[p], lattice->x[q]);
      make_physical(m, &frame, samples->values + 1);
      samples->x[0] = frame.x[0];
      samples->x[1] = frame.x[1];
      samples->jacobian = frame.jacobian;
    }
}
