// The fields of some modes on the whole device, for its pictures and for sampling.
#ifndef DC_SECTION_SHOWN_H
#define DC_SECTION_SHOWN_H

#include "physical.h"
#include "plan/mirror.h"

// It must not move, since its form points into it.
typedef struct {
  dc_form form;
  dc_domain domain;
  dc_basis basis;
  dc_mirrors mirrors;
  dc_locator locator; // built when first needed
  int count;
  dc_complex **fields; // [mode]; see physical.h
} dc_shown_modes;

// Makes room for `most` modes of this form, which is that of the part that was solved.
bool dc_begin_showing(dc_shown_modes *shown, const dc_form *form, const dc_mirrors *mirrors,
                      int most, dc_pool *pool, dc_error *error);

// Adds `factor` times the part's physical fields, and their images.
bool dc_show_mode(dc_shown_modes *shown, dc_complex factor, const dc_complex *physical,
                  dc_pool *pool, dc_error *error);

// Of six components, the one of E with the most energy. Otherwise the scalar.
int dc_leading_component(const dc_form *form, const dc_complex *physical);

// Ex, Ey, Ez, Hx, Hy and Hz are these components.
extern const int dc_cartesian_order[DC_COMPONENTS];

#endif
