// The third dimension of a domain: its layers in z, and what fills each triangle's prisms.
#ifndef DC_PRISMS_LAYERS_H
#define DC_PRISMS_LAYERS_H

#include "domain.h"
#include "prisms/layout.h"

enum { DC_MOST_LAYERS = 1000 };

// A material, or a block of metal or hard matter.
typedef struct {
  double weights[2];  // the bases, by dc_field; where they vary, typical ones
  dc_symmetric shape; // in the plane, the weight of e is multiplied by this
  double axial;       // and along z by this
  dc_dispersion dispersion[2];
  double thickness; // of a sheet; else 0
  int material;     // its number in the case, from the default one
  int group;        // the number of the group of shapes that it fills, or 0
  bool is_block, varies;
  bool in_pml; // it continues another there, and σ adds to the damping of any oscillating pole
} dc_filling;

typedef struct dc_layers {
  bool acoustic;
  int count, degree;
  int inner[2];     // the first and the end of the user's layers; the others are the PML
  double *heights;  // [count + 1]
  double sigmas[2]; // at the floor and the ceiling; σ_z falls linearly to the user's layers
  int32_t ends[2];  // their kinds of wall
  // The PML stretches by 1 + σ / (shift - iω). Both fields fade in it at a rate of σ³ times these,
  // on the sides and at the floor and the ceiling.
  double shift, losses[2];
  int filling_count, stack_count;
  dc_filling *fillings;
  uint16_t *stacks; // [stack][layer]: a filling
  uint16_t *sheets; // [stack][height]: 1 + a filling, or 0
} dc_layers;

static inline dc_column_shape dc_shape_of(const dc_layers *layers, int n) {
  return (dc_column_shape){n, layers->degree, layers->count, layers->acoustic};
}

static inline const dc_filling *dc_filling_of(const dc_layers *layers, int stack, int layer) {
  return &layers->fillings[layers->stacks[stack * layers->count + layer]];
}

// The floor for 0 and the ceiling for 1, of the user's box.
static inline double dc_inner_height(const dc_layers *layers, int end) {
  return layers->heights[layers->inner[end]];
}

// Whether anything has been added around the user's triangles or layers.
static inline bool dc_has_pml(const dc_domain *domain) {
  const dc_layers *layers = domain->layers;
  return domain->count > domain->inner_count ||
         (layers && layers->count > layers->inner[1] - layers->inner[0]);
}

// Whether a layer is one of the user's, and its middle lies between two heights.
static inline bool dc_layer_is_within(const dc_layers *layers, int layer, const double z[2]) {
  double middle = (layers->heights[layer] + layers->heights[layer + 1]) / 2;
  return layer >= layers->inner[0] && layer < layers->inner[1] && middle > z[0] && middle < z[1];
}

// The user's layers that hold a height: one, or the two that meet there.
typedef struct {
  int count, layers[2];
  double places[2]; // in each, from 0 to 1
} dc_height_place;
dc_height_place dc_place_height(const dc_layers *layers, double z);

// The index of the nearest height.
int dc_height_near(const dc_layers *layers, double z);

// The nodes of a layer's A planes and B planes, in [0, 1], and the derivative between them.
typedef struct {
  dc_rule rules[2];                                     // by dc_is_b_plane
  double slope[DC_MAX_PRISM_DEGREE][DC_MAX_PRISM_LINE]; // [B plane][A plane]
} dc_z_basis;

// It is made once for each degree, and lasts.
const dc_z_basis *dc_z_basis_of(int degree);

// Plane k of a layer, for k up to 2Q.
static inline int dc_plane_of(const dc_layers *layers, int layer, int k) {
  return 2 * layers->degree * layer + k;
}

double dc_plane_height(const dc_layers *layers, int plane);
double dc_plane_sigma(const dc_layers *layers, int plane);

// What the shift leaves of each state of the PML after a step.
double dc_pml_fading(const dc_layers *layers, double dt);

// The part of a plane's weight in z that a layer gives it, and the whole of that weight.
double dc_weight_in_layer(const dc_layers *layers, int plane, int layer);
double dc_plane_weight(const dc_layers *layers, int plane);

// The layers below and above a plane. They differ only at a height between two.
void dc_layers_at(const dc_layers *layers, int plane, int beside[2]);

// The different fillings that meet on a plane of a stack, with their shares of its weight.
typedef struct {
  int count;
  const dc_filling *fillings[3];
  double shares[3];
} dc_mixture;
dc_mixture dc_mixture_of(const dc_layers *layers, int stack, dc_field field, int plane);

bool dc_filling_is_lossy(const dc_filling *filling, dc_field field);
bool dc_stack_is_lossy(const dc_layers *layers, int stack);

// A graded column has its weights over the typical ones, [plane][dc_field][cell][node].
static inline size_t dc_grade_place(int n, int plane, dc_field field) {
  return (size_t)(2 * plane + (int)field) * 3 * (size_t)n * (size_t)n;
}
static inline double *dc_column_grades(const dc_domain *domain, int n, const dc_triangle *t) {
  size_t size = dc_grade_place(n, dc_plane_count(dc_shape_of(domain->layers, n)), DC_SCALAR);
  return t->grading ? domain->gradings + (size_t)(t->grading - 1) * size : NULL;
}

// The sum of a triangle's squared sides over that of an equilateral one of its area.
double dc_flatness(dc_frame frame);

#endif
