// A mode's fields as its user knows them. They are laid out as in form.h, but the vectors have
// their x and y, u is Ez, and none carries a factor of the radius. With one scalar, the vector is
// the method's e, a quarter of a period later.
#ifndef DC_SECTION_PHYSICAL_H
#define DC_SECTION_PHYSICAL_H

#include "form.h"
#include "mesh/locate.h"

// Converts those of the user's triangles, which may be done in place.
void dc_make_physical(const dc_form *form, dc_complex omega, const dc_complex *fields,
                      dc_complex *physical);

// Gives each of the form's components at a point.
void dc_physical_at(const dc_form *form, const dc_complex *physical, dc_hit point,
                    dc_complex *values);

// The value of greatest size among the nodes of these components.
dc_complex dc_greatest_value(const dc_form *form, const dc_complex *physical, unsigned components);

// ∫ a* b dA of one component, over the user's triangles.
dc_complex dc_component_product(const dc_form *form, int component, const dc_complex *a,
                                const dc_complex *b);

// ∫ w |F|² over the peak of w |F|², where F is the scalar or the vector and w its weight. For six
// components the vector is all of E. Triangles whose sides are all below `least_side` have no say
// in the peak, which is infinite at a corner.
double dc_mode_volume(const dc_form *form, dc_complex omega, const dc_complex *physical,
                      dc_field field, double least_side);

#endif
