// By Thiele's continued fraction, each of whose terms takes in one more node.
#include "rational.h"

#include <math.h>

static double complex convergent(int count, const double *nodes, const double complex *terms) {
  double complex value = terms[count - 1];
  for (int k = count - 2; k >= 0; k--)
    value = terms[k] - nodes[k] / value;
  return value;
}

dc_interpolated dc_interpolate_rationally(int count, const double *nodes,
                                          const double complex *values, double noise) {
  enum { FEWEST = 4 };
  const double earlier = 0.3; // the weight of the last change but one
  if (count < FEWEST) return (dc_interpolated){count ? values[0] : 0, INFINITY};
  double complex terms[DC_MOST_NODES];
  double spread = 0;
  for (int k = 0; k < count; k++) {
    terms[k] = values[k];
    for (int m = 0; m < k; m++)
      terms[k] = (nodes[k] - nodes[m]) / (terms[k] - terms[m]);
    spread = fmax(spread, cabs(values[k] - values[0]));
  }
  if (spread <= noise) return (dc_interpolated){values[0], spread};
  double complex last = convergent(count, nodes, terms),
                 before = convergent(count - 1, nodes, terms);
  double doubt = cabs(last - before) + earlier * cabs(before - convergent(count - 2, nodes, terms));
  return isfinite(doubt) ? (dc_interpolated){last, doubt} : (dc_interpolated){values[0], INFINITY};
}
