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

DC_FOR_EACH_CPU static void forward(dc_front f, const double *rows, double *values) {
  _Alignas(64) double sum[2 * DC_MAX_FRONT];
  dc_row_shape shape = {f.shape.length, 2};
  memset(sum, 0, dc_row_size(shape) * sizeof *sum);
  for (size_t k = 0; k < (size_t)f.own; k++)
    dc_row_add(shape, f.shape.parts, 0, shape.length, dc_row_get(shape, values, k),
               rows + k * dc_row_size(f.shape), sum);
  for (size_t k = 0; k < (size_t)f.size; k++)
    dc_row_set(shape, values, k,
               k < (size_t)f.own ? dc_row_get(shape, sum, k)
                                 : dc_row_get(shape, values, k) - dc_row_get(shape, sum, k));
}

DC_FOR_EACH_CPU static void backward(dc_front f, const double *rows, double *values) {
  _Alignas(64) double shared[2 * DC_MAX_FRONT];
  dc_row_shape shape = {f.shape.length, 2};
  size_t own = (size_t)f.own, first = own / 8 * 8;
  for (size_t k = first; k < shape.length; k++)
    dc_row_set(shape, shared, k, k >= own && k < (size_t)f.size ? dc_row_get(shape, values, k) : 0);
  for (size_t k = 0; k < own; k++)
    dc_row_set(shape, values, k,
               dc_row_get(shape, values, k) - dc_row_dot(shape, f.shape.parts, first, 1,
                                                         rows + k * dc_row_size(f.shape), shared));
}

// Compilers differ in how other files may call a function that has clones.
bool dc_eliminate(dc_front front, double *matrix) {
  return eliminate(front, matrix);
}

void dc_front_forward(dc_front front, const double *rows, double *values) {
  forward(front, rows, values);
}

void dc_front_backward(dc_front front, const double *rows, double *values) {
  backward(front, rows, values);
}
