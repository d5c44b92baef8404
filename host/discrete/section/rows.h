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

// Asks the memory for what lies so many numbers ahead, which need not exist. Solves wait for the
// memory more than they compute, and their rows are too short for the CPU to look ahead by itself.
DC_ROW_INLINE void dc_prefetch(const void *numbers, ptrdiff_t ahead) {
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  __builtin_prefetch((const void *)((intptr_t)numbers + ahead * (ptrdiff_t)sizeof(double)));
}

// The same for a row, from `first` on.
DC_ROW_INLINE void dc_row_prefetch(dc_row_shape shape, size_t first, const double *row,
                                   ptrdiff_t ahead) {
  for (size_t k = first; k < shape.length; k += 8) {
    dc_prefetch(row + k, ahead);
    if (shape.parts > 1) dc_prefetch(row + shape.length + k, ahead);
  }
}

// The sums of two lines, as the parts of one number.
DC_ROW_INLINE dc_complex dc_line_sums(const dc_line8 *re, const dc_line8 *im) {
  typedef double line4 __attribute__((vector_size(32)));
  typedef double line2 __attribute__((vector_size(16)));
  dc_line8 x = *re, y = *im;
  line4 a = (line4){x[0], x[1], x[2], x[3]} + (line4){x[4], x[5], x[6], x[7]},
        b = (line4){y[0], y[1], y[2], y[3]} + (line4){y[4], y[5], y[6], y[7]},
        c = (line4){a[0], b[0], a[2], b[2]} + (line4){a[1], b[1], a[3], b[3]};
  line2 sums = (line2){c[0], c[1]} + (line2){c[2], c[3]};
  return __builtin_complex(sums[0], sums[1]);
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
  return dc_line_sums(&re, &im);
}

#endif
