// What `eigs`, `modes` and `bands` have found, and its names in the tree.
#ifndef DC_RESULTS_EIGENPROBLEMS_H
#define DC_RESULTS_EIGENPROBLEMS_H

#include "discrete/section/shown.h"
#include "solve/modes/band_diagram.h"
#include "solve/modes/resonator.h"
#include "solve/modes/waveguide.h"
#include "tree.h"

typedef struct {
  double frequency, q, volume;
} dc_lossy_mode;

// Only the last job's results are kept.
typedef struct {
  enum { DC_NO_EIGENPROBLEM, DC_CLOSED_MODES, DC_LOSSY_MODES, DC_GUIDED_MODES, DC_BANDS } kind;
  dc_pool pool;
  int count;
  double *eigenvalues; // ω² of a cavity, and the square of Re ω of a resonator
  dc_lossy_mode *resonances;
  dc_changes changes; // It has no nudges unless there are gradients.
  dc_complex *slopes; // [mode][constant]: of ω², for a cavity or a resonator
  dc_waveguide_request guide;
  dc_waveguide_modes guided;
  dc_band_request path;
  dc_bands bands;
  dc_shown_modes shown;
  struct dc_chunk *solid_fields; // in 3D, in its place: the complex records of each mode
} dc_eigen_findings;

// `domain` is that of the solid fields.
void dc_report_eigenproblem(const dc_eigen_findings *found, const dc_domain *domain, dc_tree *tree);

#endif
