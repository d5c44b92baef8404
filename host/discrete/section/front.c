// LAPACK would do this, but its reference build takes several times as long, and no tuned one is
// small enough to go into the wheel.
#include "front.h"

#include <math.h>
#include <string.h>

DC_ROW_INLINE double *row_of(dc_front f, double *matrix, int row) {
  return matrix + (size_t)row * dc_row_size(f.shape);
}

DC_ROW_INLINE void swap(double *a, double *b) {
  double kept = *a;
  *a = *b;
  *b = kept;
}

// Each row counts as if the diagonal had been scaled to 1, so that units do not matter.
DC_ROW_INLINE int choose_pivot(dc_front f, double *matrix, const double *weights, int column) {
  int best = column;
  double greatest = 0;
  for (int row = column; row < f.own; row++) {
    double size =
        weights[row] * dc_norm(dc_row_get(f.shape, row_of(f, matrix, row), (size_t)column));
    if (size <= greatest) continue;
    greatest = size;
    best = row;
  }
  return greatest > 0 && isfinite(greatest) ? best : -1;
}

// A step of Gauss and Jordan's inversion in place.
DC_ROW_INLINE void sweep(dc_front f, double *matrix, int column) {
  _Alignas(64) double pivot[2 * DC_MAX_FRONT];
  double *own = row_of(f, matrix, column);
  size_t k = (size_t)column, bytes = dc_row_size(f.shape) * sizeof *pivot;
  dc_complex inverse = 1 / dc_row_get(f.shape, own, k);
  dc_row_set(f.shape, own, k, 1);
  memset(pivot, 0, bytes);
  dc_row_add(f.shape, f.shape.parts, 0, f.shape.length, inverse, own, pivot);
  memcpy(own, pivot, bytes);
  dc_row_set(f.shape, pivot, k, 0);
  for (int index = 0; index < f.own; index++) {
    double *row = row_of(f, matrix, index);
    dc_complex factor = -dc_row_get(f.shape, row, k);
    if (index == column) continue;
    dc_row_add(f.shape, f.shape.parts, 0, f.shape.length, factor, pivot, row);
    dc_row_set(f.shape, row, k, dc_times(factor, inverse));
  }
}

DC_ROW_INLINE void complement(dc_front f, double *matrix, double *row) {
  dc_complex factors[DC_MAX_FRONT];
  for (int k = 0; k < f.own; k++)
    factors[k] = -dc_row_get(f.shape, row, (size_t)k);
  for (int k = 0; k < f.own; k++)
    dc_row_add(f.shape, f.shape.parts, (size_t)f.own / 8 * 8, f.shape.length, factors[k],
               row_of(f, matrix, k), row);
}

DC_FOR_EACH_CPU static bool eliminate(dc_front f, double *matrix) {
  double weights[DC_MAX_FRONT];
  int pivots[DC_MAX_FRONT] = {0};
  for (int k = 0; k < f.own; k++) {
    double diagonal = sqrt(dc_norm(dc_row_get(f.shape, row_of(f, matrix, k), (size_t)k)));
    weights[k] = diagonal > 0 ? 1 / diagonal : 1;
  }
  for (int column = 0; column < f.own; column++) {
    int pivot = pivots[column] = choose_pivot(f, matrix, weights, column);
    if (pivot < 0) return false;
    for (size_t k = 0; pivot != column && k < dc_row_size(f.shape); k++)
      swap(row_of(f, matrix, column) + k, row_of(f, matrix, pivot) + k);
    swap(weights + column, weights + pivot);
    sweep(f, matrix, column);
  }
  for (int column = f.own; column-- > 0;)
    for (size_t part = 0; pivots[column] != column && part < (size_t)f.own * (size_t)f.shape.parts;
         part++)
      swap(matrix + part * f.shape.length + column,
           matrix + part * f.shape.length + pivots[column]);
  for (int row = f.own; row < f.size; row++)
    complement(f, matrix, row_of(f, matrix, row));
  return true;
}

// One line of the own rows' sum, each times its value. The sum stays in registers.
DC_ROW_INLINE void sum_line(dc_front f, int parts, const dc_line8 *x, ptrdiff_t ahead,
                            const double *values, dc_line8 sum[2]) {
  size_t gap = f.shape.length / 8;
  dc_line8 re = {0}, im = {0};
  for (size_t k = 0; k < (size_t)f.own; k++, x += gap * (size_t)parts) {
    double a = values[k], b = values[f.shape.length + k];
    dc_prefetch(x, ahead);
    if (parts > 1) dc_prefetch(x + gap, ahead);
    re += parts > 1 ? a * x[0] - b * x[gap] : a * x[0];
    im += parts > 1 ? a * x[gap] + b * x[0] : b * x[0];
  }
  sum[0] = re;
  sum[gap] = im;
}

DC_FOR_EACH_CPU static void forward(dc_front f, const double *rows, ptrdiff_t ahead,
                                    double *values) {
  _Alignas(64) double sum[2 * DC_MAX_FRONT];
  size_t length = f.shape.length;
  for (size_t k = 0; k < length; k += 8)
    if (f.shape.parts > 1)
      sum_line(f, 2, (const dc_line8 *)(rows + k), ahead, values, (dc_line8 *)(sum + k));
    else
      sum_line(f, 1, (const dc_line8 *)(rows + k), ahead, values, (dc_line8 *)(sum + k));
  for (size_t part = 0; part < 2 * length; part += length) {
    for (size_t k = part + (size_t)f.own; k < part + (size_t)f.size; k++)
      values[k] -= sum[k];
    memcpy(values + part, sum + part, (size_t)f.own * sizeof *values);
  }
}

DC_ROW_INLINE void subtract_products(dc_front f, int parts, const double *rows, ptrdiff_t ahead,
                                     const double *shared, double *values) {
  dc_row_shape shape = {f.shape.length, 2};
  for (size_t k = 0; k < (size_t)f.own; k++, rows += shape.length * (size_t)parts) {
    dc_row_prefetch((dc_row_shape){shape.length, parts}, (size_t)f.own / 8 * 8, rows, ahead);
    dc_row_set(shape, values, k,
               dc_row_get(shape, values, k) -
                   dc_row_dot(shape, parts, (size_t)f.own / 8 * 8, 1, rows, shared));
  }
}

DC_FOR_EACH_CPU static void backward(dc_front f, const double *rows, ptrdiff_t ahead,
                                     double *values) {
  _Alignas(64) double shared[2 * DC_MAX_FRONT];
  dc_row_shape shape = {f.shape.length, 2};
  size_t own = (size_t)f.own;
  for (size_t k = own / 8 * 8; k < shape.length; k++)
    dc_row_set(shape, shared, k, k >= own && k < (size_t)f.size ? dc_row_get(shape, values, k) : 0);
  if (f.shape.parts > 1)
    subtract_products(f, 2, rows, ahead, shared, values);
  else
    subtract_products(f, 1, rows, ahead, shared, values);
}

// Compilers differ in how other files may call a function that has clones.
bool dc_eliminate(dc_front front, double *matrix) {
  return eliminate(front, matrix);
}

void dc_front_forward(dc_front front, const double *rows, ptrdiff_t ahead, double *values) {
  forward(front, rows, ahead, values);
}

void dc_front_backward(dc_front front, const double *rows, ptrdiff_t ahead, double *values) {
  backward(front, rows, ahead, values);
}
