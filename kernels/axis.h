// A body of revolution is the plane with other weights at the nodes. The axis is y = 0, and y is
// the radius r. docs/revolution.md derives all of this.
//
// One field is `scaled`: its unknowns are the physical values times the circumference 2πr. Its
// weight is divided by the circumference, and the other field's is multiplied by it. The curl is
// then the plane's, and energies, loads and ∫ h e ds are those of the whole body.
#ifndef DC_AXIS_H
#define DC_AXIS_H

#include "domain.h"

// What turns an area or a length of the drawing into the body's volume or area; 1 in the plane.
double dc_circumference(const dc_domain *domain, double y);

// A field's unknown over its physical value.
double dc_field_scale(const dc_domain *domain, dc_field field, double y);

// Whether a point of a triangle lies on the axis. Both components of the vector are held at zero
// at such a node.
bool dc_is_on_axis(const dc_domain *domain, int32_t triangle, double y);

// The same for dual node (a, b) of a micro-cell.
bool dc_is_axis_node(const dc_domain *domain, const dc_basis *basis, int32_t cell, int a, int b);

int dc_corners_on_axis(const dc_domain *domain, int32_t triangle);

// σ̄, the mean of the PML's σy from the axis to y. The PML turns r into r (s + σ̄) / s.
double dc_mean_sigma(const dc_domain *domain, double y);

// σ̄ at a triangle's outermost corner, which is 0 unless it lies beyond the PML's first radius.
double dc_outer_mean_sigma(const dc_domain *domain, int32_t triangle);

// What multiplies a field's weight at a point of a triangle. With dt > 0 it has the implicit part
// of the stretched radius. On the axis it is some finite number, which acts on zeros only.
double dc_axis_factor(const dc_domain *domain, int32_t triangle, dc_field field, double y,
                      double dt);

// The trapezoidal rule for (s + a) / (s + b) gives gain × (x + state), and then takes the state to
// keep × state + feed × x.
typedef struct {
  double gain, keep, feed;
} dc_filter;

dc_filter dc_filter_of(double a, double b, double dt);

// The stretched radius acts on each field's force by this filter. The vector has the gain in its
// mass. The scalar has not, since its loads must not meet it.
dc_filter dc_radial_filter(const dc_domain *domain, dc_field field, double y, double dt);

// Where a node of a triangle's scalar lies: the micro-cell k, and (i, j) in it.
typedef struct {
  int k, i, j;
} dc_scalar_place;

dc_scalar_place dc_place_of_scalar(int n, int node);
double dc_scalar_radius(const dc_domain *domain, const dc_basis *basis, int32_t triangle, int node);

// For m ≠ 0, the scalar's mass is raised by this factor close to the axis, where the field is next
// to nothing. The step then stays within 5% of that of m = 1.
double dc_axis_ballast(const dc_domain *domain, int n, int32_t triangle, double y);

#endif
