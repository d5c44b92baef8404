#include "line_memory.h"

#include <math.h>

// A resonator may send a wave through the material so many times.
#define MOST_PASSES 100

// A line's ringing adds to a frequency until it has faded, or fallen out of step.
static double memory_of(const dc_problem *problem, dc_pole line, double base, double crossing) {
  double longest = 0;
  const dc_demands *asked = &problem->demands;
  for (const double *f = asked->frequencies; f < asked->frequencies + asked->frequency_count; f++) {
    double distance = hypot(line.damping / 2, *f - line.frequency),
           change = line.strength * line.frequency / (2 * distance * base),
           phase = M_PI * *f * crossing * change;
    if (distance > 0 && MOST_PASSES * phase > problem->time.tolerance)
      longest = fmax(longest, 1 / (2 * M_PI * distance));
  }
  return longest;
}

double dc_line_memory(const dc_problem *problem, const dc_domain *domain, double crossing) {
  double longest = 0;
  for (int32_t k = 0, last = 0; k < domain->inner_count; k++) {
    const dc_triangle *t = &domain->triangles[k];
    if (!t->medium || t->medium == last) continue;
    last = t->medium;
    for (dc_field field = DC_SCALAR; field <= DC_VECTOR; field++) {
      const dc_dispersion *d = &dc_medium_of(domain, t)->dispersion[field];
      for (int p = 0; p < d->pole_count && d->poles[p].kind == DC_LORENTZ; p++)
        longest =
            fmax(longest, memory_of(problem, d->poles[p], dc_base_weight(t, field), crossing));
    }
  }
  return longest;
}
