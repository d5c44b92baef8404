// Where each of a triangle's numbers stands. Everywhere n = degree + 1.
//
// docs/kernels.md has a picture of the nodes, and derives the tables.
//
// Positions count rows of a batch: the number of lane l is element position × lanes + l.
#ifndef DC_LAYOUT_H
#define DC_LAYOUT_H

#include <stdbool.h>

#ifdef __CUDACC__
#define DC_INLINE static __host__ __device__ __forceinline__ constexpr
#elif defined(__cplusplus)
#define DC_INLINE static constexpr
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

// While a sweep reads the taps, it keeps the scalar in the places of e_ξ. This is node (i, j)
// there.
DC_INLINE int dc_scalar_tap(int n, int cell, int i, int j) {
  int last = n - 1;
  if (j < last) return (cell * n + i) * n + j;
  return i < last ? (dc_previous(cell) * n + last) * n + i : 3 * n * n - 1;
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

// Traces: the tangential components before projection, [edge][component][along > 0]; then the terms
// of the vertices' right-hand sides, [cell][component].
DC_INLINE int dc_edge_of(int component, int cell) {
  return component ? dc_previous(cell) : cell;
}
DC_INLINE int dc_tangent_node(int n, int component, int cell, int along) {
  return (2 * dc_edge_of(component, cell) + component) * (n - 1) + along - 1;
}
DC_INLINE int dc_vertex_term(int n, int component, int cell) {
  return 6 * (n - 1) + 2 * cell + component;
}
DC_INLINE int dc_trace_size(int n) {
  return 6 * n;
}

// Tangents `by_lane` are the one exception to rows. They are [lane][position], so that a CPU finds
// all it needs of a neighbour in a cache line or two. At degree 1, rows are still the cheaper.
DC_INLINE int dc_tangent_element(int n, int lanes, bool by_lane, int position, int lane) {
  return by_lane && n > 2 ? lane * 6 * (n - 1) + position : position * lanes + lane;
}

// The vector's 2×2 mass at each vertex: [cell][ξξ, ξη, ηη].
enum { DC_CORNER_SIZE = 9 };
DC_INLINE int dc_corner_entry(int cell, int entry) {
  return 3 * cell + entry;
}

// An absorbing triangle's own state: φx and φy in the places of e_ξ and e_η, then q like h.
DC_INLINE int dc_layer_size(int n) {
  return dc_vector_size(n) + dc_scalar_size(n);
}

// The tables begin with the factors of two matrices, in the order in which lines.h uses them. The
// dual nodes are the primal ones mirrored, so each matrix is its own transpose, with the nodes
// reversed.
//
// Dᵀ is S L U, applied to node 0 and the others' differences from it. S is diagonal, and L and U
// have ones there, so they work in place. L's first column is zero, since a constant has no slope.
//
// Apart from the nodes' weights and order, Bᵀ is the reflection R: p(x) → p(1 - x) on the primal
// nodes. R changes only the odd part of p, so R = 1 + U V with the rank n / 2. V subtracts from
// each of the last n / 2 values the even polynomial through the others.
enum { DC_DERIVATIVE, DC_REFLECTION, DC_MATRICES };
DC_INLINE int dc_table_matrix(int n, int matrix) {
  return matrix * n * n;
}

// Tables of n × n follow. Masses and J are those of a straight triangle with J = 1 at its vertices.
// The passes leave out the factors s = w_i S_(P-j) of the curl, and t = z_a S_b of its transpose.
// With that, f_b = t / (z_a z_b).
typedef enum {
  DC_TABLE_SCALAR_LOAD,  // 1 / s
  DC_TABLE_VECTOR_LOAD,  // 1 / t
  DC_TABLE_SCALAR_FORCE, // s
  DC_TABLE_VECTOR_FORCE, // t
  DC_TABLE_SCALAR,       // s / (the scalar's mass at node (i, j))
  DC_TABLE_SCALAR_RATIO, // s at (j, i) / s
  DC_TABLE_VECTOR_RATIO, // f_b / f_a
  DC_TABLE_JACOBIAN,     // 1 / J[a][b]
  DC_TABLE_LINES // single lines: y_a / 3, f_a, their product, and g_j and g_j / mass of basis.h
} dc_table_name;
enum { DC_THIRD, DC_FACTOR, DC_FACTOR_THIRD, DC_MODE, DC_MODE_OVER_MASS, DC_LINES };
DC_INLINE int dc_table_entry(int n, int table, int i, int j) {
  return dc_table_matrix(n, DC_MATRICES) + (table * n + i) * n + j;
}
DC_INLINE int dc_table_size(int n) {
  return dc_table_entry(n, DC_TABLE_LINES, DC_LINES, 0);
}

// The metric of a straight triangle: five numbers a micro-cell, then -dt / (2 μ J). With
// half-edge vectors u and v, they are u·u, u·v and v·v times dt / (ε J), u·v / u·u and u·v / v·v.
// The last two are the coupling H_tn / H_tt of a half-edge's normal component to its tangential
// one.
enum { DC_UU, DC_UV, DC_VV, DC_COUPLING, DC_CELL_METRIC = DC_COUPLING + 2 };
enum { DC_SCALAR_METRIC = 3 * DC_CELL_METRIC, DC_STRAIGHT_SIZE };

// The metric of a curved one: [cell][a][b][3] with f_b A, f_a B and f_a K of vector.h, then H_tn /
// H_tt [half-edge][along], then -dt / 2M like h, divided by the part that the tables hold.
DC_INLINE int dc_curved_coupling(int n) {
  return 9 * n * n;
}
DC_INLINE int dc_curved_scalar(int n) {
  return 9 * n * n + 6 * n;
}
DC_INLINE int dc_curved_size(int n) {
  return dc_curved_scalar(n) + dc_scalar_size(n);
}

// An absorbing triangle adds, for x and y with s = σ dt / 2, the pairs 1 - s and 1 / (1 + s); then
// 1 / J; then 1 - S dt² σx σy and 2 S dt (σx + σy), for the sum S of a levelled step's weights;
// then u and v of each micro-cell.
enum {
  DC_EXPLICIT = 0,
  DC_IMPLICIT = 2,
  DC_INVERSE_J = 4,
  DC_OPERAND_KEEP,
  DC_OPERAND_LAG,
  DC_HALF_EDGES
};
enum { DC_ABSORBER_SIZE = DC_HALF_EDGES + 12 };

// A triangle's shares: one for each half-edge, or for each node of one if they vary.
DC_INLINE int dc_share_size(int n, bool vary) {
  return vary ? 6 * n : 6;
}

// With levels, its pace follows the shares: β / (g·z) of basis.h, with the scalar's metric in z,
// and then 2 c[s] for each s below its level.
enum { DC_MASS_SCALING, DC_WEIGHTS };
DC_INLINE int dc_pace_size(int level) {
  return level ? DC_WEIGHTS + level : 0;
}

#endif
