// About an axis, one field's unknowns carry the circumference, and the vector's on the axis are
// zeros; see axis.h. These turn them into the unknowns that the same fields would have in the
// plane.
#ifndef DC_PLANE_AXIS_FIELDS_H
#define DC_PLANE_AXIS_FIELDS_H

#include "domain.h"

enum { DC_MAX_FIELD_RECORD = DC_MAX_SCALARS + 6 * DC_MAX_CELL };

// Gives a record in which this field of the micro-cell is physical. In the plane that is `record`
// itself, and otherwise `room`, whose other numbers stay as they are.
const double *dc_physical_record(const dc_domain *domain, const dc_basis *basis, dc_field field,
                                 int32_t cell, const double *record, double *room);

// The transpose: turns weights of a micro-cell's physical values into weights of its unknowns. They
// are by component, and then by node (i, j) or (a, b). The scalar is component 0.
void dc_weigh_unknowns(const dc_domain *domain, const dc_basis *basis, dc_field field, int32_t cell,
                       double weights[2][DC_MAX_CELL]);

// Whether a component of the physical fields can differ from zero on the axis. The scalar is
// component 0, and the vector's x and y follow.
bool dc_lives_on_axis(const dc_domain *domain, int component);

#endif
