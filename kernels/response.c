#include "response.h"

#include "bloch.h"

#include <string.h>

dc_response dc_response_of(const dc_domain *domain, int32_t triangle) {
  const dc_triangle *t = &domain->triangles[triangle];
  const dc_substance *substance = dc_substance_of(domain, t);
  bool walled = dc_has_impedance(t);
  dc_response r = {.twisted = dc_is_twisted(domain, triangle)};
  for (int field = 0; substance && field < 2; field++) {
    const dc_dispersion *d = &substance->dispersion[field];
    r.lossy[field] = dc_is_dispersive(domain, t, (dc_field)field);
    r.nodal[field] =
        (int16_t)(r.lossy[field] &&
                  (t->grading || (field == DC_VECTOR && dc_is_anisotropic(domain, t))));
    r.poles[field] = (int16_t)d->pole_count;
    while (r.resonant[field] < d->pole_count && d->poles[r.resonant[field]].kind == DC_LORENTZ)
      r.resonant[field]++;
  }
  if (walled) r.lossy[DC_VECTOR] = r.nodal[DC_VECTOR] = true;
  r.in_layer = (int16_t)(t->medium == DC_ABSORBING &&
                         (r.lossy[DC_SCALAR] || r.lossy[DC_VECTOR] || t->grading));
  return r;
}

bool dc_same_response(const dc_response *a, const dc_response *b) {
  return !memcmp(a, b, sizeof *a);
}

bool dc_responds(const dc_response *response) {
  return !dc_same_response(response, &(dc_response){0});
}
