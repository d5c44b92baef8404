#include "curl.h"

#include "layout.h"

#include <string.h>

// Adds a micro-cell's C e to the triangle's. In the layout, each component's lines run across it.
static void add_curl(const dc_basis *basis, const double *e, int k, double *curl) {
  int n = basis->n;
  const double *xi = e + dc_vector_node(n, 0, k, 0, 0), *eta = e + dc_vector_node(n, 1, k, 0, 0);
  double sums[DC_MAX_LINE][DC_MAX_LINE][2]; // the two components side by side, as one vector
  for (int j = 0; j < n; j++) {
    double line[DC_MAX_LINE][2];
    for (int a = 0; a < n; a++) {
      double sum[2] = {0, 0};
      for (int b = 0; b < n; b++) {
        sum[0] += basis->D[j][b] * xi[a * n + b];
        sum[1] += basis->D[j][b] * eta[a * n + b];
      }
      memcpy(line[a], sum, sizeof sum);
    }
    for (int i = 0; i < n; i++) {
      double sum[2] = {0, 0};
      for (int a = 0; a < n; a++) {
        sum[0] += basis->B[i][a] * line[a][0];
        sum[1] += basis->B[i][a] * line[a][1];
      }
      memcpy(sums[i][j], sum, sizeof sum);
    }
  }
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++) {
      double *node = &curl[dc_scalar_node(n, k, i, j)];
      *node = *node + sums[i][j][0] - sums[j][i][1];
    }
}

void dc_triangle_curl(const dc_basis *basis, const double *e, double *curl) {
  memset(curl, 0, (size_t)dc_scalar_size(basis->n) * sizeof *curl);
  for (int k = 0; k < 3; k++)
    add_curl(basis, e, k, curl);
}

static void transposed_curl(const dc_basis *basis, const double *h, int k, int c, double *e) {
  int n = basis->n;
  for (int a = 0; a < n; a++) {
    double line[DC_MAX_LINE] = {0};
    for (int j = 0; j < n; j++)
      for (int i = 0; i < n; i++)
        line[j] += basis->B[i][a] * h[dc_scalar_node(n, k, c ? j : i, c ? i : j)];
    for (int b = 0; b < n; b++) {
      double sum = 0;
      for (int j = 0; j < n; j++)
        sum += basis->D[j][b] * line[j];
      e[dc_vector_node(n, c, k, c ? b : a, c ? a : b)] = c ? -sum : sum;
    }
  }
}

void dc_triangle_transposed_curl(const dc_basis *basis, const double *h, double *e) {
  for (int part = 0; part < 6; part++)
    transposed_curl(basis, h, part % 3, part / 3, e);
}
