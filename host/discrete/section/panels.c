// The pivots come in panels, and are applied to tiles of rows that stay in registers. With the
// reference BLAS, UMFPACK takes several times as long.
#include "panels.h"

#include <math.h>

enum { PANEL = 32, TILE = 4 };

// What multiplies the pivot's row, on this side, to be added to a later one.
DC_ROW_INLINE dc_complex multiplier(const dc_panels *p, int pivot, int row, int side) {
  const double *mirrored = dc_panel_row(p, pivot, p->sides - 1 - side);
  return -dc_times(dc_row_get(p->shape, mirrored, (size_t)row), p->pivots[pivot]);
}

typedef struct {
  int count;
  double factors[PANEL][2][TILE]; // the real and the imaginary parts
  const dc_line8 *from;
  size_t stride, gap; // in lines: to the next pivot's row, and to a row's imaginary part
  dc_line8 *to[TILE];
} tile_update;

DC_ROW_INLINE void update_line(const tile_update *u, int parts, size_t line) {
  dc_line8 re[TILE], im[TILE];
#pragma GCC unroll 4
  for (int r = 0; r < TILE; r++) {
    re[r] = u->to[r][line];
    im[r] = u->to[r][line + (parts > 1 ? u->gap : 0)];
  }
  const dc_line8 *x = u->from + line;
  for (int k = 0; k < u->count; k++, x += u->stride) {
#pragma GCC unroll 4
    for (int r = 0; r < TILE; r++) {
      double a = u->factors[k][0][r], b = u->factors[k][1][r];
      re[r] += parts > 1 ? a * x[0] - b * x[u->gap] : a * x[0];
      if (parts > 1) im[r] += a * x[u->gap] + b * x[0];
    }
  }
#pragma GCC unroll 4
  for (int r = 0; r < TILE; r++) {
    u->to[r][line] = re[r];
    if (parts > 1) u->to[r][line + u->gap] = im[r];
  }
}

// Applies the pivots from `first` up to `end` to the tile that begins with this row.
DC_FOR_EACH_CPU static void update_tile(const dc_panels *p, int row, int first, int end) {
  tile_update u;
  u.count = end - first;
  u.gap = p->shape.length / 8;
  u.stride = u.gap * (size_t)(p->shape.parts * p->sides);
  for (int side = 0; side < p->sides && u.count > 0; side++) {
    u.from = (const dc_line8 *)dc_panel_row(p, first, side);
    for (int r = 0; r < TILE; r++)
      u.to[r] = (dc_line8 *)dc_panel_row(p, row + r, side);
    for (int k = 0; k < u.count; k++)
#pragma GCC unroll 4
      for (int r = 0; r < TILE; r++) {
        dc_complex factor = multiplier(p, first + k, row + r, side);
        u.factors[k][0][r] = creal(factor);
        u.factors[k][1][r] = cimag(factor);
      }
    for (size_t line = (size_t)row / 8; line < u.gap; line++)
      if (p->shape.parts > 1)
        update_line(&u, 2, line);
      else
        update_line(&u, 1, line);
  }
}

// A pivot's row keeps zeros up to its diagonal, so that whole lines of it can be used.
DC_FOR_EACH_CPU static bool pivot_in_tile(const dc_panels *p, int row) {
  for (int k = row; k < row + TILE && k < p->own; k++) {
    dc_complex pivot = dc_row_get(p->shape, dc_panel_row(p, k, 0), (size_t)k);
    if (!isnormal(dc_norm(pivot))) return false;
    p->pivots[k] = conj(pivot) / dc_norm(pivot);
    size_t first = (size_t)k / 8 * 8;
    for (int side = 0; side < p->sides; side++) {
      double *own = dc_panel_row(p, k, side);
      for (size_t column = first; column <= (size_t)k; column++)
        dc_row_set(p->shape, own, column, 0);
      for (int later = k + 1; later < row + TILE; later++)
        dc_row_add(p->shape, p->shape.parts, first, p->shape.length, multiplier(p, k, later, side),
                   own, dc_panel_row(p, later, side));
    }
  }
  return true;
}

bool dc_factor_panels(const dc_panels *p, int threads) {
  enum { ROWS_FOR_THREADS = 128 };
  for (int first = 0; first < p->own; first += PANEL) {
    int end = first + PANEL < p->own ? first + PANEL : p->own, below = first;
    for (; below < end; below += TILE) {
      update_tile(p, below, first, below);
      if (!pivot_in_tile(p, below)) return false;
    }
    bool shared = threads > 1 && p->size - below >= ROWS_FOR_THREADS;
#pragma omp parallel for num_threads(threads) schedule(dynamic) if (shared)
    for (int row = below; row < p->size; row += TILE)
      update_tile(p, row, first, end);
  }
  return true;
}

// The fronts' factors follow each other, so what lies some way off is needed soon.
DC_ROW_INLINE ptrdiff_t ahead_of(const dc_panels *p) {
  enum { NUMBERS = 2048 };
  size_t row = dc_row_size(p->shape) * (size_t)p->sides;
  return (ptrdiff_t)((NUMBERS / row + 1) * row);
}

DC_FOR_EACH_CPU static void solve_forward(const dc_panels *p, double *values) {
  dc_row_shape shape = {p->shape.length, 2};
  ptrdiff_t ahead = ahead_of(p);
  for (int k = 0; k < p->own; k++) {
    const double *row = dc_panel_row(p, k, p->sides - 1);
    dc_row_prefetch(p->shape, (size_t)k / 8 * 8, row, ahead);
    dc_row_add(shape, p->shape.parts, (size_t)k / 8 * 8, shape.length,
               -dc_times(dc_row_get(shape, values, (size_t)k), p->pivots[k]), row, values);
  }
}

DC_FOR_EACH_CPU static void solve_backward(const dc_panels *p, double *values) {
  dc_row_shape shape = {p->shape.length, 2};
  ptrdiff_t ahead = ahead_of(p);
  for (int k = p->own - 1; k >= 0; k--) {
    const double *row = dc_panel_row(p, k, 0);
    size_t first = (size_t)k / 8 * 8;
    dc_row_prefetch(p->shape, first > 0 ? first - 8 : 0, row, -ahead);
    dc_complex known = dc_row_dot(shape, p->shape.parts, first, 1, row, values);
    dc_row_set(shape, values, (size_t)k,
               dc_times(dc_row_get(shape, values, (size_t)k) - known, p->pivots[k]));
  }
}

// Compilers differ in how other files may call a function that has clones.
void dc_panels_forward(const dc_panels *p, double *values) {
  solve_forward(p, values);
}

void dc_panels_backward(const dc_panels *p, double *values) {
  solve_backward(p, values);
}
