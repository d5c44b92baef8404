#include "solid_modes.h"

#include "discrete/prisms/modes.h"
#include "discrete/prisms/variation/mode_slopes.h"
#include "engine/fields.h"
#include "setup.h"

#include <math.h>

bool dc_pose_solid_eigenproblem(dc_simulation *sim, const char *job, dc_error *error) {
  const dc_domain *domain = &sim->problem.mesh.domain;
  if (dc_has_pml(domain) || dc_first_lossy(domain) >= 0)
    return dc_refuse(error,
                     "%s: in 3D, %s needs closed walls and materials without losses or poles: give "
                     "it those, or run the case with a pulse and 'resonances'",
                     sim->c.model.source, job);
  dc_problem whole = {.mesh = sim->problem.mesh, .mirrors = sim->problem.mirrors};
  whole.mesh.domain.paces = NULL;
  if (!dc_problem_discretise(&sim->c, &whole, &sim->mesh_pool, error)) return false;
  sim->eigen.problem = dc_solved_part(&whole);
  if (sim->has_no_engine) sim->problem = whole;
  return true;
}

static bool open_search(dc_simulation *sim, double near, dc_hardware *cpu, dc_mode_search *search,
                        dc_error *error) {
  dc_hardware_wish wish = {.threads = sim->options.threads, .precision = DC_DOUBLE};
  *search = (dc_mode_search){.problem = &sim->eigen.problem, .hardware = cpu, .near = near};
  if (!dc_open_hardware(&wish, &sim->team, cpu, error)) return false;
  if (!sim->options.threads) dc_fit_threads(cpu, dc_dofs(search->problem));
  return dc_take_cpu(cpu, sim->options.instruction_set, error);
}

static bool unfold_mode(const dc_problem *problem, dc_pool *pool, dc_chunk *fields,
                        dc_error *error) {
  const dc_chunk part = *fields;
  if (!problem->mirrors.place) return true;
  fields->count = problem->mesh.domain.count;
  fields->stride = 2 * dc_size_of_fields(problem);
  fields->records = DC_NEW(pool, double, (size_t)fields->count * fields->stride);
  if (fields->records) dc_unfold_chunk(problem, &part, fields);
  return dc_pool_ok(pool, error);
}

bool dc_find_solid_modes(dc_simulation *sim, int count, double near, dc_error *error) {
  const dc_domain *domain = &sim->eigen.problem.mesh.domain;
  dc_eigen_findings *f = &sim->eigen.found;
  if (count < 1) return dc_refuse(error, "%s: the count must be at least 1", sim->c.model.source);
  dc_hardware cpu;
  dc_mode_search search;
  bool ok = open_search(sim, near, &cpu, &search, error) &&
            dc_search_prism_modes(&search, domain->is_complex ? domain->bloch : NULL, count, error);
  if (ok) {
    f->eigenvalues = DC_NEW(&f->pool, double, count);
    f->solid_fields = DC_NEW(&f->pool, dc_chunk, count);
    f->slopes = DC_NEW(&f->pool, double complex, count * sim->c.nudges.count);
    ok = dc_pool_ok(&f->pool, error);
  }
  if (ok && f->changes.nudges)
    ok = dc_find_prism_slopes(&search, count, &f->changes, &sim->log, f->slopes, error);
  for (f->count = 0; ok && f->count < count; f->count++) {
    f->eigenvalues[f->count] = dc_mode_square(&search, f->count);
    ok = dc_mode_records(&search, f->count, &f->pool, &f->solid_fields[f->count], error) &&
         unfold_mode(&sim->problem, &f->pool, &f->solid_fields[f->count], error);
  }
  dc_close_mode_search(&search);
  f->kind = DC_CLOSED_MODES;
  return ok;
}

// The velocities are differences on the path's side. At the zone's centre some bands become static
// fields, which the search leaves out, so all come from a parabola through three points beside it.
static bool solve_point(dc_mode_search *search, const dc_band_request *path, int point,
                        double *frequencies, double *velocities, dc_error *error) {
  static const double weights[2][2][3] = {{{1, 0}, {-1, 1}}, {{3, -3, 1}, {-2.5, 4, -1.5}}};
  const double *k = path->points[point];
  int centred = dc_zone_phase(&search->problem->mesh, k) <= 1e-3;
  double unit[2],
      side = dc_path_direction(path, point, unit),
      step = side * (centred ? 3e-3 : 1e-4) * 2 * M_PI / hypot(path->axis[0], path->axis[1]);
  for (int m = 0; m < 2 + centred; m++) {
    double reach = (m + centred) * step;
    if (!dc_search_prism_modes(search, (double[]){k[0] + reach * unit[0], k[1] + reach * unit[1]},
                               path->count, error))
      return false;
    for (int band = 0; band < path->count; band++) {
      double omega = sqrt(dc_mode_square(search, band));
      frequencies[band] += weights[centred][0][m] * omega / (2 * M_PI);
      velocities[band] += weights[centred][1][m] * omega / step;
    }
  }
  for (int band = 0; band < path->count; band++)
    if (frequencies[band] < 0.01 * fabs(velocities[band] * step)) frequencies[band] = 0;
  return true;
}

bool dc_find_solid_bands(dc_simulation *sim, dc_error *error) {
  dc_eigen_findings *f = &sim->eigen.found;
  int count = f->path.count, points = f->path.point_count;
  f->bands =
      (dc_bands){DC_NEW(&f->pool, double, points *count), DC_NEW(&f->pool, double, points *count),
                 .gaps = DC_NEW(&f->pool, dc_gap, count)};
  dc_hardware cpu;
  dc_mode_search search;
  bool ok = open_search(sim, pow(2 * M_PI * f->path.near, 2), &cpu, &search, error) &&
            dc_pool_ok(&f->pool, error);
  for (int point = 0; ok && point < points; point++)
    ok = solve_point(&search, &f->path, point, f->bands.frequencies + point * count,
                     f->bands.velocities + point * count, error) &&
         dc_go_on(f->path.progress, point + 1, points, "wave vectors", error);
  dc_close_mode_search(&search);
  if (ok) dc_find_gaps(&f->path, &f->bands);
  return ok;
}

bool dc_write_solid_modes(dc_simulation *sim, const char *const *captions, dc_error *error) {
  const dc_eigen_findings *f = &sim->eigen.found;
  dc_gallery gallery = {&sim->problem, &sim->hardware, &sim->log, &sim->folder};
  dc_pixel_map pixels = {0};
  bool ok = true;
  for (int k = 0; ok && k < f->count; k++) {
    char rest[200];
    snprintf(rest, sizeof rest, " of mode %d: %s", k, captions[k]);
    ok = dc_write_mode(&gallery, &pixels, k, (dc_caption){"", rest}, &f->solid_fields[k], error);
  }
  dc_pool_free(&pixels.pool);
  return ok && dc_write_mode_series(&gallery, f->count, error);
}
