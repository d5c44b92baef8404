// Poles act once in a long step, so their current is blurred over the distance that a wave goes in
// that time. On a rod of radius a, whose poles add χ times the base to the scalar's weight, the
// widths were measured to be off by 0.4 χ (ω dt)² c dt / a.
#include "object_step.h"

#include "case/fit.h"

#include <math.h>

#define BLUR 0.4
#define SHARE 0.4 // of the accuracy

double dc_step_for_objects(const dc_problem *problem) {
  const dc_domain *domain = &problem->mesh.domain;
  double area = 0, outline = 0, contrast = 0, speed = 0;
  for (int32_t k = 0; problem->demands.launch == DC_WAVE_IN_OPEN_BOX && k < domain->inner_count;
       k++) {
    const dc_triangle *t = &domain->triangles[k];
    if (!dc_is_dispersive(domain, t, DC_SCALAR)) continue;
    area += dc_triangle_frame(domain, k, 1.0 / 3, 1.0 / 3).jacobian / 2;
    for (int side = 0; side < 3; side++)
      if (t->across[side] >= 0 && !dc_same_material(t, &domain->triangles[t->across[side] / 3]))
        outline += dc_side_length(t, side);
    speed = fmax(speed, dc_wave_speed(t));
    contrast =
        fmax(contrast, cabs(dc_dispersive_part(&dc_medium_of(domain, t)->dispersion[DC_SCALAR],
                                               dc_band_centre(&problem->band))) /
                           t->scalar_weight);
  }
  if (outline == 0) return INFINITY;
  double radius = 2 * area / outline, omega = 2 * M_PI * problem->band.high;
  contrast = fmin(contrast, pow(speed / (omega * radius), 2)); // beyond which it is opaque
  return cbrt(SHARE * problem->accuracy * radius / (BLUR * contrast * omega * omega * speed));
}
