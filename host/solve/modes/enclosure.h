// A mesh whose open sides a solver may move outwards, until its answer no longer depends on them.
#ifndef DC_MODES_ENCLOSURE_H
#define DC_MODES_ENCLOSURE_H

#include "discrete/section/form.h"
#include "plan/changes.h"
#include "plan/surround.h"

#include <math.h>

typedef struct {
  const dc_domain *bare; // Those sides are DC_OPEN_BOUNDARY.
  dc_curvature curvature;
  int degree;
  double accuracy;
  double thickness, reflection; // of the PML, or 0 to choose them,
  int layers;                   // like this

  // Makes a form of this degree on the mesh with these rows around it. It holds until the next
  // call.
  bool (*build)(void *context, int degree, const dc_surrounding_rows rows[DC_FACES], dc_form *form,
                dc_error *error);
  void *context;
  const dc_changes *changes; // null unless the modes are to be differentiated
  const char *source;        // begins a message
  const dc_log *log;
} dc_enclosure;

// The wave number times the side of triangles that give eigenvalues to this accuracy.
double dc_eigen_phase(int degree, double accuracy);

// No side is longer than this over its material's wave number. From 1.2 P wavelengths on, false
// modes appear among the guided ones.
static inline double dc_longest_phase(int degree) {
  return 0.7 * 2 * M_PI * degree;
}

// The square of a triangle's wave number.
double dc_squared_number(const dc_domain *domain, const dc_triangle *t, double omega);

bool dc_has_open_sides(const dc_domain *bare);

// Rows without σ to this depth beyond each face. Gives whether they are few enough to get there.
bool dc_plan_margins(const dc_enclosure *e, double omega, const double depths[DC_FACES],
                     dc_surrounding_rows rows[DC_FACES]);

// A gap and then a PML beyond each face, for a mode with this β. Each level from 0 on is wider and
// absorbs better.
enum { DC_PML_LEVELS = 4 };
void dc_plan_pml(const dc_enclosure *e, double omega, double beta, int level,
                 dc_surrounding_rows rows[DC_FACES]);

// The drift below, relative to the loss, that the accuracy allows. It overstates the PML's error.
static inline double dc_tolerable_drift(const dc_enclosure *e) {
  return fmax(e->accuracy, 1e-5);
}

// A mode of the PML itself has much of its energy there, or a loss that follows the PML's σ.
// `drift` is the eigenvalue's derivative by ln σ, and `loss` its imaginary part.
#define DC_PML_MODE_SHARE 0.3
static inline bool dc_belongs_to_pml(double share, double drift, double loss) {
  return share > DC_PML_MODE_SHARE || (share > 0.02 && drift > 0.2 * fabs(loss));
}

#endif
