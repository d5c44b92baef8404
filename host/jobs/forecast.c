#include "forecast.h"

#include "engine/guess.h"
#include "prisms/layers.h"

#include <math.h>
#include <string.h>

// The updates of all the job's runs. One in the PML counts twice.
static double weighted_updates(const dc_simulation *sim) {
  const dc_problem part = dc_solved_part(&sim->problem);
  const dc_domain *domain = &part.mesh.domain;
  if (!domain->layers || !domain->triangles || sim->timing.steps == 0) return 0;
  double sweeps = 0, steps = (double)sim->timing.steps;
  for (int32_t k = 0; k < domain->count; k++)
    sweeps += (k < domain->inner_count ? 1.0 : 2.0) * (1 << dc_level_of(domain, k)) / domain->count;
  if (sim->c.time.open_ended) // It takes about as long again to see that the light has left.
    steps = (dc_guess_duration(&part) + dc_guess_dwell(&part)) / sim->timing.dt;
  return dc_guess_runs(&part) * steps * sweeps * dc_dofs(&part) * part.parts;
}

double dc_forecast_seconds(const dc_simulation *sim) {
  const double rate = 8e7; // of one lane of a core; see perf/solids.py
  const dc_hardware *h = &sim->hardware;
  if (strcmp(h->name, "cpu") != 0) return 0;
  int lanes = h->type->lanes(sim->c.model.degree, true, h->precision);
  return weighted_updates(sim) / (rate * pow(lanes, 0.9) * h->threads * sim->team.place.size);
}

static int content_at(const dc_domain *domain, int32_t triangle, double z) {
  dc_height_place place = dc_place_height(domain->layers, z);
  const dc_filling *f =
      dc_filling_of(domain->layers, domain->triangles[triangle].stack, place.layers[0]);
  return f->is_block ? -1 : f->material;
}

// Whether the middle of each prism has the material of its image. That is enough for a hint.
static bool looks_mirrored(const dc_locator *locator, int axis) {
  const dc_domain *domain = locator->domain;
  const dc_layers *layers = domain->layers;
  dc_box box = dc_inner_box(domain);
  const double sums[3] = {box.low[0] + box.high[0], box.low[1] + box.high[1],
                          dc_inner_height(layers, 0) + dc_inner_height(layers, 1)};
  for (int32_t t = 0; t < domain->inner_count; t++) {
    dc_frame middle = dc_triangle_frame(domain, t, 1.0 / 3, 1.0 / 3);
    dc_hit image;
    if (axis < 2) middle.x[axis] = sums[axis] - middle.x[axis];
    if (!dc_locate(locator, middle.x, &image, 1)) return false;
    for (int layer = layers->inner[0]; layer < layers->inner[1]; layer++) {
      double z = (layers->heights[layer] + layers->heights[layer + 1]) / 2;
      if (content_at(domain, t, z) !=
          content_at(domain, image.cell / 3, axis < 2 ? z : sums[2] - z))
        return false;
    }
  }
  return true;
}

static void name_mirrors(const dc_simulation *sim) {
  dc_pool pool = {0};
  dc_locator locator;
  dc_error ignored;
  char axes[8] = "", *end = axes;
  bool ok = dc_locator_build(&sim->problem.mesh.domain, &pool, &locator, &ignored);
  for (int axis = 0; ok && axis < 3; axis++) {
    if (sim->problem.mirrors.walls[axis] || !looks_mirrored(&locator, axis)) continue;
    if (end > axes) end = stpcpy(end, ", ");
    *end++ = dc_axis_name(axis);
  }
  dc_pool_free(&pool);
  if (end > axes)
    dc_notice(&sim->log,
              "the device is its own image across %s. If what drives it is so too, each such "
              "mirror under 'symmetry' halves the time and the memory",
              axes);
}

void dc_announce_cost(const dc_simulation *sim) {
  const double long_run = 3e10; // a minute of one core
  if (!dc_is_root(&sim->team) || weighted_updates(sim) < long_run) return;
  double seconds = dc_forecast_seconds(sim);
  if (seconds > 0)
    dc_notice(&sim->log, "this run needs %.2g GB of memory and about %.2g minutes%s",
              sim->memory / 1e9, seconds / 60,
              sim->c.time.open_ended ? ", or longer if the device resonates" : "");
  name_mirrors(sim);
  if (sim->hardware.precision == DC_DOUBLE && sim->problem.accuracy >= 1e-4)
    dc_notice(&sim->log, "'precision: single' would take about half of the time and the memory");
}
