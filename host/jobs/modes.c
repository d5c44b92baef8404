#include "modes.h"

#include "eigen_job.h"
#include "output/dispersion.h"

static int nearest_to_centre(const dc_case *c) {
  int best = 0;
  for (int k = 1; k < c->model.band.count; k++)
    if (fabs(c->model.band.ascending[k] - dc_band_centre(&c->model.band)) <
        fabs(c->model.band.ascending[best] - dc_band_centre(&c->model.band)))
      best = k;
  return best;
}

static void remark_on_count(const dc_simulation *sim, int count) {
  const dc_case *c = &sim->c;
  const dc_eigen_mesh *mesh = &sim->eigen.bare;
  if (count >= c->modes.count || (count > 0 && !c->modes.place)) return;
  const char *advice = "No other mode travels between these walls";
  if (mesh->has_pml || c->modes.bend > 0)
    advice = "To look for leaky ones elsewhere, give their index as 'modes.near'";
  else if (dc_has_open_sides(&mesh->mesh.domain))
    advice = "No other is guided. For those of a metal box, name its walls under 'boundaries'; for "
             "leaky ones, make them 'pml'";
  dc_notice(&sim->log, "%s: found %d of the %d modes that were asked for. %s",
            c->modes.place ? c->modes.place : c->model.source, count, c->modes.count, advice);
}

static bool solve(dc_simulation *sim, const void *context, dc_error *error) {
  (void)context;
  const dc_case *c = &sim->c;
  dc_eigen_findings *f = &sim->eigen.found;
  dc_enclosure enclosure = dc_enclosure_of(sim);
  f->kind = DC_GUIDED_MODES;
  f->guide = (dc_waveguide_request){.count = c->modes.count,
                                    .near = c->modes.near,
                                    .leaks = sim->eigen.bare.has_pml,
                                    .frequency_count = c->model.band.count,
                                    .centre = nearest_to_centre(c),
                                    .frequencies = c->model.band.ascending,
                                    .progress = {sim->options.progress, sim->options.user}};
  if (!dc_solve_waveguide(&enclosure, &f->guide, &f->pool, &f->guided, error)) return false;
  remark_on_count(sim, f->guided.count);
  dc_form form = dc_last_form(sim);
  const dc_mirrors *mirrors = &sim->eigen.bare.mirrors;
  bool ok = dc_begin_showing(&f->shown, &form, mirrors, f->guided.count, &f->pool, error);
  for (int k = 0; ok && k < f->guided.count; k++)
    ok = dc_show_mode(&f->shown, 1 / sqrt(dc_image_count(mirrors)), f->guided.fields[k], &f->pool,
                      error);
  return ok;
}

static bool write_files(dc_simulation *sim, const void *context, dc_error *error) {
  (void)context;
  dc_eigen_findings *f = &sim->eigen.found;
  const char **captions = DC_NEW(&f->pool, const char *, f->guided.count);
  for (int k = 0; captions && k < f->guided.count; k++)
    captions[k] = dc_pool_print(&f->pool, "index %.8g at the wavelength %.6g",
                                f->guided.index[k * f->guide.frequency_count + f->guide.centre],
                                1 / f->guide.frequencies[f->guide.centre]);
  return dc_write_dispersion(&sim->eigen.problem, &f->guided, &sim->folder, error) &&
         dc_write_shown_modes(sim, captions, true, error);
}

bool dc_modes_job(dc_simulation *sim, const char *folder, dc_error *error) {
  const dc_case *c = &sim->c;
  if (c->model.z.place)
    return dc_refuse(error,
                     "%s: modes is for a guide's cross-section, and this box is 3D: draw that in a "
                     "flat box. For the modes of a cavity, use eigs",
                     c->model.z.place);
  if (!c->model.physics->all_components)
    return dc_refuse(error,
                     "%s: the modes of a cross-section have all six components: write 'physics: "
                     "maxwell'. For those of a cavity, use eigs",
                     c->model.source);
  if (c->model.revolve.place)
    return dc_refuse(error,
                     "%s: modes is for a guide: use eigs for the resonances of this body, or "
                     "replace this key with 'modes: {bend: RADIUS}'",
                     c->model.revolve.place);
  if (!c->model.band.place)
    return dc_refuse(error, "%s: modes needs a band: add 'wavelengths' or 'frequencies'",
                     c->model.source);
  if (c->model.bloch.place)
    return dc_refuse(error, "%s: modes takes periodic walls only without a phase: remove this key",
                     c->model.bloch.place);
  if (c->model.degree == 0)
    return dc_refuse(error, "%s: modes needs a degree of at least 1", c->model.source);
  return dc_do_eigen_job(sim, &(dc_eigen_job){"modes", "modes.json", solve, write_files, NULL},
                         folder, error);
}
