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

static double longest_of(const dc_problem *problem, const dc_dispersion *d, double base,
                         double crossing) {
  double longest = 0;
  for (int p = 0; p < d->pole_count && d->poles[p].kind == DC_LORENTZ; p++)
    longest = fmax(longest, memory_of(problem, d->poles[p], base, crossing));
  return longest;
}

double dc_line_memory(const dc_problem *problem, const dc_domain *domain, double crossing) {
  double longest = 0;
  for (int k = 0; domain->layers && k < 2 * domain->layers->filling_count; k++) {
    const dc_filling *f = &domain->layers->fillings[k / 2];
    longest =
        fmax(longest, longest_of(problem, &f->dispersion[k % 2], f->weights[k % 2], crossing));
  }
  for (int32_t k = 0, last = 0; k < domain->inner_count; k++) {
    const dc_triangle *t = &domain->triangles[k];
    if (!t->medium || t->medium == last) continue;
    last = t->medium;
    for (dc_field field = DC_SCALAR; field <= DC_VECTOR; field++)
      longest = fmax(longest, longest_of(problem, &dc_medium_of(domain, t)->dispersion[field],
                                         dc_base_weight(t, field), crossing));
  }
  return longest;
}
