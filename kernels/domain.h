// The triangles that a simulation covers: their maps, neighbours, materials and walls.
//
// Side k of a triangle runs from corner k to corner k + 1, and micro-cell k lies at corner k.
// Sides and micro-cells are both numbered 3 × triangle + k.
#ifndef DC_DOMAIN_H
#define DC_DOMAIN_H

#include "basis.h"
#include "poles.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
  DC_FREE_WALL = -1,       // the scalar vanishes, weakly
  DC_PINNED_WALL = -2,     // the tangential component vanishes
  DC_FIRST_IMPEDANCE = -8, // wall k of the domain is this less k
  DC_MAX_ORDER = 5,
  DC_MAX_LATTICE = (DC_MAX_ORDER + 1) * (DC_MAX_ORDER + 2) / 2,
};

// How a curved triangle differs from the straight one on its corners.
typedef struct {
  int order;
  double shift[DC_MAX_LATTICE][2]; // at (r, s) = (i, j) / order; i runs fastest
} dc_bend;

// The scalar, and the vector.
typedef enum { DC_SCALAR, DC_VECTOR } dc_field;

// A symmetric 2×2 matrix.
typedef struct {
  double xx, xy, yy;
} dc_symmetric;

// What a material has beyond two constant weights.
typedef struct {
  dc_dispersion dispersion[2]; // by dc_field
  dc_symmetric shape;          // the vector's weight is multiplied by this, whose determinant is 1
} dc_medium;

// What a surface weighs, for each unit of its length; see surface.h.
typedef enum { DC_TANGENT, DC_JUMP, DC_NORMAL, DC_CHANNELS } dc_surface_channel;
typedef struct {
  double base;
  dc_dispersion dispersion;
} dc_surface_weight;

// A wall on which the scalar is `impedance` times the tangential component, or a surface.
typedef struct {
  double impedance;
  bool relative;     // to that of a wave that meets the wall head-on
  int channel_count; // 0, or 1 for a conductor's wall, or DC_CHANNELS for a sheet
  dc_surface_weight channels[DC_CHANNELS];
} dc_wall;

// Whether a triangle is part of a perfectly matched layer.
typedef enum { DC_UNSTRETCHED, DC_ABSORBING, DC_ZONES } dc_zone;

typedef struct {
  double corner[3][2];                 // counter-clockwise
  int32_t across[3];                   // the side that meets side k, or a kind of wall
  int32_t bend;                        // index of its dc_bend, or -1 if it is straight
  double scalar_weight, vector_weight; // the bases; where they vary, typical ones
  double sigma[2];                     // absorption along x and y
  int32_t grading;      // 1 + the index of its weights' samples, or 0 if they are constant
  uint16_t medium;      // 1 + its index, or 0 for none
  uint8_t zone;         // a dc_zone; an absorbing triangle has no bend
  bool damped;          // both σ are added to the damping of its poles
  uint16_t stands_for;  // the medium that its own takes the place of in the PML, or 0
  uint16_t sheet[3];    // 1 + the index among the walls of a sheet on side k, or 0. Only one of the
                        // sheet's two triangles has it.
  bool revolved;        // its domain has an axis
  uint16_t stack;       // where there are layers, what fills its column
  bool has_lossy_stack; // or an impedance at its floor or ceiling
} dc_triangle;

// How a triangle takes a long step: in 2^level sweeps, whose weights are c[s] = first × ratio^s for
// s below the level. docs/time-steps.md has the scheme.
enum { DC_MAX_LEVEL = 12 };
typedef struct {
  double first, ratio;
  int level; // from 1; it differs by at most 1 across an edge
} dc_pace;

// A layer of the PML that lies around the axis.
typedef struct {
  double from, to, sigma;
} dc_pml_ring;

// What makes the domain a body of revolution; see axis.h.
typedef struct {
  bool exists;
  dc_field scaled; // the vector for sound, and the scalar for light
  int m;           // the fields go as exp(imφ)
  int ring_count;
  const dc_pml_ring *rings;
} dc_axis;

typedef struct {
  int32_t count;
  int32_t inner_count; // the user's triangles; those that were added outside the mesh follow
  dc_triangle *triangles;
  dc_bend *bends;
  dc_pace *paces; // [triangle], or null for plain leapfrog
  const dc_medium *media;
  const dc_wall *walls;
  double *gradings; // see mass.h
  bool is_complex;  // see bloch.h
  double bloch[2];
  dc_axis axis;
  const struct dc_layers *layers; // null in the plane; see prisms/layers.h
} dc_domain;

// Under plain leapfrog, every triangle has the level 0.
static inline int dc_level_of(const dc_domain *domain, int32_t triangle) {
  return domain->paces ? domain->paces[triangle].level : 0;
}

// The weight c[s], and the sum of all the weights, which is 1/12 for fourth order.
double dc_pace_weight(dc_pace pace, int s);
double dc_pace_sum(dc_pace pace);

// Null for none.
static inline const dc_medium *dc_medium_of(const dc_domain *domain, const dc_triangle *t) {
  return t->medium ? &domain->media[t->medium - 1] : NULL;
}

static inline double dc_base_weight(const dc_triangle *t, dc_field field) {
  return field == DC_SCALAR ? t->scalar_weight : t->vector_weight;
}

// The medium that the case gave it.
static inline int dc_given_medium(const dc_triangle *t) {
  return t->stands_for ? t->stands_for : t->medium;
}

static inline bool dc_same_material(const dc_triangle *a, const dc_triangle *b) {
  return dc_given_medium(a) == dc_given_medium(b) && a->stack == b->stack &&
         (a->medium ||
          (a->scalar_weight == b->scalar_weight && a->vector_weight == b->vector_weight));
}

static inline bool dc_has_impedance(const dc_triangle *t) {
  return t->across[0] <= DC_FIRST_IMPEDANCE || t->across[1] <= DC_FIRST_IMPEDANCE ||
         t->across[2] <= DC_FIRST_IMPEDANCE;
}

static inline bool dc_has_sheet(const dc_triangle *t) {
  return t->sheet[0] || t->sheet[1] || t->sheet[2];
}

// The sheet or the conductor's wall on side k of a triangle, or null.
const dc_wall *dc_surface_of(const dc_domain *domain, const dc_triangle *t, int k);

// Whether a sheet lies on a side, whichever of its two triangles has it.
bool dc_is_sheet(const dc_domain *domain, int32_t side);

// Whether a weight has a conductivity or a pole.
bool dc_is_dispersive(const dc_domain *domain, const dc_triangle *t, dc_field field);

// Whether the vector's weight is a constant tensor, and no multiple of 1.
bool dc_is_anisotropic(const dc_domain *domain, const dc_triangle *t);

// The first triangle with a conductivity, a pole, an impedance wall or a sheet; or -1.
int32_t dc_first_lossy(const dc_domain *domain);

// The typical speed of waves in a triangle, and the length of the chord of its side k.
double dc_wave_speed(const dc_triangle *triangle);
double dc_side_length(const dc_triangle *triangle, int k);

// A map at one point.
typedef struct {
  double x[2];
  double tangent[2][2]; // ∂F/∂ξ and ∂F/∂η
  double jacobian;
} dc_frame;

// Neighbours are mutual, maps keep orientation, weights are positive, and levels change by steps
// of 1.
bool dc_domain_is_valid(const dc_domain *domain);

// The map from the reference triangle, r, s ≥ 0 and r + s ≤ 1.
dc_frame dc_triangle_frame(const dc_domain *domain, int32_t triangle, double r, double s);

// The map from the unit square to a micro-cell.
dc_frame dc_cell_frame(const dc_domain *domain, int32_t cell, double xi, double eta);

// The micro-cell that shares the half-edge of `component`, as its other component; or the wall.
int32_t dc_cell_across(const dc_domain *domain, int32_t cell, int component);

// Cartesian components from covariant ones.
void dc_frame_push(const dc_frame *frame, const double covariant[2], double cartesian[2]);

// The micro-cell of a fan that lies at a wall, or else the lowest.
int32_t dc_first_of_fan(const dc_domain *domain, int32_t cell);

// Micro-cell j of a fan lies between its half-edges j and j + 1. A wall ends it, or else its first
// micro-cell does; then this gives a negative number.
static inline int32_t dc_fan_next(const dc_domain *domain, int32_t first, int32_t cell) {
  int32_t next = dc_cell_across(domain, cell, 1);
  return next == first ? -1 : next;
}

double dc_least_eigenvalue(dc_symmetric m);
dc_symmetric dc_symmetric_inverse(dc_symmetric m);

#endif
