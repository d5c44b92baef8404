// A waveguide's modes at one frequency, on one mesh.
#ifndef DC_MODES_GUIDED_H
#define DC_MODES_GUIDED_H

#include "enclosure.h"
#include "shifted.h"

typedef struct {
  dc_complex *fields;     // null if there is no such mode; else xᵀ (dR/dβ) x is 1
  dc_complex beta, slope; // the second is dβ/dω
  double te_fraction;
  double drift;                            // |dβ / d ln σ|
  double tails[DC_FACES], rates[DC_FACES]; // see cladding.h
} dc_guided_mode;

// It starts zeroed, and must be closed whatever happens.
typedef struct {
  const dc_enclosure *enclosure;
  dc_form form;
  bool absorbs;     // whether it has a PML; or else it has only the modes that its open sides guide
  double tolerance; // of the fields; a caller may loosen it
  dc_system system;
  dc_pool pool;
  double omega, cladding[DC_FACES];
  dc_complex *slope, *pml_slope; // of the masses
  dc_complex *physical[2];
} dc_guide_section;

// Without a PML, a bent guide is taken as straight.
bool dc_guide_section_open(dc_guide_section *s, const dc_enclosure *enclosure, int degree,
                           const dc_surrounding_rows rows[DC_FACES], double pml_omega,
                           dc_error *error);
void dc_guide_section_close(dc_guide_section *s);

// Modes with their fields, which belong to the pool.
typedef struct {
  dc_pool pool;
  double omega;
  int count;
  dc_guided_mode *modes;
} dc_guided_modes;

// Gives up to `count` modes and those that tie with the last: those nearest this β, or else the
// slowest, for which β is a guess or 0. The result has its ω, and is empty.
typedef enum { DC_NEAREST, DC_SLOWEST } dc_preference;
bool dc_find_guided(dc_guide_section *s, dc_preference preference, double beta, int count,
                    dc_guided_modes *result, dc_error *error);

// Gives in the same order what some modes have become. They may be of another mesh with the same
// inner triangles.
bool dc_follow_guided(dc_guide_section *s, const dc_guided_modes *known, dc_guided_modes *result,
                      dc_error *error);

#endif
