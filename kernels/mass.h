// The weights at the nodes, and the lumped masses.
#ifndef DC_MASS_H
#define DC_MASS_H

#include "domain.h"
#include "layout.h"

// A triangle's grading has its weights over the typical ones: the scalar's at each of its nodes,
// and then for each of the vector's nodes, [cell][a][b], the scalar's and the vector's xx, xy and
// yy.
static inline size_t dc_grading_size(int n) {
  return (size_t)dc_scalar_size(n) + 12 * (size_t)n * (size_t)n;
}
static inline double *dc_grading_of(const dc_domain *domain, int n, const dc_triangle *t) {
  return t->grading ? domain->gradings + (size_t)(t->grading - 1) * dc_grading_size(n) : NULL;
}

// The base weights at a node, over the triangle's typical ones.
double dc_scalar_grade(const dc_domain *domain, int n, int32_t triangle, int node);
dc_symmetric dc_vector_grade(const dc_domain *domain, int n, int32_t cell, int a, int b);

double dc_scalar_grade_beside(const dc_domain *domain, int n, int32_t cell, int a,
                              int b); // the vector's node

// A pole of a triangle's weight, and the sum of them all, in units of its typical weight.
dc_section dc_triangle_section(const dc_domain *domain, int32_t triangle, dc_field field, int pole,
                               double dt);
dc_section dc_triangle_sections(const dc_domain *domain, int32_t triangle, dc_field field,
                                double dt);

// What impedance walls add to the mass of each component at a node: dt / 2 times their loss.
void dc_wall_masses(const dc_domain *domain, const dc_basis *basis, int32_t cell, int a, int b,
                    double dt, double masses[2]);

// What the normal channels of sheets add to the diagonal of the inverse mass; see surface.h.
void dc_sheet_compliances(const dc_domain *domain, const dc_basis *basis, int32_t cell, int a,
                          int b, double dt, double compliances[2]);

// The vector's mass at a node if its weight were the triangle's typical one, in all directions.
dc_symmetric dc_typical_mass(const dc_domain *domain, const dc_basis *basis, int32_t cell, int a,
                             int b, double dt);

// The lumped mass of each of the triangle's scalar unknowns.
void dc_scalar_masses(const dc_domain *domain, const dc_basis *basis, int32_t triangle,
                      double *mass);

// g·values, for numbers that are laid out like a triangle's scalar; see basis.h.
double dc_centroid_mode_of(const dc_basis *basis, const double *values);

// g·M⁻¹g, from a triangle's masses.
double dc_centroid_mode_norm(const dc_basis *basis, const double *mass);

// Turns M⁻¹r into the product of r with the inverse of the heavier mass.
void dc_weigh_centroid(const dc_basis *basis, const double *mass, double *values);

// The inverse H of the lumped vector mass at dual node (a, b) of a micro-cell. With layers,
// losses or poles the mass depends on the step; dt = 0 gives that of the base weight. All masses
// have their factors about an axis.
dc_symmetric dc_vector_inverse_mass(const dc_domain *domain, const dc_basis *basis, int32_t cell,
                                    int a, int b, double dt);

#endif
