// Where each of a column's numbers stands. docs/prisms.md derives what they mean.
//
// A column is a triangle times all the layers. Its planes are numbered from the floor up. The even
// ones are the A planes, on the layers' Lobatto nodes, and the odd ones are the B planes, on their
// Gauss nodes. Positions count rows of a batch, as in ../layout.h.
#ifndef DC_PRISMS_LAYOUT_H
#define DC_PRISMS_LAYOUT_H

#include "response.h"

enum {
  DC_MAX_PRISM_DEGREE = 8, // in the plane, and along z
  DC_MAX_PRISM_LINE = DC_MAX_PRISM_DEGREE + 1,
  DC_MAX_PRISM_CELL = DC_MAX_PRISM_LINE * DC_MAX_PRISM_LINE,
};

typedef struct {
  int n;
  int degree, layers; // Q, and their count
  bool acoustic;
} dc_column_shape;

DC_INLINE int dc_plane_count(dc_column_shape s) {
  return 2 * s.degree * s.layers + 1;
}
DC_INLINE bool dc_is_b_plane(int plane) {
  return plane % 2;
}

// On a plane, a field is a covariant vector, or a scalar, or absent.
//
//              Maxwell's e   Maxwell's h   sound's e   sound's h
//   A planes   e_ξ, e_η      h_z           v_z
//   B planes   e_z           h_ξ, h_η      e_ξ, e_η    p
DC_INLINE int dc_components_on(dc_column_shape s, dc_field field, int plane) {
  if (s.acoustic) return dc_is_b_plane(plane) + (field == DC_VECTOR);
  return dc_is_b_plane(plane) == (field == DC_SCALAR) ? 2 : 1;
}

// Neighbours share what lies on the dual nodes. All else lies on the primal ones.
DC_INLINE bool dc_is_dual(dc_column_shape s, dc_field field, int plane) {
  return field == DC_VECTOR && (!s.acoustic || dc_is_b_plane(plane));
}

// Each plane whose e is shared has traces and fans, laid out like those of a mesh in the plane.
DC_INLINE int dc_trace_plane(dc_column_shape s, int plane) {
  return s.acoustic ? plane / 2 : plane;
}

// A field is [plane][cell][component][i][j], with i counting along ξ. Each micro-cell has its own
// copy of what it shares. The plane after the last gives the size.
DC_INLINE int dc_plane_row(dc_column_shape s, dc_field field, int plane) {
  return 3 * s.n * s.n *
         ((plane + 1) / 2 * dc_components_on(s, field, 0) +
          plane / 2 * dc_components_on(s, field, 1));
}
DC_INLINE int dc_cell_row(dc_column_shape s, dc_field field, int plane, int cell) {
  return dc_plane_row(s, field, plane) + cell * dc_components_on(s, field, plane) * s.n * s.n;
}
DC_INLINE int dc_column_size(dc_column_shape s, dc_field field) {
  return dc_plane_row(s, field, dc_plane_count(s));
}

// The derivative along z acts on the force of h on a B plane, and on that of e on an A plane.
DC_INLINE int dc_sloped_components(dc_column_shape s) {
  return s.acoustic ? 1 : 2;
}

// What a batch has on one plane. The pairs are by dc_field. Rows count from the batch's first in
// their array, and are -1 for none. Planes of the same materials share a metric.
typedef struct {
  int32_t metric[2], medium[2]; // among the coefficients
  int32_t pole_count[2];
  int32_t poles[2];     // in DC_RESPONSE: s and Q of each pole, and then the change of h in a pause
  int32_t side_pml[2];  // in DC_LAYER: [cell][2][node], with φx and φy or with φ and χ
  int32_t vertical_pml; // in DC_LAYER: ψ, laid out like the force that it stretches
} dc_plane_entry;

// ---- A metric has three micro-cells. Each begins with its inverse mass at the nodes: xx, xy and
// yy of a vector, or one number. That of e is times dt, and that of h times -dt / 2.

DC_INLINE int dc_mass_entries(int components) {
  return 2 * components - 1;
}

// A share follows for each node of the two shared lines, and for a vector also H_tn / H_tt.
DC_INLINE int dc_line_metric(int n, int components, int line, int along) {
  return dc_mass_entries(components) * n * n + (line * n + along) * components;
}

// Last, e has its mass at the vertex over dt. A vector h has the two rows of the centroid's inverse
// mass.
DC_INLINE int dc_corner_metric(int n, int components) {
  return dc_line_metric(n, components, 2, 0);
}
DC_INLINE int dc_cell_metric_size(int n, int components) {
  return dc_corner_metric(n, components) + 6 * (components - 1) + 1;
}

// ---- A medium has the gains of response.h, and a dc_section for each pole. That of e gives a
// force, by the mass of unit weight, and ends with the walls' drains: [cell][half-edge][along].

DC_INLINE int dc_pole_gains(int pole) {
  return DC_GAINS + pole * DC_SECTION_SIZE;
}

// ---- A batch's coefficients begin with these. The PML's are those of docs/prisms.md, and the
// weights are 2 c[s] for each s below the level.
enum {
  DC_KAPPA = 0,
  DC_KEPT = 2,
  DC_FED = 4,
  DC_DAMPING = 6, // σ dt / 2
  DC_OVER_KAPPA_Z = 8,
  DC_FADING,
  DC_ROUGH_SHARE,
  DC_PHASES_OF_CELLS, // cos and ∓sin of each
  DC_PACE_WEIGHTS = DC_PHASES_OF_CELLS + 6
};

// Its `shares` row begins the frames, if it has media, sound or a PML: [dual][cell][node] of these.
// An absorbing batch's metric for stretching a vector h follows them.
enum { DC_TANGENTS = 0, DC_OVER_JACOBIAN = 4, DC_NODE_WEIGHT, DC_FRAME_SIZE };
DC_INLINE int dc_frame_row(int n, bool dual, int cell, int node) {
  return ((3 * dual + cell) * n * n + node) * DC_FRAME_SIZE;
}
DC_INLINE int dc_frames_size(int n) {
  return dc_frame_row(n, true, 3, 0);
}

// ---- The tables are the same for all columns. They begin with B, D and S = D B⁻¹.
enum { DC_PAIRING, DC_WEAK_SLOPE, DC_PRIMAL_SLOPE, DC_PRISM_MATRICES };

// Orthonormal polynomials of degree P on a triangle's primal nodes, and then the same times the
// nodes' weights. Both are [cell][polynomial][node].
DC_INLINE int dc_polynomial_count(int n) {
  return n * (n + 1) / 2;
}
DC_INLINE int dc_polynomial_table(int n, bool weighted, int cell) {
  return (DC_PRISM_MATRICES + (3 * weighted + cell) * dc_polynomial_count(n)) * n * n;
}

// Each layer has d [B plane][A plane], and then d† [A plane][B plane].
DC_INLINE int dc_layer_table(dc_column_shape s, int layer, bool adjoint) {
  return dc_polynomial_table(s.n, true, 3) + (2 * layer + adjoint) * s.degree * (s.degree + 1);
}

// With a = σ_z dt / 2 and the fading λ, each plane has 1 / (1 + a), 2aλ and λ.
DC_INLINE int dc_plane_table(dc_column_shape s, int plane) {
  return dc_layer_table(s, s.layers, false) + 3 * plane;
}

// ---- A sweep keeps one layer in slots, each for one micro-cell of one plane. A force's slot ends
// with what its two neighbours in the triangle need of it.

DC_INLINE int dc_slot_size(int n, int components) {
  return components * n * n + 2 * n;
}

// The forces on h, for Q + 1 A planes and then for Q B planes.
DC_INLINE int dc_force_rows(dc_column_shape s) {
  return 3 * ((s.degree + 1) * dc_slot_size(s.n, 1) + s.degree * dc_slot_size(s.n, 2));
}

// After those, a vector for each A plane, and one that is carried to the next layer.
DC_INLINE int dc_column_work_rows(dc_column_shape s) {
  return dc_force_rows(s) + 6 * s.n * s.n * (s.degree + 2);
}

// Few planes need a second set of forces. On a GPU it has no place in shared memory.
DC_INLINE int dc_column_room_rows(dc_column_shape s) {
  return dc_force_rows(s) + dc_column_work_rows(s);
}

#endif
