#include "response.h"

#include "axis.h"
#include "bloch.h"
#include "constraints.h"

#include <string.h>

static void add_side(const dc_domain *domain, const dc_triangle *t, int side, dc_response *r) {
  const dc_wall *surface = dc_surface_of(domain, t, side);
  if (!surface) {
    if (t->across[side] <= DC_FIRST_IMPEDANCE) r->lossy[DC_VECTOR] = r->nodal[DC_VECTOR] = true;
    return;
  }
  r->surfaces = (int16_t)(r->surfaces | 1 << side);
  if (surface->channel_count > r->channels) r->channels = (int16_t)surface->channel_count;
  for (int k = 0; k < surface->channel_count; k++) {
    int count = surface->channels[k].dispersion.pole_count;
    if (count > r->channel_poles[k]) r->channel_poles[k] = (int16_t)count;
  }
}

dc_response dc_response_of(const dc_domain *domain, int32_t triangle) {
  const dc_triangle *t = &domain->triangles[triangle];
  const dc_medium *medium = dc_medium_of(domain, t);
  dc_response r = {.has_phases = dc_has_phases(domain, triangle)};
  for (int field = 0; medium && field < 2; field++) {
    const dc_dispersion *d = &medium->dispersion[field];
    r.lossy[field] = dc_is_dispersive(domain, t, (dc_field)field);
    r.nodal[field] = (int16_t)(r.lossy[field] &&
                               (t->grading || (field == DC_VECTOR &&
                                               (dc_is_anisotropic(domain, t) || dc_has_sheet(t)))));
    r.poles[field] = (int16_t)d->pole_count;
    while (r.resonant[field] < d->pole_count && d->poles[r.resonant[field]].kind == DC_LORENTZ)
      r.resonant[field]++;
  }
  for (int side = 0; side < 3; side++)
    add_side(domain, t, side, &r);
  if (domain->layers) {
    r.lossy_stack = t->has_lossy_stack ? t->stack + 1 : 0;
    return r;
  }
  r.in_layer = (int16_t)(t->zone == DC_ABSORBING &&
                         (r.lossy[DC_SCALAR] || r.lossy[DC_VECTOR] || t->grading || t->revolved ||
                          r.surfaces || dc_has_sheet(t)));
  if (!t->revolved) return r;
  r.axis_corners = (int16_t)dc_constrained_corners(domain, triangle);
  r.swirls = (int16_t)(domain->axis.m != 0);
  r.stretched = (int16_t)(dc_outer_mean_sigma(domain, triangle) > 0);
  return r;
}

bool dc_same_response(const dc_response *a, const dc_response *b) {
  return !memcmp(a, b, sizeof *a);
}

bool dc_responds(const dc_response *response) {
  return !dc_same_response(response, &(dc_response){0});
}
