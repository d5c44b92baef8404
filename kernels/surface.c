#include "surface.h"

#include "axis.h"

#include <math.h>

static const dc_wall *surface_at(const dc_domain *domain, int32_t cell, int component) {
  return dc_surface_of(domain, &domain->triangles[cell / 3], dc_edge_of(component, cell % 3));
}

static dc_frame frame_at(const dc_domain *domain, const dc_basis *basis, dc_edge_node node) {
  double y = basis->dual.x[node.along];
  return dc_cell_frame(domain, node.cell, node.component ? 0 : y, node.component ? y : 0);
}

static double speed_along(const dc_domain *domain, const dc_basis *basis, dc_edge_node node) {
  dc_frame f = frame_at(domain, basis, node);
  return hypot(f.tangent[node.component][0], f.tangent[node.component][1]);
}

// Of the vector's weight, in the middle of a sheet.
static double axis_factor_at(const dc_domain *domain, const dc_basis *basis, dc_edge_node node,
                             double dt) {
  if (!domain->axis.exists) return 1;
  int32_t other = dc_cell_across(domain, node.cell, node.component);
  double y = frame_at(domain, basis, node).x[1];
  if (other >= 0)
    y = (y + frame_at(domain, basis, (dc_edge_node){other, 1 - node.component, node.along}).x[1]) /
        2;
  return dc_axis_factor(domain, node.cell / 3, DC_VECTOR, y, dt);
}

// A surface in the PML lies along an axis. The PML multiplies a weight along x by κ; see
// step/absorb.h.
static void stretch_channel(const dc_triangle *t, int axis, double dt, dc_node_channel *c) {
  double own = t->sigma[axis] * dt / 2, other = t->sigma[1 - axis] * dt / 2;
  c->scale *= (1 + other) / (1 + own);
  c->keep = (1 - own) / (1 + own);
  c->feed = c->keep - (1 - other) / (1 + other);
}

dc_node_channel dc_channel_at(const dc_domain *domain, const dc_basis *basis, dc_edge_node node,
                              dc_surface_channel channel, double dt) {
  const dc_surface_weight *weight =
      &surface_at(domain, node.cell, node.component)->channels[channel];
  int c = node.component;
  int32_t other = dc_cell_across(domain, node.cell, c);
  double speed = speed_along(domain, basis, node), z = basis->dual.w[node.along];
  if (other >= 0) // The middle of a curved film is as long as the mean of its faces.
    speed = (speed + speed_along(domain, basis, (dc_edge_node){other, 1 - c, node.along})) / 2;
  dc_node_channel result = {.scale = z / speed * axis_factor_at(domain, basis, node, dt)};
  if (channel == DC_NORMAL) {
    dc_symmetric M = dc_symmetric_inverse(dc_vector_inverse_mass(
        domain, basis, node.cell, c ? 0 : node.along, c ? node.along : 0, 0));
    result.sum[c] = result.sum[2] = M.xy;
    result.sum[1 - c] = c ? M.xx : M.yy;
    result.scale /= pow(z * basis->dual.w[0] * axis_factor_at(domain, basis, node, 0), 2);
  } else {
    result.sum[c] = channel == DC_TANGENT;
    result.sum[2] = channel == DC_TANGENT ? 0.5 : 1;
  }
  dc_frame f = frame_at(domain, basis, node);
  int along_y = fabs(f.tangent[c][1]) > fabs(f.tangent[c][0]);
  stretch_channel(&domain->triangles[node.cell / 3], along_y != (channel == DC_NORMAL), dt,
                  &result);
  result.weight = (channel == DC_NORMAL ? 0 : weight->base) +
                  dc_sum_sections(&weight->dispersion, dc_surface_rule(domain, dt)).beta;
  return result;
}

void dc_channel_factors(dc_node_channel channel, int component, double factors[3]) {
  factors[component] = channel.sum[2];
  factors[1 - component] = channel.sum[1 - component];
  factors[2] = channel.sum[component] - channel.sum[2];
}

dc_condensed_node dc_condense(const dc_domain *domain, const dc_basis *basis, dc_edge_node node,
                              double dt) {
  // A sheet without any mass would show a singular one, as it does in the search for dt_max.
  const double least_share = 1e-9;
  const dc_wall *surface = surface_at(domain, node.cell, node.component);
  int c = node.component;
  dc_symmetric M = dc_symmetric_inverse(dc_shown_inverse_mass(
      domain, basis, node.cell, c ? 0 : node.along, c ? node.along : 0, dt, c));
  double mass[3][3] = {{M.xx, M.xy}, {M.xy, M.yy}};
  mass[0][2] = mass[0][c];
  mass[1][2] = mass[1][c];
  mass[2][2] = mass[c][c];
  double added = 0;
  for (int channel = 0; channel < surface->channel_count; channel++) {
    dc_node_channel own = dc_channel_at(domain, basis, node, (dc_surface_channel)channel, dt);
    if (channel != DC_NORMAL) added += own.scale * own.weight;
    for (int k = 0; k < 9; k++)
      mass[k / 3][k % 3] += own.scale * own.weight * own.sum[k / 3] * own.sum[k % 3];
  }
  dc_condensed_node result = {.own_mass = M};
  bool is_held = dc_is_axis_node(domain, basis, node.cell, c ? 0 : node.along, c ? node.along : 0);
  if (surface->channel_count > DC_JUMP && !is_held) {
    if (added < least_share * mass[2][2]) mass[2][2] *= 1 + least_share;
    result.yield = 1 / mass[2][2];
  }
  for (int k = 0; k < 2; k++)
    result.R[k] = mass[k][2] * result.yield;
  result.inverse_mass = dc_symmetric_inverse((dc_symmetric){mass[0][0] - result.R[0] * mass[0][2],
                                                            mass[0][1] - result.R[0] * mass[1][2],
                                                            mass[1][1] - result.R[1] * mass[1][2]});
  return result;
}

dc_symmetric dc_shown_inverse_mass(const dc_domain *domain, const dc_basis *basis, int32_t cell,
                                   int a, int b, double dt, int count) {
  for (int c = count - 1; c >= 0; c--)
    if ((c ? a : b) == 0 && surface_at(domain, cell, c))
      return dc_condense(domain, basis, (dc_edge_node){cell, c, c ? b : a}, dt).inverse_mass;
  return dc_vector_inverse_mass(domain, basis, cell, a, b, dt);
}

// A weight W is the impedance -iωW.
void dc_wall_impedance(const dc_wall *wall, double frequency, double value[2]) {
  const dc_surface_weight *weight = &wall->channels[DC_TANGENT];
  double added[2];
  dc_dispersion_at(&weight->dispersion, frequency, added);
  value[0] = wall->impedance + 2 * M_PI * frequency * added[1];
  value[1] = -2 * M_PI * frequency * (weight->base + added[0]);
}

int32_t dc_first_surface(const dc_domain *domain) {
  for (int32_t side = 0; domain->walls && side < 3 * domain->count; side++)
    if (dc_surface_of(domain, &domain->triangles[side / 3], side % 3)) return side / 3;
  return -1;
}
