// The numbers are tuned on perf/solvers.py.
#include "guess.h"

#include "mesh/locate.h"

#include <math.h>

// A plane wave meets all the objects, and then goes to and fro among them.
double dc_guess_dwell(const dc_problem *problem) {
  const double crossings[] = {[DC_NO_WAVE] = 0.8,
                              [DC_GUIDED_WAVE] = 1.3,
                              [DC_WAVE_IN_OPEN_BOX] = 4.5,
                              [DC_WAVE_ON_ROW] = 4.5};
  const dc_domain *domain = &problem->mesh.domain;
  dc_box box = dc_inner_box(domain);
  double slowest = INFINITY;
  for (int32_t k = 0; k < domain->inner_count; k++)
    slowest = fmin(slowest, dc_wave_speed(&domain->triangles[k]));
  return crossings[problem->demands.launch] *
         hypot(box.high[0] - box.low[0], box.high[1] - box.low[1]) / slowest;
}

double dc_guess_duration(const dc_problem *problem) {
  return 2 * problem->experiment.pulse.delay + dc_guess_dwell(problem);
}

double dc_guess_runs(const dc_problem *problem) {
  const dc_experiment *x = &problem->experiment;
  return fmax(1, x->excitation_count) + (x->whole_field.count > 0);
}

// Of a triangle in a unit of time: as many as the accuracy asks for, or as its stability does.
static double sweeps_of(const dc_problem *problem, int32_t index) {
  const double in_a_period = 110; // at the usual accuracy
  const dc_domain *domain = &problem->mesh.domain;
  const dc_triangle *t = &domain->triangles[index];
  double squares = 0, jacobian = dc_triangle_frame(domain, index, 1.0 / 3, 1.0 / 3).jacobian;
  for (int k = 0; k < 3; k++)
    squares += pow(dc_side_length(t, k), 2);
  return fmax(in_a_period * problem->band.high * pow(DC_USUAL_ACCURACY / problem->accuracy, 0.25),
              pow(problem->basis.n, 2) * dc_wave_speed(t) * sqrt(squares) / jacobian);
}

double dc_guess_updates(const dc_problem *problem) {
  double sweeps = 0;
  for (int32_t k = 0; k < problem->mesh.domain.count; k++)
    sweeps += sweeps_of(problem, k) / problem->mesh.domain.count;
  return dc_guess_runs(problem) * dc_guess_duration(problem) * sweeps * dc_dofs(problem) *
         problem->parts;
}
