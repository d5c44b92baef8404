// The lumped masses D of form.h, with the materials, walls, curvature and PML at one frequency.
#ifndef DC_SECTION_MASSES_H
#define DC_SECTION_MASSES_H

#include "local.h"

// An array of masses is [micro-cell][entry][node]. The entries are the diagonal of each component,
// and then what couples the two components of e and of g.
static inline size_t dc_cell_masses_size(const dc_form *form) {
  return (form->kind == DC_SIX_COMPONENTS ? 8 : 4) * (size_t)dc_cell_nodes(form);
}
static inline size_t dc_masses_size(const dc_form *form) {
  return 3 * (size_t)form->domain->count * dc_cell_masses_size(form);
}
static inline int dc_cross_entry(const dc_form *form, int component) {
  return dc_components_of(form) + (component >= DC_G_XI);
}

// D at ω² = `square`, which is not 0.
void dc_weigh(const dc_form *form, dc_complex square, dc_complex *masses);

// The same for the three micro-cells of one triangle.
void dc_weigh_triangle(const dc_weigher *w, int32_t triangle, dc_complex square,
                       dc_complex *masses);

// The derivatives of D by ω², and by the logarithm of the PML's σ.
void dc_weigh_slope(const dc_form *form, dc_complex square, dc_complex *masses);
void dc_weigh_pml_slope(const dc_form *form, dc_complex square, dc_complex *masses);

// out += factor × D in, for these components of one micro-cell.
void dc_add_masses(const dc_form *form, const dc_complex *masses, unsigned components,
                   double factor, const dc_complex *in, dc_complex *out);

// The typical weight of a triangle, with its losses and poles.
dc_complex dc_complex_weight(const dc_domain *domain, const dc_triangle *t, dc_field field,
                             dc_complex omega);

#endif
