// The materials, the PML and the radius as one triangle of a form has them, at one frequency.
#ifndef DC_SECTION_LOCAL_H
#define DC_SECTION_LOCAL_H

#include "form.h"
#include "surface.h"

// A row of the PML's triangles around the axis.
typedef struct {
  double from, to, sigma;
} dc_ring;

enum { DC_MOST_RINGS = 1024 };

typedef struct {
  const dc_form *form;
  int ring_count;
  dc_ring rings[DC_MOST_RINGS];
} dc_weigher;

// What the nodes of one triangle have in common.
typedef struct {
  const dc_form *form;
  int32_t triangle;
  const dc_triangle *t;
  dc_complex omega, added[2]; // the second is what losses and poles add, by dc_field
  dc_complex stretch[2];
  double from, offset; // The radius has the imaginary part offset + Im(stretch) × (x - from).
} dc_local_weights;

void dc_open_weigher(const dc_form *form, dc_weigher *w);

// For ω² = `square`, with the PML's σ times `strength`.
dc_local_weights dc_weights_of(const dc_weigher *w, int32_t triangle, dc_complex square,
                               double strength);

dc_complex dc_complex_dispersion(const dc_dispersion *d, dc_complex omega);

// What losses and poles add to a triangle's weight.
dc_complex dc_added_to(const dc_domain *domain, const dc_triangle *t, dc_field field,
                       dc_complex omega);

// Over the reference.
dc_complex dc_stretched_radius(const dc_local_weights *m, const double x[2]);

// The factor that this radius gives to the mass of e. That of h has its inverse.
static inline dc_complex dc_radial_factor(const dc_form *form, dc_complex radius) {
  return form->kind == DC_SOUND && radius != 1 ? 1 / radius : radius;
}

// The density that the azimuthal velocity meets at a primal node. A grading has it at the dual
// ones.
dc_complex dc_density_at(const dc_local_weights *m, int32_t cell, int i, int j);

// A wall on which the scalar is Z times the tangential component weighs iZ/ω a unit of length.
typedef struct {
  double weight;     // of the quadrature, and times Z if the wall has one
  dc_complex length; // of the half-edge's tangent, stretched
} dc_wall_node;

// `f` is the node's frame.
dc_wall_node dc_wall_node_at(const dc_local_weights *m, const dc_wall *wall, dc_edge_node node,
                             const dc_frame *f);

// What a unit of a sheet's weight adds to the masses: `scale` times the square of a sum. That is
// over the node's two components, and the tangential one across the sheet.
typedef struct {
  double factors[3];
  dc_complex scale;
} dc_sheet_square;

dc_sheet_square dc_sheet_square_at(const dc_local_weights *m, dc_edge_node node,
                                   dc_surface_channel channel);

#endif
