#include "plain_limit.h"

#include "bottleneck.h"

#include <math.h>

static double perimeter(const dc_triangle *t) {
  return dc_side_length(t, 0) + dc_side_length(t, 1) + dc_side_length(t, 2);
}

// About the stable step of a mesh of triangles like this one: 0.4 h / (P + 1)² if equilateral.
static double local_step(const dc_problem *problem, int32_t triangle) {
  const dc_triangle *t = &problem->mesh.domain.triangles[triangle];
  double inradius =
      fabs(dc_triangle_frame(&problem->mesh.domain, triangle, 1.0 / 3, 1.0 / 3).jacobian) /
      perimeter(t);
  return 1.4 * inradius / dc_wave_speed(t) / (problem->basis.n * problem->basis.n);
}

static int32_t worst_triangle(const dc_problem *problem, int32_t count) {
  int32_t worst = 0;
  double least = INFINITY;
  for (int32_t t = 0; t < count; t++) {
    double step = local_step(problem, t);
    worst = step < least ? t : worst;
    least = fmin(least, step);
  }
  return worst;
}

// Speaks up if a few triangles, or a thin one, allow a much smaller step than most.
static void remark_on_sliver(const dc_problem *problem, const dc_log *remarks) {
  int32_t count = problem->mesh.domain.inner_count, worst = worst_triangle(problem, count),
          alike = 0;
  double least = local_step(problem, worst), others = 0;
  for (int32_t t = 0; t < count; t++) {
    double step = local_step(problem, t);
    alike += step < 3 * least;
    others += step < 3 * least ? 0 : log(step);
  }
  if (alike == count || (alike > 2 && alike > count / 100)) return;
  dc_notice(remarks,
            "%s: a sliver or small triangle, %s, sets the time step: a typical one would allow a "
            "step about %.3g times as long. Mesh again there to save that time",
            problem->mesh.source, dc_mesh_element_name(&problem->mesh, worst).text,
            exp(others / (count - alike)) / least);
}

static bool stable_step(const dc_problem *problem, const dc_hardware *hardware, bool without_layers,
                        double *dt_max, dc_error *error) {
  const dc_domain *domain = &problem->mesh.domain;
  int32_t worst = worst_triangle(problem, without_layers ? domain->inner_count : domain->count);
  dc_step_search search = {hardware, &problem->basis, problem->source, local_step(problem, worst),
                           without_layers};
  return dc_step_of_bottleneck(&search, domain, dt_max, error) &&
         (*dt_max > 0 || dc_stable_step(&search, domain, dt_max, error));
}

bool dc_find_plain_limit(const dc_problem *problem, const dc_hardware *hardware, const dc_log *log,
                         bool remarks, double *dt_max, dc_error *error) {
  const dc_domain *domain = &problem->mesh.domain;
  double inner = 0;
  if (!stable_step(problem, hardware, false, dt_max, error)) return false;
  if (!remarks) return true;
  if (domain->count > domain->inner_count && !stable_step(problem, hardware, true, &inner, error))
    return false;
  if (*dt_max < 0.99 * inner)
    dc_notice(log,
              "%s: the absorbing layers cut the time step to %.3g of what the mesh allows; a "
              "greater pml thickness or fewer 'layers' would cut it less",
              problem->pml_place, *dt_max / inner);
  if (dc_is_root(hardware->team)) remark_on_sliver(problem, log);
  return true;
}
