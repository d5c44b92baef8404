// What `eigs`, `modes` and `bands` have in common. None of them needs the engine.
#ifndef DC_EIGEN_JOB_H
#define DC_EIGEN_JOB_H

#include "output/snapshot.h"
#include "solve/modes/enclosure.h"
#include "verify.h"

// Makes the mesh of a simulation that has no engine, and a problem that tells its sizes.
bool dc_prepare_eigenproblem(dc_simulation *sim, dc_error *error);

typedef struct {
  const char *name, *summary; // the command's, and that of its file
  dc_finer_job *solve;        // It has the enclosure's mesh, and fills in the findings.
  bool (*write)(dc_simulation *sim, const void *context, dc_error *error);
  const void *context;
} dc_eigen_job;

// `folder` may be null.
bool dc_do_eigen_job(dc_simulation *sim, const dc_eigen_job *job, const char *folder,
                     dc_error *error);

// Refuses six components in the plane, which are for `modes`.
bool dc_check_not_a_guide(const dc_case *c, const char *job, dc_error *error);

// It builds the simulation's `eigen.problem`.
dc_enclosure dc_enclosure_of(dc_simulation *sim);

// The form with nothing around the mesh.
bool dc_build_bare_form(dc_simulation *sim, dc_form *form, dc_error *error);

// The form that the enclosure has built last.
dc_form dc_last_form(const dc_simulation *sim);

// Writes the fields that the findings show.
bool dc_write_shown_modes(dc_simulation *sim, const char *const *captions, bool is_complex,
                          dc_error *error);

// Gives each component as its real and imaginary parts, or NaN outside the mesh.
bool dc_sample_mode(dc_simulation *sim, int mode, size_t count, const double *points,
                    double *values, dc_error *error);

#endif
