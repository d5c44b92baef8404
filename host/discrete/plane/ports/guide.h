// The cross-section of a straight guide. With the scalar h(s) exp(iβx) and the vector's weights W
// along the section and across it, a mode solves
//
//   (h' / W_across)' + ω² w h = β² h / W_along
//
// Finite elements of high order turn that into stiffness h = β² mass h. About an axis s is the
// radius, all weights have their factors of axis.h, and a swirl takes m² / (s² W) from ω² w.
#ifndef DC_PLANE_PORTS_GUIDE_H
#define DC_PLANE_PORTS_GUIDE_H

#include "domain.h"
#include "pool.h"
#include <complex.h>

enum { DC_GUIDE_DEGREE = 6, DC_GUIDE_SHAPES = DC_GUIDE_DEGREE + 1, DC_GUIDE_POINTS = 8 };

// A stretch of one material. The bases are at the points of Gauss's rule.
typedef struct {
  double from, to;
  double scalar[DC_GUIDE_POINTS], along[DC_GUIDE_POINTS], across[DC_GUIDE_POINTS];
  const dc_medium *medium; // or null
} dc_guide_element;

// An open end is a run of long elements, with a wall of impedance 0.
typedef struct {
  int element_count, first_inside, end_inside;
  const dc_guide_element *elements;
  dc_wall walls[2];  // at the ends; the impedance of a pinned one is infinite
  double matched[2]; // the impedance that a relative one is measured in
  bool periodic;     // the two ends are one point
  dc_axis axis;
} dc_guide;

// What multiplies the scalar's weight at s, and divides the vector's. On the axis it is 0.
double dc_guide_factor(const dc_guide *guide, double s);

static inline bool dc_is_open(const dc_guide *g, int end) {
  return end ? g->end_inside < g->element_count : g->first_inside > 0;
}

// The unknowns of a mode, and the diagonals on each side of its matrices.
int dc_guide_size(const dc_guide *guide);
int dc_guide_width(const dc_guide *guide);

// The unknown of an element's shape function. The first and the last are the values at its ends.
int dc_guide_unknown(const dc_guide *guide, int element, int shape);

// Both are banded as in dense.h.
void dc_assemble_guide(const dc_guide *guide, double frequency, double complex *stiffness,
                       double complex *mass);

// The element that holds s, or else the nearest.
int dc_element_at(const dc_guide *guide, double s);

// What turns a mode's unknowns into h and h' at one place.
typedef struct {
  int unknowns[DC_GUIDE_SHAPES];
  double values[DC_GUIDE_SHAPES], slopes[DC_GUIDE_SHAPES];
} dc_guide_place;

dc_guide_place dc_place_in_guide(const dc_guide *guide, int element, double s);
double complex dc_value_at(const dc_guide_place *place, const double complex *unknowns);
double complex dc_slope_at(const dc_guide_place *place, const double complex *unknowns);

// The β² of a plane wave in an element's material, at one of its points. A metal's is negative.
double dc_plane_square(const dc_guide_element *element, int point, double frequency);

// What the conductivity and poles of a medium, which may be null, add to a weight.
double complex dc_added_weight(const dc_medium *medium, dc_field field, double frequency);

#endif
