#include "resolution.h"

#include <math.h>

typedef struct {
  int32_t triangle;
  double frequency; // at which it has one node a wavelength
} coarsest;

static coarsest find_coarsest(const dc_problem *problem) {
  const dc_domain *domain = &problem->mesh.domain;
  coarsest worst = {0, INFINITY};
  for (int32_t k = 0; k < domain->inner_count; k++) {
    const dc_triangle *t = &domain->triangles[k];
    double side = (dc_side_length(t, 0) + dc_side_length(t, 1) + dc_side_length(t, 2)) / 3,
           frequency = dc_wave_speed(t) / side * (2 * problem->basis.degree + 1);
    if (frequency < worst.frequency) worst = (coarsest){k, frequency};
  }
  return worst;
}

static void check_mesh(const dc_problem *problem, const dc_band *band, const dc_log *log) {
  coarsest worst = find_coarsest(problem);
  double needed = problem->basis.degree < 2 ? 12 : 6;
  dc_element_name name = dc_mesh_element_name(&problem->mesh, worst.triangle);
  if (worst.frequency < needed * band->monitored)
    dc_warn(log,
            "the mesh is too coarse for the frequency %g: %s has %.2g nodes a wavelength, and "
            "needs %g or more. Lower mesh.size or raise the degree",
            band->monitored, name.text, worst.frequency / band->monitored, needed);
  if (worst.frequency < needed * band->signal)
    dc_warn(log,
            "%s: the mesh is too coarse for this signal, which reaches the frequency %.3g: %s has "
            "%.2g nodes a wavelength there, and needs %g or more. Lower mesh.size, raise the "
            "degree, or use a smoother signal",
            problem->c->sources[band->source].signal.place, band->signal, name.text,
            worst.frequency / band->signal, needed);
  if (band->initial_error > 0.03)
    dc_warn(log,
            "%s: initial: the mesh holds this data only to about %.0f%%, and worst in %s. Lower "
            "mesh.size, raise the degree, or use smoother data",
            problem->c->source, fmin(100, 100 * band->initial_error),
            dc_mesh_element_name(&problem->mesh, band->roughest).text);
}

static void check_step(const dc_problem *problem, const dc_timing *timing, const dc_log *log) {
  enum { FEWEST_STEPS = 8 }; // in a period
  double frequency = dc_band_edge(&timing->band);
  if (frequency * timing->dt * FEWEST_STEPS > 1)
    dc_warn(log,
            "%s: the step %.3g is too long for the frequency %.3g, which the case holds: set "
            "time.step to %.3g or less, on a mesh that is fine enough",
            problem->c->time.place, timing->dt, frequency, 1 / (2 * FEWEST_STEPS * frequency));
}

void dc_check_resolution(const dc_problem *problem, const dc_timing *timing, const dc_log *log) {
  check_mesh(problem, &timing->band, log);
  check_step(problem, timing, log);
}
