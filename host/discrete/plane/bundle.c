#include "bundle.h"

#include "clones.h"
#include "layout.h"

#include <string.h>

// Four points, at any address of a double. Unrolled, a loop over a bundle's quads keeps its arrays
// in vector registers.
typedef double quad __attribute__((vector_size(4 * sizeof(double)), aligned(8), may_alias));
enum { QUADS = DC_BUNDLE / 4 };
#define FOR_EACH_QUAD _Pragma("GCC unroll 2") for (int q = 0; q < QUADS; q++)

// As dc_lagrange.
DC_FOR_EACH_CPU static void lagrange(const dc_rule *rule, const double *places,
                                     double (*restrict values)[DC_BUNDLE]) {
  quad x[QUADS], below[QUADS], above[QUADS];
  FOR_EACH_QUAD {
    x[q] = ((const quad *)places)[q];
    below[q] = above[q] = (quad){1, 1, 1, 1};
  }
  for (int i = 0; i < rule->n; i++) {
    double weight = rule->barycentric[i], node = rule->x[i];
    FOR_EACH_QUAD {
      ((quad *)values[i])[q] = below[q] * weight;
      below[q] *= x[q] - node;
    }
  }
  for (int i = rule->n - 1; i >= 0; i--) {
    double node = rule->x[i];
    FOR_EACH_QUAD {
      ((quad *)values[i])[q] *= above[q];
      above[q] *= x[q] - node;
    }
  }
}

void dc_bundle_init(dc_bundle *bundle, const dc_rule *rule, const double *places) {
  lagrange(rule, places, bundle->along[0]);
  lagrange(rule, places + DC_BUNDLE, bundle->along[1]);
}

DC_FOR_EACH_CPU static void sum_nodes(const dc_bundle *bundle, int n, const double *record,
                                      int part, int k, double values[DC_BUNDLE]) {
  const double *vector = record + dc_scalar_size(n);
  quad sum[QUADS] = {{0}};
  for (int i = 0; i < n; i++) {
    const double *row =
        part ? vector + dc_vector_node(n, part - 1, k, i, 0) : record + dc_scalar_node(n, k, i, 0);
    double last = part ? vector[dc_vector_node(n, part - 1, k, i, n - 1)]
                       : record[dc_scalar_node(n, k, i, n - 1)];
    int step = part == 2 ? n : 1;
    quad line[QUADS];
    FOR_EACH_QUAD {
      line[q] = last * ((const quad *)bundle->along[1][n - 1])[q];
    }
    for (int j = 0; j < n - 1; j++) {
      double coefficient = row[j * step];
      FOR_EACH_QUAD {
        line[q] += coefficient * ((const quad *)bundle->along[1][j])[q];
      }
    }
    FOR_EACH_QUAD {
      sum[q] += line[q] * ((const quad *)bundle->along[0][i])[q];
    }
  }
  memcpy(values, sum, sizeof sum);
}

void dc_bundle_values(const dc_bundle *bundle, int n, const double *record, int part, int k,
                      double values[DC_BUNDLE]) {
  sum_nodes(bundle, n, record, part, k, values);
}
