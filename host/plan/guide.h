// The modes of a straight guide, from its cross-section. With the scalar h(s) exp(iβx) and the
// vector's weights W along the section and across it,
//
//   (h' / W_across)' + ω² w h = β² h / W_along
//
// This is solved by finite elements of high order, and followed from frequency to frequency.
#ifndef DC_PLAN_GUIDE_H
#define DC_PLAN_GUIDE_H

#include "domain.h"
#include "pool.h"
#include <complex.h>

enum { DC_GUIDE_DEGREE = 6, DC_GUIDE_POINTS = 8 };

// A stretch of one material. The bases are at the points of Gauss's rule.
typedef struct {
  double from, to;
  double scalar[DC_GUIDE_POINTS], along[DC_GUIDE_POINTS], across[DC_GUIDE_POINTS];
  const dc_substance *substance; // or null
} dc_guide_element;

typedef struct {
  // The caller sets these. An open end is a run of long elements, with a wall of impedance 0.
  int element_count, first_inside, end_inside;
  const dc_guide_element *elements;
  double impedances[2]; // h over e at the ends; infinite if it is pinned
  int mode_count;

  double frequency;        // 0 at first
  double complex *squares; // [mode]: β², the greatest first
  double complex *vectors; // [mode][unknown]
  int size;
  double complex *stiffness, *mass, *factors, *work;
  int *pivots;
  dc_rule rule;
} dc_guide;

// Finds the modes at this frequency. The first call should be at the highest.
bool dc_tune_guide(dc_guide *guide, double frequency, dc_pool *pool, dc_error *error);

// With unit power, and real and positive where it is largest.
double complex dc_guide_scalar(const dc_guide *guide, int mode, int element, double s);

// Whether the mode travels, and is bound to the guide; and its share of power outside the section.
bool dc_is_guided(const dc_guide *guide, int mode);
double dc_power_outside(const dc_guide *guide, int mode);

// What the conductivity and poles of a substance, which may be null, add to a weight.
double complex dc_added_weight(const dc_substance *substance, dc_field field, double frequency);

#endif
