// Gives a mesh its axis. That of a bend is parallel to y, and that of a body of revolution is the x
// axis; see axis.h.
#ifndef DC_PLAN_REVOLUTION_H
#define DC_PLAN_REVOLUTION_H

#include "case/model.h"
#include "mesh/locate.h"

// Refuses the mesh of a body of revolution that reaches below the axis.
bool dc_check_radii(const dc_model *model, const dc_domain *domain, dc_error *error);

// Makes a pinned wall of what lies on the axis, whatever the boundaries say, and refuses periodic
// sides across the radius. The radius is the coordinate `radial`, less `axis`.
bool dc_wall_off_axis(dc_domain *domain, int radial, double axis, const char *place,
                      dc_error *error);

// For a run, this does both to a mesh with its walls, and sets the domain's axis. Like the next, it
// does nothing in the plane.
bool dc_settle_axis(const dc_model *model, dc_domain *domain, dc_error *error);

// Completes the axis of a domain that has all its triangles, with the PML.
bool dc_revolve_domain(const dc_model *model, dc_domain *domain, dc_pool *pool, dc_error *error);

#endif
