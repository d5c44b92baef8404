// The time step, and what the user should know about it.
#include "plan/model.h"
#include "simulation.h"

#include <math.h>

static double perimeter(const dc_triangle *t) {
  return dc_side_length(t, 0) + dc_side_length(t, 1) + dc_side_length(t, 2);
}

// About the stable step of a mesh of triangles like this one: 0.4 h / (P + 1)² if equilateral.
static double local_step(const dc_simulation *sim, int32_t triangle) {
  const dc_triangle *t = &sim->mesh.domain.triangles[triangle];
  double inradius =
      fabs(dc_triangle_frame(&sim->mesh.domain, triangle, 1.0 / 3, 1.0 / 3).jacobian) /
      perimeter(t);
  return 1.4 * inradius / dc_wave_speed(t) / (sim->basis.n * sim->basis.n);
}

static int32_t worst_triangle(const dc_simulation *sim, int32_t count) {
  int32_t worst = 0;
  double least = INFINITY;
  for (int32_t t = 0; t < count; t++) {
    double step = local_step(sim, t);
    worst = step < least ? t : worst;
    least = fmin(least, step);
  }
  return worst;
}

// Speaks up if a few triangles, or a thin one, allow a much smaller step than most.
static void remark_on_sliver(const dc_simulation *sim) {
  int32_t count = sim->mesh.domain.inner_count, worst = worst_triangle(sim, count), alike = 0;
  double least = local_step(sim, worst), others = 0;
  for (int32_t t = 0; t < count; t++) {
    double step = local_step(sim, t);
    alike += step < 3 * least;
    others += step < 3 * least ? 0 : log(step);
  }
  if (alike == count || (alike > 2 && alike > count / 100)) return;
  dc_notice(&sim->log,
            "%s: a sliver or small triangle, %s, sets the time step: a typical one would allow a "
            "step about %.3g times as long. Mesh again there to save that time",
            sim->mesh.source, dc_mesh_element_name(&sim->mesh, worst).text,
            exp(others / (count - alike)) / least);
}

static bool stable_step(dc_simulation *sim, bool without_layers, double *dt_max, dc_error *error) {
  const dc_domain *domain = &sim->mesh.domain;
  double scale =
      local_step(sim, worst_triangle(sim, without_layers ? domain->inner_count : domain->count));
  return dc_step_of_bottleneck(sim, scale, without_layers, dt_max, error) &&
         (*dt_max > 0 || dc_stable_step(sim, scale, without_layers, dt_max, error));
}

static bool find_limit(dc_simulation *sim, dc_error *error) {
  const dc_domain *domain = &sim->mesh.domain;
  double inner = 0;
  if (!stable_step(sim, false, &sim->dt_max, error)) return false;
  if (domain->count > domain->inner_count && !stable_step(sim, true, &inner, error)) return false;
  if (sim->dt_max < 0.99 * inner)
    dc_notice(&sim->log,
              "%s: the absorbing layers cut the time step to %.3g of what the mesh allows; a "
              "greater pml thickness or fewer 'layers' would cut it less",
              sim->c.pml.place, sim->dt_max / inner);
  if (dc_is_root(sim)) remark_on_sliver(sim);
  return true;
}

static void remark_on_resolution(const dc_simulation *sim, double frequency) {
  const dc_domain *domain = &sim->mesh.domain;
  double fewest = INFINITY, needed = sim->basis.degree < 2 ? 12 : 6;
  int32_t worst = 0;
  for (int32_t t = 0; t < domain->inner_count; t++) {
    const dc_triangle *triangle = &domain->triangles[t];
    double nodes = dc_wave_speed(triangle) / frequency / (perimeter(triangle) / 3) *
                   (2 * sim->basis.degree + 1);
    worst = nodes < fewest ? t : worst;
    fewest = fmin(fewest, nodes);
  }
  if (fewest < needed)
    dc_notice(&sim->log,
              "warning: the mesh is too coarse for the frequency %g: %s has %.2g nodes a "
              "wavelength, and needs %g or more. Lower mesh.size or raise the degree",
              frequency, dc_mesh_element_name(&sim->mesh, worst).text, fewest, needed);
}

static bool is_resolved(const dc_simulation *sim, double frequency, const char *place,
                        dc_error *error) {
  double limit = 1 / (M_PI * sim->dt); // the highest that leapfrog carries
  return frequency < limit || dc_refuse(error,
                                        "%s: the time step %.6g cannot resolve the frequency %g: "
                                        "ask for one below %.6g, or use a finer mesh or step",
                                        place, sim->dt, frequency, limit);
}

static bool check_frequencies(const dc_simulation *sim, dc_error *error) {
  const dc_case *c = &sim->c;
  double highest = c->resonances.to;
  if (!is_resolved(sim, highest, c->resonances.place, error)) return false;
  for (int k = 0; k < c->flux_count; k++)
    for (int f = c->fluxes[k].first; f < c->fluxes[k].first + c->fluxes[k].count; f++) {
      if (!is_resolved(sim, c->frequencies[f], c->fluxes[k].name.place, error)) return false;
      highest = fmax(highest, c->frequencies[f]);
    }
  if (highest > 0 && dc_is_root(sim)) remark_on_resolution(sim, highest);
  return true;
}

bool dc_choose_step(dc_simulation *sim, dc_error *error) {
  const dc_case *c = &sim->c;
  if (sim->dt_max == 0 && !find_limit(sim, error)) return false;
  if (c->time.check && c->time.step > sim->dt_max)
    return dc_refuse(error,
                     "%s: the step %.6g is above the stable limit dt_max = %.6g: lower it, or "
                     "write 'step: auto'",
                     c->time.place, c->time.step, sim->dt_max);
  sim->dt = c->time.step > 0 ? c->time.step : DC_STEP_SAFETY * sim->dt_max;
  if (c->time.end > 0) {
    double parts =
        c->output.every > 0 && c->time.step == 0 ? round(c->time.end / c->output.every) : 1;
    if (parts < 1 || fabs(parts * c->output.every - c->time.end) > 1e-9 * c->time.end) parts = 1;
    double steps = parts * fmax(1, ceil(c->time.end / parts / sim->dt - 1e-9));
    if (steps > DC_MAX_STEPS)
      return dc_refuse(
          error,
          "%s: the run would take %.3g steps, and the limit is %g: check the units of time.end",
          c->time.place, steps, DC_MAX_STEPS);
    sim->steps = (int64_t)steps;
    sim->dt = c->time.end / steps;
  }
  return check_frequencies(sim, error);
}
