// A mode exp(iβs) of a section has the unknown x, and a partner y with which it carries the power
// Σ area x y. They are E and H × normal, or p and the normal velocity. With their weights a and b,
//
//   ω β y = ω² a x - Σ q (q·x) / (area m)        ω β x = ω² b y - Σ p (p·y) / (area m)
//
// Each stencil q or p is a weak derivative at a site that has no unknown, and m is the mass there.
// Maxwell's q is the curl, and p the divergence. Sound's q is the gradient, and it has no p.
#ifndef DC_DISCRETE_PRISMS_PORTS_EQUATIONS_H
#define DC_DISCRETE_PRISMS_PORTS_EQUATIONS_H

#include "discrete/section/sparse.h"
#include "weights.h"

// A site has a block of the matrix: a stencil, or its unknown alone, or nothing.
typedef struct {
  const dc_port_section *section;
  int width;
  int32_t *members; // [site][width]: unknowns, and then -1
  double *factors;  // of a stencil's members
  double *areas;    // [unknown]
  double frequency, shift;
  double complex *weights[2]; // [dc_field][site]
  double top;                 // the greatest β² of a plane wave in any of the materials
  double least;               // the β² that a mode must pass to decay beyond all the open ends
  bool is_open, is_lossless, has_metal;
  dc_sparse *matrix;
} dc_section_equations;

// They must be closed whatever happens.
bool dc_open_equations(dc_section_equations *e, const dc_port_section *section, dc_pool *pool,
                       dc_error *error);
void dc_close_equations(dc_section_equations *e);

void dc_tune_equations(dc_section_equations *e, double frequency);

// Gives ω β y.
void dc_find_partner(const dc_section_equations *e, const double complex *x, double complex *y);

// Gives β² x, where x is a mode.
void dc_apply_equations(const dc_section_equations *e, const double complex *x,
                        double complex *result);

// Factors that operator less a shift, and then replaces x by its inverse times x.
bool dc_factor_equations(dc_section_equations *e, double shift, dc_error *error);
void dc_solve_equations(const dc_section_equations *e, double complex *x);

// Σ area u v, with no conjugate.
double complex dc_section_product(const dc_section_equations *e, const double complex *u,
                                  const double complex *v);

// A symmetric product that tells modes of the same β apart. It is greater for TE than for TM, then
// for E along the line, and for sound that varies along the line.
double complex dc_precedence(const dc_section_equations *e, const double complex *u,
                             const double complex *v);

#endif
