// Rows of real or complex numbers, for the loops that bound the speed of a factorisation and of a
// search for eigenvalues. A row is its real parts and then, if it has two parts, its imaginary
// ones. Each part is whole lines of 8 numbers, and is aligned. The bits are the same on every CPU.
#ifndef DC_SECTION_ROWS_H
#define DC_SECTION_ROWS_H

#include "clones.h"
#include "form.h"

typedef double dc_line8 __attribute__((vector_size(64), may_alias));

#define DC_ROW_INLINE static inline __attribute__((always_inline))

typedef struct {
  size_t length; // of a part
  int parts;
} dc_row_shape;

DC_ROW_INLINE dc_row_shape dc_row_shape_for(size_t count, int parts) {
  return (dc_row_shape){(count + 7) / 8 * 8, parts};
}
DC_ROW_INLINE size_t dc_row_size(dc_row_shape shape) {
  return shape.length * (size_t)shape.parts;
}

DC_ROW_INLINE dc_complex dc_row_get(dc_row_shape shape, const double *row, size_t k) {
  return __builtin_complex(row[k], shape.parts > 1 ? row[shape.length + k] : 0.0);
}
DC_ROW_INLINE void dc_row_set(dc_row_shape shape, double *row, size_t k, dc_complex value) {
  row[k] = creal(value);
  if (shape.parts > 1) row[shape.length + k] = cimag(value);
}

// to += factor × from, on the numbers from `first`, which begins a line, up to `end`. The rows have
// one length. Where `to` is real, so are the others.
DC_ROW_INLINE void dc_row_add(dc_row_shape shape, int from_parts, size_t first, size_t end,
                              dc_complex factor, const double *from, double *to) {
  const dc_line8 *x = (const dc_line8 *)from;
  dc_line8 *y = (dc_line8 *)to;
  size_t gap = shape.length / 8;
  double re = creal(factor), im = cimag(factor);
  if (from_parts > 1) {
    for (size_t k = first / 8; k < end / 8; k++) {
      y[k] += re * x[k] - im * x[gap + k];
      y[gap + k] += re * x[gap + k] + im * x[k];
    }
    return;
  }
  for (size_t k = first / 8; k < end / 8; k++)
    y[k] += re * x[k];
  for (size_t k = first / 8; im != 0 && k < end / 8; k++)
    y[gap + k] += im * x[k];
}

// Σ a b from `first` on, or with `sign` -1 that of the conjugate of a. Where b is real, so is a.
DC_ROW_INLINE dc_complex dc_row_dot(dc_row_shape shape, int a_parts, size_t first, double sign,
                                    const double *a, const double *b) {
  const dc_line8 *x = (const dc_line8 *)a, *y = (const dc_line8 *)b;
  size_t gap = shape.length / 8;
  dc_line8 re = {0}, im = {0};
  for (size_t k = first / 8; k < gap; k++) {
    if (a_parts > 1) {
      dc_line8 other = sign * x[gap + k];
      re += x[k] * y[k] - other * y[gap + k];
      im += x[k] * y[gap + k] + other * y[k];
    } else {
      re += x[k] * y[k];
      if (shape.parts > 1) im += x[k] * y[gap + k];
    }
  }
  return __builtin_complex(
      ((re[0] + re[4]) + (re[1] + re[5])) + ((re[2] + re[6]) + (re[3] + re[7])),
      ((im[0] + im[4]) + (im[1] + im[5])) + ((im[2] + im[6]) + (im[3] + im[7])));
}

#endif
