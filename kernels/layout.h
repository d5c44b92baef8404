// Where each of a triangle's numbers stands. Everywhere n = degree + 1.
//
// Positions count rows of a batch: the number of lane l is element position × lanes + l.
#ifndef DC_LAYOUT_H
#define DC_LAYOUT_H

#ifdef __CUDACC__
#define DC_INLINE static __host__ __device__ __forceinline__
#else
#define DC_INLINE static inline __attribute__((always_inline))
#endif

DC_INLINE int dc_next(int k) {
  return k == 2 ? 0 : k + 1;
}
DC_INLINE int dc_previous(int k) {
  return k == 0 ? 2 : k - 1;
}

// The scalar: h[cell][i][j < P], then the centroid. h_k[i][P] is h_(k-1)[P][i].
DC_INLINE int dc_scalar_size(int n) {
  return 3 * n * (n - 1) + 1;
}
DC_INLINE int dc_scalar_node(int n, int cell, int i, int j) {
  int last = n - 1;
  if (j < last) return (cell * n + i) * last + j;
  return i < last ? (dc_previous(cell) * n + last) * last + i : 3 * n * last;
}

// The vector: e[component][cell][along][across], `along` counting in the component's own
// direction. So e_ξ[a][b] is e[0][cell][a][b], e_η[a][b] is e[1][cell][b][a], and the curl
// treats both alike. Half-edge 3 × component + cell carries e[component][cell][along][0].
DC_INLINE int dc_vector_size(int n) {
  return 6 * n * n;
}
DC_INLINE int dc_vector_node(int n, int component, int cell, int a, int b) {
  return component ? ((3 + cell) * n + b) * n + a : (cell * n + a) * n + b;
}

// Traces: [half-edge][along]. Node 0 holds a term of its vertex's right-hand side, the others
// the tangential component before projection.
DC_INLINE int dc_trace_size(int n) {
  return 6 * n;
}

// An absorbing triangle's own state: φx and φy in the places of e_ξ and e_η, then q like h.
DC_INLINE int dc_layer_size(int n) {
  return dc_vector_size(n) + dc_scalar_size(n);
}

// The curl's four passes multiply by D, B, Bᵀ and Dᵀ. Each is factored as S L U, with S diagonal
// and ones on the diagonals of L and U. So a pass works in place and saves one product in n; the
// pivots S are put back together with the masses. The tables begin with L and U, [pass][row][other
// column].
enum { DC_PASSES = 4 };
DC_INLINE int dc_table_pass(int n, int pass) {
  return pass * n * (n - 1);
}
DC_INLINE int dc_pass_entry(int n, int i, int j) {
  return i * (n - 1) + j - (j > i);
}

// Tables of n × n follow. Masses and J are those of a straight triangle with J = 1 at its vertices.
typedef enum {
  DC_TABLE_LOAD,     // 1 / s, for s the product of B's pivot i and D's pivot j
  DC_TABLE_SCALAR,   // s / (the scalar's mass at node (i, j))
  DC_TABLE_VECTOR,   // s / (z_a z_b J)
  DC_TABLE_JACOBIAN, // 1 / J[a][b]
  DC_TABLE_THIRDS    // y_a / 3, a single line
} dc_table_name;
DC_INLINE int dc_table_entry(int n, int table, int i, int j) {
  return dc_table_pass(n, DC_PASSES) + (table * n + i) * n + j;
}
DC_INLINE int dc_table_size(int n) {
  return dc_table_entry(n, DC_TABLE_THIRDS, 1, 0);
}

// The metric of a straight triangle: five numbers a micro-cell, then -dt / (2 μ J). With
// half-edge vectors u and v, they are u·u, u·v and v·v times dt / (ε J), u·v / u·u and u·v / v·v.
enum { DC_UU, DC_UV, DC_VV, DC_TILT, DC_CELL_METRIC = DC_TILT + 2 };
enum { DC_SCALAR_METRIC = 3 * DC_CELL_METRIC, DC_STRAIGHT_SIZE };

// The metric of a curved one: dt H[cell][a][b][3], then H_tn / H_tt like traces, then -dt / 2M
// like h; H and 1 / M are divided by the part that the tables hold.
DC_INLINE int dc_curved_tilt(int n) {
  return 9 * n * n;
}
DC_INLINE int dc_curved_scalar(int n) {
  return 9 * n * n + 6 * n;
}
DC_INLINE int dc_curved_size(int n) {
  return dc_curved_scalar(n) + dc_scalar_size(n);
}

// An absorbing triangle adds, for x and y with s = σ dt / 2, the pairs 1 - s and 1 / (1 + s); then
// 1 / J, and u and v of each micro-cell.
enum { DC_EXPLICIT = 0, DC_IMPLICIT = 2, DC_INVERSE_J = 4, DC_HALF_EDGES = 5 };
enum { DC_ABSORBER_SIZE = DC_HALF_EDGES + 12 };

#endif
