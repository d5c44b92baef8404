// Let y be the unknowns of a micro-cell's matrix, and z the rest. With T = R - D, the block T_zz is
// -W⁻¹, node by node. So z = W (T_zy y - load_z), and the matrix is T_yy + T_yz W T_zy.
#include "condense.h"

#include "curls.h"
#include "masses.h"

#include <string.h>

enum { MOST_FIELDS = DC_COMPONENTS * DC_MAX_CELL };

static dc_front cell_front(const dc_condenser *c, int parts) {
  const dc_numbering *u = &c->numbering;
  return (dc_front){u->cell_size, u->cell_own, dc_row_shape_for((size_t)u->cell_size, parts)};
}

static dc_front triangle_front(const dc_condenser *c, int parts) {
  const dc_numbering *u = &c->numbering;
  return (dc_front){u->triangle_size, u->triangle_own,
                    dc_row_shape_for((size_t)u->triangle_size, parts)};
}

static size_t rows_size(dc_front front, int count) {
  return (size_t)count * dc_row_size(front.shape);
}

// Those of the triangle's matrix are the fourth.
static double *rows_of(const dc_condenser *c, dc_triangle_factors f, int cell) {
  return f.rows + rows_size(cell_front(c, f.parts), cell * c->numbering.cell_own);
}

size_t dc_factors_size(const dc_condenser *c, int parts) {
  return rows_size(cell_front(c, parts), 3 * c->numbering.cell_own) +
         rows_size(triangle_front(c, parts), c->numbering.triangle_size);
}

size_t dc_condenser_work_size(const dc_condenser *c) {
  return rows_size(cell_front(c, 2), c->numbering.cell_size);
}

int dc_parts_for(const dc_condenser *c, const dc_complex *masses) {
  for (size_t k = 0; k < 3 * dc_cell_masses_size(c->form); k++)
    if (cimag(masses[k]) != 0) return 2;
  return 1;
}

bool dc_condenser_open(dc_condenser *c, const dc_form *form, dc_pool *pool, dc_error *error) {
  c->form = form;
  if (!dc_number(form, pool, &c->numbering, error)) return false;
  c->curls = DC_NEW(pool, double, rows_size(cell_front(c, 1), (int)dc_cell_size(form)));
  return dc_pool_ok(pool, error);
}

void dc_condenser_aim(dc_condenser *c, double beta) {
  c->beta = beta;
  for (int k = 0; k < c->numbering.cell_size; k++) {
    dc_complex unit[MOST_FIELDS] = {0}, column[MOST_FIELDS] = {0};
    unit[c->numbering.place[k]] = 1;
    dc_add_curls(c->form, (dc_curls){1, beta}, dc_all_components(c->form), unit, column);
    for (int place = 0; place < (int)dc_cell_size(c->form); place++)
      c->curls[rows_size(cell_front(c, 1), place) + (size_t)k] = creal(column[place]);
  }
}

// What belongs to one place in the fields. Its partner is the vector's other component there.
typedef struct {
  int partner; // -1 for a scalar
  dc_complex own, cross;
} coupling;

DC_ROW_INLINE coupling mass_at(const dc_form *form, const dc_complex *masses, int component,
                               int node) {
  int nodes = dc_cell_nodes(form), other = dc_partner_of(component);
  dc_complex own = masses[component * nodes + node];
  if (other < 0) return (coupling){-1, own, 0};
  return (coupling){other * nodes + node, own,
                    masses[dc_cross_entry(form, component) * nodes + node]};
}

// A row of W.
DC_ROW_INLINE coupling inverse_at(const dc_condenser *c, const dc_complex *masses, int component,
                                  int node) {
  coupling m = mass_at(c->form, masses, component, node);
  bool alone = m.partner < 0 || c->numbering.unknown[m.partner] >= 0;
  dc_complex other = alone ? 1 : masses[m.partner],
             determinant = alone ? m.own : dc_times(m.own, other) - dc_times(m.cross, m.cross),
             scale = conj(determinant) * (1 / dc_norm(determinant));
  if (alone) return (coupling){-1, scale, 0};
  return (coupling){m.partner, dc_times(other, scale), -dc_times(m.cross, scale)};
}

// row += factor × the row of T at this place.
DC_ROW_INLINE void add_equation(const dc_condenser *c, dc_row_shape shape, const dc_complex *masses,
                                int place, dc_complex factor, double *row) {
  int nodes = dc_cell_nodes(c->form);
  coupling m = mass_at(c->form, masses, place / nodes, place % nodes);
  const int unknowns[2] = {c->numbering.unknown[place],
                           m.partner < 0 ? -1 : c->numbering.unknown[m.partner]};
  dc_row_add(shape, 1, 0, shape.length, factor, c->curls + (size_t)place * shape.length, row);
  for (int k = 0; k < 2; k++)
    if (unknowns[k] >= 0)
      dc_row_set(shape, row, (size_t)unknowns[k],
                 dc_row_get(shape, row, (size_t)unknowns[k]) - factor * (k ? m.cross : m.own));
}

DC_FOR_EACH_CPU static void assemble_cell(const dc_condenser *c, dc_front front,
                                          const dc_complex *masses, double *matrix) {
  _Alignas(64) double equation[2 * DC_MAX_FRONT], weighted[2 * DC_MAX_FRONT];
  dc_row_shape shape = front.shape;
  memset(matrix, 0, rows_size(front, front.size) * sizeof *matrix);
  for (int place = 0; place < (int)dc_cell_size(c->form); place++) {
    int unknown = c->numbering.unknown[place];
    if (unknown >= 0) {
      add_equation(c, shape, masses, place, 1, matrix + rows_size(front, unknown));
      continue;
    }
    coupling w =
        inverse_at(c, masses, place / dc_cell_nodes(c->form), place % dc_cell_nodes(c->form));
    memset(equation, 0, dc_row_size(shape) * sizeof *equation);
    memset(weighted, 0, dc_row_size(shape) * sizeof *weighted);
    add_equation(c, shape, masses, place, 1, equation);
    add_equation(c, shape, masses, place, w.own, weighted);
    if (w.partner >= 0) add_equation(c, shape, masses, w.partner, w.cross, weighted);
    for (int k = 0; k < front.size; k++) {
      dc_complex factor = dc_row_get(shape, equation, (size_t)k);
      if (factor != 0)
        dc_row_add(shape, shape.parts, 0, shape.length, factor, weighted,
                   matrix + rows_size(front, k));
    }
  }
}

bool dc_condense_triangle(const dc_condenser *c, const dc_complex *masses, dc_triangle_factors f,
                          double *work) {
  dc_front cell = cell_front(c, f.parts), triangle = triangle_front(c, f.parts);
  double *matrix = rows_of(c, f, 3);
  memset(matrix, 0, rows_size(triangle, triangle.size) * sizeof *matrix);
  for (int k = 0; k < 3; k++) {
    const int *index = c->numbering.in_triangle[k];
    assemble_cell(c, cell, masses + (size_t)k * dc_cell_masses_size(c->form), work);
    if (!dc_eliminate(cell, work)) return false;
    memcpy(rows_of(c, f, k), work, rows_size(cell, cell.own) * sizeof *work);
    for (int i = cell.own; i < cell.size; i++)
      for (size_t part = 0; part < (size_t)f.parts; part++) {
        const double *from = work + rows_size(cell, i) + part * cell.shape.length;
        double *to = matrix + rows_size(triangle, index[i]) + part * triangle.shape.length;
        for (int j = cell.own; j < cell.size; j++)
          to[index[j]] += from[j];
      }
  }
  return dc_eliminate(triangle, matrix);
}

void dc_rim_row(const dc_condenser *c, dc_triangle_factors f, int row, dc_complex *values) {
  dc_front front = triangle_front(c, f.parts);
  const double *numbers = rows_of(c, f, 3) + rows_size(front, front.own + row);
  for (int k = front.own; k < front.size; k++)
    values[k - front.own] = dc_row_get(front.shape, numbers, (size_t)k);
}

// out_z = W in_z, for these components.
static void apply_inverse(const dc_condenser *c, const dc_complex *masses, unsigned components,
                          const dc_complex *in, dc_complex *out) {
  int nodes = dc_cell_nodes(c->form);
  for (int component = 0; component < dc_components_of(c->form); component++)
    for (int node = 0; dc_has(components, component) && node < nodes; node++) {
      int place = component * nodes + node;
      if (c->numbering.unknown[place] >= 0) continue;
      coupling w = inverse_at(c, masses, component, node);
      out[place] = dc_times(w.own, in[place]);
      if (w.partner >= 0) out[place] += dc_times(w.cross, in[w.partner]);
    }
}

// fields_y = load_y + T_yz W load_z
static void take_load(const dc_condenser *c, const dc_triangle_solve *s, size_t cell) {
  const dc_form *form = c->form;
  size_t size = dc_cell_size(form), nodes = (size_t)dc_cell_nodes(form);
  const dc_complex *masses = s->masses + cell * dc_cell_masses_size(form);
  dc_complex *fields = s->fields + cell * size, z[MOST_FIELDS];
  for (size_t k = 0; k < size; k += nodes)
    if (dc_has(s->loaded, (int)(k / nodes)))
      memcpy(fields + k, s->load + cell * size + k, nodes * sizeof *fields);
    else
      memset(fields + k, 0, nodes * sizeof *fields);
  unsigned kept = dc_kept_components(form);
  if (s->loaded == kept) return;
  memset(z, 0, size * sizeof *z);
  apply_inverse(c, masses, s->loaded & ~kept, fields, z);
  dc_add_curls(form, (dc_curls){1, c->beta}, kept, z, fields);
  dc_add_masses(form, masses, s->loaded & ~kept, -1, z, fields);
}

// The fields have y, and get z.
static void recover(const dc_condenser *c, const dc_triangle_solve *s, size_t cell) {
  const dc_form *form = c->form;
  size_t size = dc_cell_size(form), nodes = (size_t)dc_cell_nodes(form);
  const dc_complex *masses = s->masses + cell * dc_cell_masses_size(form);
  dc_complex *fields = s->fields + cell * size, excess[MOST_FIELDS];
  unsigned others = s->wanted & ~dc_kept_components(form);
  if (!others) return;
  for (size_t first = 0; first < size; first += nodes) {
    bool loaded = dc_has(s->loaded, (int)(first / nodes));
    for (size_t k = first; k < first + nodes; k++) {
      excess[k] = loaded ? -s->load[cell * size + k] : 0;
      if (c->numbering.unknown[k] < 0) fields[k] = 0;
    }
  }
  dc_add_curls(form, (dc_curls){1, c->beta}, others, fields, excess);
  dc_add_masses(form, masses, others, -1, fields, excess);
  apply_inverse(c, masses, others, excess, fields);
}

// From a triangle's factors to those of the next.
static ptrdiff_t ahead_of(const dc_condenser *c, dc_triangle_factors f) {
  return (ptrdiff_t)dc_factors_size(c, f.parts);
}

// The scalar of the next triangle's micro-cell.
static void prefetch_scalar(const dc_condenser *c, const dc_complex *fields, int cell) {
  int nodes = dc_cell_nodes(c->form),
      first = (3 + cell) * (int)dc_cell_size(c->form) + DC_H * nodes;
  for (int k = first; k < first + nodes + 3; k += 4)
    dc_prefetch(fields, 2 * k);
}

static void pass_triangle(const dc_condenser *c, dc_triangle_factors f, bool forward,
                          dc_complex *shared) {
  _Alignas(64) double values[2 * DC_MAX_FRONT];
  dc_front front = triangle_front(c, f.parts);
  dc_row_shape shape = {front.shape.length, 2};
  for (size_t k = 0; k < (size_t)front.size; k++)
    dc_row_set(shape, values, k, shared[k]);
  (forward ? dc_front_forward : dc_front_backward)(front, rows_of(c, f, 3), ahead_of(c, f), values);
  for (size_t k = 0; k < (size_t)front.size; k++)
    shared[k] = dc_row_get(shape, values, k);
}

void dc_triangle_forward(const dc_condenser *c, dc_triangle_factors f, const dc_triangle_solve *s) {
  _Alignas(64) double values[2 * DC_MAX_FRONT];
  const dc_numbering *u = &c->numbering;
  dc_front front = cell_front(c, f.parts);
  dc_row_shape shape = {front.shape.length, 2};
  memset(s->shared, 0, (size_t)u->triangle_size * sizeof *s->shared);
  for (int cell = 0; cell < 3; cell++) {
    dc_complex *fields = s->fields + (size_t)cell * dc_cell_size(c->form);
    take_load(c, s, (size_t)cell);
    prefetch_scalar(c, s->load, cell);
    prefetch_scalar(c, s->fields, cell);
    for (int k = 0; k < front.size; k++)
      dc_row_set(shape, values, (size_t)k, fields[u->place[k]]);
    dc_front_forward(front, rows_of(c, f, cell), ahead_of(c, f), values);
    for (int k = 0; k < front.own; k++)
      fields[u->place[k]] = dc_row_get(shape, values, (size_t)k);
    for (int k = front.own; k < front.size; k++)
      s->shared[u->in_triangle[cell][k]] += dc_row_get(shape, values, (size_t)k);
  }
  pass_triangle(c, f, true, s->shared);
}

void dc_triangle_backward(const dc_condenser *c, dc_triangle_factors f,
                          const dc_triangle_solve *s) {
  _Alignas(64) double values[2 * DC_MAX_FRONT];
  const dc_numbering *u = &c->numbering;
  dc_front front = cell_front(c, f.parts);
  dc_row_shape shape = {front.shape.length, 2};
  pass_triangle(c, f, false, s->shared);
  for (int cell = 0; cell < 3; cell++) {
    dc_complex *fields = s->fields + (size_t)cell * dc_cell_size(c->form);
    for (int k = 0; k < front.size; k++)
      dc_row_set(shape, values, (size_t)k,
                 k < front.own ? fields[u->place[k]] : s->shared[u->in_triangle[cell][k]]);
    prefetch_scalar(c, s->fields, cell);
    dc_front_backward(front, rows_of(c, f, cell), ahead_of(c, f), values);
    for (int k = 0; k < front.size; k++)
      fields[u->place[k]] = dc_row_get(shape, values, (size_t)k);
    recover(c, s, (size_t)cell);
  }
}
