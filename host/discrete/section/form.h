// The method's equations at one frequency, for the solvers that factor them. docs/eigenproblems.md
// derives them.
//
// With the fields x, they are (R - D) x = load. R holds the curls and has no metric in it. D holds
// the lumped masses, which are ω² M for the kept fields and M for the others. Both are symmetric.
//
//   fields          kept    others
//   one scalar      h       e           as in time: sound, or light of one polarisation
//   six components  e, u    h, g        E is (e, i u), and H is (-g, -i h) / ω
//
// An array of fields is [micro-cell][component][node]. Each micro-cell has its own copy of what it
// shares, with its Bloch phase, and a load is the sum of its copies.
#ifndef DC_FORM_H
#define DC_FORM_H

#include "domain.h"

#include <complex.h>

typedef double complex dc_complex;
#define DC_I ((dc_complex)I)

typedef enum { DC_SOUND, DC_ONE_POLARISATION, DC_SIX_COMPONENTS } dc_form_kind;

// The first three are those of one scalar. The vectors' components are covariant.
enum { DC_E_XI, DC_E_ETA, DC_H, DC_U, DC_G_XI, DC_G_ETA, DC_COMPONENTS };

// A bent guide, or a body of revolution. Fields go as exp(i β z) along the circle of the radius
// `reference`. All zeros mean a straight one.
typedef struct {
  double reference;
  int radial;  // the coordinate that is the radius,
  double axis; // and its value on the axis
  int m;       // β × reference, or any number but 0 for a bend
} dc_curvature;

typedef struct {
  dc_form_kind kind;
  const dc_domain *domain; // For six components, the vector's weight is ε.
  const dc_basis *basis;
  const double *axial; // [medium]: the zz of a tensor ε, or 0; may be null
  dc_curvature curvature;
  double pml_omega; // The PML stretches lengths by 1 + iσ over this.
  int threads;
  bool is_swept; // It has one scalar, and is factored for speed, by frontal.h.
} dc_form;

// Sets of components have a bit for each.
static inline unsigned dc_all_components(const dc_form *form) {
  return form->kind == DC_SIX_COMPONENTS ? 077 : 07;
}
static inline unsigned dc_kept_components(const dc_form *form) {
  return form->kind == DC_SIX_COMPONENTS ? 1U << DC_E_XI | 1U << DC_E_ETA | 1U << DC_U : 1U << DC_H;
}
static inline bool dc_has(unsigned set, int component) {
  return set >> component & 1;
}

static inline int dc_components_of(const dc_form *form) {
  return form->kind == DC_SIX_COMPONENTS ? DC_COMPONENTS : 3;
}
static inline int dc_cell_nodes(const dc_form *form) {
  return form->basis->n * form->basis->n;
}
static inline size_t dc_cell_size(const dc_form *form) {
  return (size_t)dc_components_of(form) * (size_t)dc_cell_nodes(form);
}
static inline size_t dc_fields_size(const dc_form *form) {
  return 3 * (size_t)form->domain->count * dc_cell_size(form);
}

// In a micro-cell's fields, the place of a node on the half-edge of this component.
static inline int dc_tangential_place(const dc_form *form, int component, int along) {
  return component * dc_cell_nodes(form) + (component ? along : along * form->basis->n);
}

static inline bool dc_on_dual_nodes(int component) {
  return component < DC_H || component == DC_U;
}

// The other component of the same vector, or -1 for a scalar.
static inline int dc_partner_of(int component) {
  return component == DC_H || component == DC_U ? -1 : component ^ 1;
}

// A point's radius over the reference, without the PML's stretch. It is 1 in a straight form.
static inline double dc_radius_at(const dc_form *form, const double x[2]) {
  const dc_curvature *c = &form->curvature;
  return c->reference > 0 ? (x[c->radial] - c->axis) / c->reference : 1;
}

// Whether a point of this triangle lies on the axis.
static inline bool dc_on_axis(const dc_form *form, const dc_triangle *t, const double x[2]) {
  return form->curvature.reference > 0 &&
         dc_radius_at(form, x) * form->curvature.reference < 1e-8 * dc_side_length(t, 0);
}

// β of a body of revolution.
static inline double dc_azimuthal_beta(const dc_form *form) {
  return form->curvature.m ? form->curvature.m / form->curvature.reference : 0;
}

// The product without C's care for infinities, which keeps loops from being vectorised.
static inline dc_complex dc_times(dc_complex a, dc_complex b) {
  return __builtin_complex(creal(a) * creal(b) - cimag(a) * cimag(b),
                           creal(a) * cimag(b) + cimag(a) * creal(b));
}
static inline double dc_norm(dc_complex a) {
  return creal(a) * creal(a) + cimag(a) * cimag(a);
}

#endif
