#include "curls.h"

#include "rows.h"

// A block of R, from a component on the dual nodes to one on the primal nodes. Along ξ and along η
// it is the table B, or the table D where it takes a derivative.
typedef struct {
  int primal, dual;
  bool derives[2], with_beta;
  double sign;
} block;

static const block blocks[] = {
    {DC_H, DC_E_XI, {false, true}, .sign = 1},
    {DC_H, DC_E_ETA, {true, false}, .sign = -1},
    {DC_G_XI, DC_U, {false, true}, .sign = 1},
    {DC_G_ETA, DC_U, {true, false}, .sign = -1},
    {DC_G_XI, DC_E_ETA, .with_beta = true, .sign = 1},
    {DC_G_ETA, DC_E_XI, .with_beta = true, .sign = -1},
};

DC_ROW_INLINE void add_lines(int n, const double *first, const double *second, bool transposed,
                             dc_complex factor, const dc_complex *in, dc_complex *out) {
  int row = transposed ? 1 : DC_MAX_LINE, column = transposed ? DC_MAX_LINE : 1;
  for (int i = 0; i < n; i++) {
    dc_complex line[DC_MAX_LINE];
#pragma GCC unroll 5
    for (int k = 0; k < n; k++) {
      dc_complex sum = 0;
#pragma GCC unroll 5
      for (int a = 0; a < n; a++)
        sum += first[i * row + a * column] * in[a * n + k];
      line[k] = dc_times(factor, sum);
    }
#pragma GCC unroll 5
    for (int j = 0; j < n; j++) {
      dc_complex sum = 0;
#pragma GCC unroll 5
      for (int k = 0; k < n; k++)
        sum += second[j * row + k * column] * line[k];
      out[i * n + j] += sum;
    }
  }
}

// The usual degrees get loops of a known length.
static void add_block(const dc_basis *basis, const block *b, bool transposed, dc_complex factor,
                      const dc_complex *in, dc_complex *out) {
  const double *first = b->derives[0] ? basis->D[0] : basis->B[0],
               *second = b->derives[1] ? basis->D[0] : basis->B[0];
  switch (basis->n) {
  case 4: add_lines(4, first, second, transposed, factor, in, out); break;
  case 5: add_lines(5, first, second, transposed, factor, in, out); break;
  default: add_lines(basis->n, first, second, transposed, factor, in, out);
  }
}

void dc_add_curls(const dc_form *form, dc_curls curls, unsigned components, const dc_complex *in,
                  dc_complex *out) {
  int nodes = dc_cell_nodes(form), count = form->kind == DC_SIX_COMPONENTS ? 6 : 2;
  for (const block *b = blocks; b < blocks + count; b++) {
    dc_complex factor = b->sign * (b->with_beta ? curls.beta : curls.plain);
    if (factor == 0) continue;
    if (dc_has(components, b->primal))
      add_block(form->basis, b, false, factor, in + b->dual * nodes, out + b->primal * nodes);
    if (dc_has(components, b->dual))
      add_block(form->basis, b, true, factor, in + b->primal * nodes, out + b->dual * nodes);
  }
}
