#include "waves.h"

#include "orders.h"
#include "output/scene.h"
#include "plane_wave.h"
#include "shares.h"
#include "widths.h"

#include <math.h>

const void *dc_place_wave(dc_coupler *b, const dc_incidence *given) {
  dc_plane_wave *wave = DC_NEW(b->kept, dc_plane_wave, 1);
  if (!dc_pool_ok(b->kept, b->error)) return NULL;
  wave->given = given;
  return dc_place_plane_wave(b, wave) ? wave : NULL;
}

void dc_mark_wave(const void *placed, dc_scene *scene) {
  const dc_contour *contour = &((const dc_plane_wave *)placed)->contours[0];
  for (int32_t k = 0; k < contour->point_count; k++) {
    const dc_contour_point *p = &contour->points[k];
    if ((k + 1) % scene->problem->basis.n)
      dc_mark_stroke(scene, p[0].x, p[1].x, DC_SOURCE_MARK, NULL);
  }
}

bool dc_measure_wave(const void *placed, const dc_monitors *monitors, dc_pool *pool,
                     dc_scattered *result, dc_error *error) {
  const dc_plane_wave *wave = placed;
  const dc_problem *problem = monitors->problem;
  if (wave->given->periodic) {
    if (!dc_find_orders(wave, monitors, pool, result, error)) return false;
    return dc_find_shares(wave, monitors, result->spectra[0], result->spectra[1], error);
  }
  for (int f = 0; f < problem->band.count; f++) {
    double frequency = problem->band.ascending[f];
    result->incident[f] = dc_pulse_spectrum(problem->experiment.pulse, frequency) *
                          cexp(2 * M_PI * frequency * wave->origin * (double complex)I);
  }
  dc_widths widths = {result->spectra[0], result->spectra[1], result->far_field};
  return dc_find_widths(wave, monitors, widths, error);
}
