#include "equations.h"

#include "bloch.h"
#include "masses.h"

#include <math.h>
#include <omp.h>
#include <string.h>

// UMFPACK's L and U had about 0.9 log₂(triangles) entries for each of the rims' matrices.
double dc_system_bytes(const dc_form *form, bool is_complex, int arrays) {
  double n = form->basis->n, count = form->domain->count, number = is_complex ? 16 : 8;
  bool six = form->kind == DC_SIX_COMPONENTS;
  double cell = (six ? 3 : 1) * n * n, rim = six ? 12 * n : 6 * n;
  double dense = 3 * cell * (cell + 8) + 2.25 * rim * rim,
         sparse = rim * rim * (24 / number + 0.9 * log2(count + 1));
  return count * number * (dense + sparse) +
         (arrays + 3.0) * (double)(dc_fields_size(form) * sizeof(dc_complex));
}

bool dc_system_open(dc_system *s, const dc_form *form, dc_error *error) {
  int32_t count = form->domain->count;
  s->form = form;
  if (!dc_condenser_open(&s->condenser, form, &s->pool, error)) return false;
  const dc_numbering *u = &s->condenser.numbering;
  s->masses = DC_NEW(&s->pool, dc_complex, dc_masses_size(form));
  s->factors = DC_NEW(&s->pool, dc_triangle_factors, count);
  s->work = DC_NEW(&s->pool, double, (size_t)form->threads *dc_condenser_work_size(&s->condenser));
  s->phases = DC_NEW(&s->pool, dc_complex, 3 * count);
  s->shared = DC_NEW(&s->pool, dc_complex, (size_t)count * (size_t)u->triangle_size);
  s->skeleton = DC_NEW(&s->pool, dc_complex, u->skeleton_size);
  s->sheets = dc_pool_alloc(&s->pool, 2 * (size_t)form->basis->n * (size_t)(u->block_count - count),
                            sizeof *s->sheets);
  if (!dc_pool_ok(&s->pool, error)) return false;
  dc_pattern blocks = {u->skeleton_size, u->block_count, 3 * u->cell_rim, u->rims};
  if (form->is_swept) return dc_frontal_open(&s->frontal, blocks, form->threads, error);
  s->sparse = dc_sparse_open(u->skeleton_size, u->block_count, 3 * u->cell_rim, u->rims, error);
  return s->sparse != NULL;
}

void dc_system_close(dc_system *s) {
  dc_sparse_close(s->sparse);
  dc_frontal_close(&s->frontal);
  dc_pool_free(&s->factor_pool);
  dc_pool_free(&s->pool);
  s->sparse = NULL;
}

static const dc_complex *masses_of(const dc_system *s, int32_t triangle) {
  return s->masses + 3 * (size_t)triangle * dc_cell_masses_size(s->form);
}

// The room is kept while the same triangles are complex.
static bool make_room(dc_system *s, dc_error *error) {
  int32_t count = s->form->domain->count;
  size_t size = 0;
  bool same = s->factors[0].rows != NULL;
  for (int32_t t = 0; t < count; t++) {
    int parts = dc_parts_for(&s->condenser, masses_of(s, t));
    same &= parts == s->factors[t].parts;
    s->factors[t].parts = parts;
    size += dc_factors_size(&s->condenser, parts);
  }
  if (same) return true;
  dc_pool_free(&s->factor_pool);
  double *rows = s->factors[0].rows = DC_NEW(&s->factor_pool, double, size);
  if (!dc_pool_ok(&s->factor_pool, error)) return false;
  for (int32_t t = 0; t < count; t++) {
    s->factors[t].rows = rows;
    rows += dc_factors_size(&s->condenser, s->factors[t].parts);
  }
  return true;
}

static void weigh_sheets(const dc_system *s, dc_complex square) {
  const dc_domain *domain = s->form->domain;
  const dc_numbering *u = &s->condenser.numbering;
  int nodes = 2 * s->form->basis->n;
  dc_weigher w;
  dc_open_weigher(s->form, &w);
  for (int32_t k = 0; k < nodes * (u->block_count - domain->count); k++) {
    int32_t side = u->sheets[k / nodes];
    dc_local_weights m = dc_weights_of(&w, side / 3, square, 1);
    dc_edge_node node = dc_node_of_side(nodes / 2, side, k % nodes);
    memset(s->sheets[k], 0, sizeof *s->sheets);
    for (dc_surface_channel channel = DC_TANGENT; channel <= DC_JUMP; channel++) {
      const dc_surface_weight *weight = &dc_surface_of(domain, m.t, side % 3)->channels[channel];
      dc_sheet_square q = dc_sheet_square_at(&m, node, channel);
      const double faces[2] = {q.factors[node.component], q.factors[2]};
      q.scale *= weight->base + dc_complex_dispersion(&weight->dispersion, m.omega);
      for (int entry = 0; entry < 3; entry++)
        s->sheets[k][entry] += q.scale * faces[entry / 2] * faces[entry > 0];
    }
  }
}

bool dc_system_condense(dc_system *s, dc_complex square, double beta, dc_error *error) {
  dc_weigh(s->form, square, s->masses);
  weigh_sheets(s, square);
  dc_condenser_aim(&s->condenser, beta);
  if (!make_room(s, error)) return false;
  int failures = 0;
#pragma omp parallel for num_threads(s->form->threads) schedule(dynamic, 8) reduction(+ : failures)
  for (int32_t t = 0; t < s->form->domain->count; t++) {
    double *work = s->work + (size_t)omp_get_thread_num() * dc_condenser_work_size(&s->condenser);
    failures += !dc_condense_triangle(&s->condenser, masses_of(s, t), s->factors[t], work);
  }
  return failures == 0 ||
         dc_fail(error,
                 "a triangle's equations are singular at the frequency %.9g, where a weight may be "
                 "0 or infinite: move the frequency a little",
                 creal(csqrt(square)) / (2 * M_PI));
}

void dc_cell_offset(const dc_domain *domain, int32_t cell, double offset[2]) {
  int32_t first = dc_first_of_fan(domain, cell);
  for (int d = 0; d < 2; d++)
    offset[d] = domain->triangles[cell / 3].corner[cell % 3][d] -
                domain->triangles[first / 3].corner[first % 3][d];
}

// The two faces have one phase.
static void sheet_row(const dc_system *s, int32_t sheet, int row, dc_complex *values) {
  const dc_complex *masses = s->sheets[2 * s->form->basis->n * sheet + row / 2];
  memset(values, 0, 3 * (size_t)s->condenser.numbering.cell_rim * sizeof *values);
  values[row] = -masses[2 * (row % 2)];
  values[row ^ 1] = -masses[1];
}

static void phased_row(const dc_system *s, int32_t triangle, int row, dc_complex *values) {
  const dc_complex *phases = s->phases + 3 * triangle;
  int rim = s->condenser.numbering.cell_rim;
  dc_rim_row(&s->condenser, s->factors[triangle], row, values);
  for (int cell = 0; cell < 3; cell++) {
    dc_complex turn = dc_times(conj(phases[row / rim]), phases[cell]);
    for (int k = cell * rim; turn != 1 && k < (cell + 1) * rim; k++)
      values[k] = dc_times(turn, values[k]);
  }
}

static void block_row(const void *context, int32_t block, int row, dc_complex *values) {
  const dc_system *s = context;
  if (block < s->form->domain->count)
    phased_row(s, block, row, values);
  else
    sheet_row(s, block - s->form->domain->count, row, values);
}

static bool is_real_block(const void *context, int32_t block) {
  const dc_system *s = context;
  if (block >= s->form->domain->count || s->factors[block].parts > 1) return false;
  const dc_complex *phases = s->phases + 3 * block;
  return phases[0] == 1 && phases[1] == 1 && phases[2] == 1;
}

bool dc_system_factor(dc_system *s, const double bloch[2], dc_error *error) {
  dc_domain tilted = *s->form->domain;
  dc_block_source source = {block_row, is_real_block, s, .is_symmetric = true};
  tilted.is_complex = bloch != NULL;
  if (bloch) memcpy(tilted.bloch, bloch, sizeof tilted.bloch);
  for (int32_t cell = 0; cell < 3 * tilted.count; cell++) {
    s->phases[cell] = cexp(DC_I * dc_cell_phase(&tilted, cell));
    source.is_symmetric &= s->phases[cell] == 1;
  }
  return s->sparse ? dc_sparse_factor(s->sparse, block_row, s, error)
                   : dc_frontal_factor(&s->frontal, source, error);
}

static void solve_skeleton(dc_system *s, bool transposed) {
  const dc_numbering *u = &s->condenser.numbering;
  for (int32_t k = 0; k < u->skeleton_size; k++)
    s->skeleton[k] = 0;
  for (int gathers = 1; gathers >= 0; gathers--) {
    for (int32_t cell = 0; cell < 3 * s->form->domain->count; cell++) {
      const int32_t *unknowns = u->rims + (size_t)cell * (size_t)u->cell_rim;
      dc_complex *rim = s->shared + (size_t)(cell / 3) * (size_t)u->triangle_size +
                        u->triangle_own + cell % 3 * u->cell_rim;
      dc_complex phase = gathers == transposed ? s->phases[cell] : conj(s->phases[cell]);
      for (int k = 0; k < u->cell_rim; k++)
        if (!gathers)
          rim[k] = unknowns[k] < 0 ? 0 : dc_times(phase, s->skeleton[unknowns[k]]);
        else if (unknowns[k] >= 0)
          s->skeleton[unknowns[k]] += dc_times(phase, rim[k]);
    }
    if (gathers && s->sparse) dc_sparse_solve(s->sparse, transposed, s->skeleton);
    if (gathers && !s->sparse) dc_frontal_solve(&s->frontal, s->skeleton);
  }
}

static dc_triangle_solve part_of(const dc_system *s, dc_solve_options options, int32_t triangle,
                                 const dc_complex *load, dc_complex *fields) {
  size_t first = 3 * (size_t)triangle * dc_cell_size(s->form);
  if (options.whole && options.whole[triangle])
    options.loaded = options.wanted = dc_all_components(s->form);
  return (dc_triangle_solve){.masses = masses_of(s, triangle),
                             .load = load + first,
                             .fields = fields + first,
                             .shared = s->shared + (size_t)triangle *
                                                       (size_t)s->condenser.numbering.triangle_size,
                             .loaded = options.loaded,
                             .wanted = options.wanted};
}

void dc_system_solve(dc_system *s, dc_solve_options options, const dc_complex *load,
                     dc_complex *fields) {
#pragma omp parallel for num_threads(s->form->threads)
  for (int32_t t = 0; t < s->form->domain->count; t++) {
    dc_triangle_solve part = part_of(s, options, t, load, fields);
    dc_triangle_forward(&s->condenser, s->factors[t], &part);
  }
  solve_skeleton(s, options.transposed);
#pragma omp parallel for num_threads(s->form->threads)
  for (int32_t t = 0; t < s->form->domain->count; t++) {
    dc_triangle_solve part = part_of(s, options, t, load, fields);
    dc_triangle_backward(&s->condenser, s->factors[t], &part);
  }
}
