#include "bundle.h"

#include "layout.h"

#include <string.h>

// Unrolled, such a loop keeps its arrays in vector registers.
#define FOR_EACH_POINT _Pragma("GCC unroll 8") for (int p = 0; p < DC_BUNDLE; p++)

// As dc_lagrange.
static void lagrange(const dc_rule *rule, const double *places,
                     double (*restrict values)[DC_BUNDLE]) {
  double x[DC_BUNDLE], below[DC_BUNDLE], above[DC_BUNDLE];
  FOR_EACH_POINT {
    x[p] = places[p];
    below[p] = above[p] = 1;
  }
  for (int i = 0; i < rule->n; i++) {
    double weight = rule->barycentric[i], node = rule->x[i];
    FOR_EACH_POINT {
      values[i][p] = below[p] * weight;
      below[p] *= x[p] - node;
    }
  }
  for (int i = rule->n - 1; i >= 0; i--) {
    double node = rule->x[i];
    FOR_EACH_POINT {
      values[i][p] *= above[p];
      above[p] *= x[p] - node;
    }
  }
}

void dc_bundle_init(dc_bundle *bundle, const dc_rule *rule, const double *places) {
  lagrange(rule, places, bundle->along[0]);
  lagrange(rule, places + DC_BUNDLE, bundle->along[1]);
}

void dc_bundle_values(const dc_bundle *bundle, int n, const double *record, int part, int k,
                      double values[DC_BUNDLE]) {
  const double *vector = record + dc_scalar_size(n);
  double sum[DC_BUNDLE] = {0};
  for (int i = 0; i < n; i++) {
    const double *row =
        part ? vector + dc_vector_node(n, part - 1, k, i, 0) : record + dc_scalar_node(n, k, i, 0);
    double last = part ? vector[dc_vector_node(n, part - 1, k, i, n - 1)]
                       : record[dc_scalar_node(n, k, i, n - 1)];
    int step = part == 2 ? n : 1;
    double line[DC_BUNDLE];
    FOR_EACH_POINT {
      line[p] = last * bundle->along[1][n - 1][p];
    }
    for (int j = 0; j < n - 1; j++) {
      double coefficient = row[j * step];
      FOR_EACH_POINT {
        line[p] += coefficient * bundle->along[1][j][p];
      }
    }
    FOR_EACH_POINT {
      sum[p] += line[p] * bundle->along[0][i][p];
    }
  }
  memcpy(values, sum, sizeof sum);
}
