#include "domain.h"

#include "layout.h"

#include <math.h>
#include <stdlib.h>

double dc_pace_weight(dc_pace pace, int s) {
  double weight = pace.first;
  while (s-- > 0)
    weight *= pace.ratio;
  return weight;
}

double dc_pace_sum(dc_pace pace) {
  double sum = 0;
  for (int s = 0; s < pace.level; s++)
    sum += dc_pace_weight(pace, s);
  return sum;
}

// A patch may have cut a sheet's other triangle away.
const dc_wall *dc_surface_of(const dc_domain *domain, const dc_triangle *t, int k) {
  if (t->across[k] >= 0) return t->sheet[k] ? &domain->walls[t->sheet[k] - 1] : NULL;
  if (t->across[k] > DC_FIRST_IMPEDANCE) return NULL;
  const dc_wall *wall = &domain->walls[DC_FIRST_IMPEDANCE - t->across[k]];
  return wall->channel_count ? wall : NULL;
}

bool dc_is_sheet(const dc_domain *domain, int32_t side) {
  const dc_triangle *t = &domain->triangles[side / 3];
  int32_t other = t->across[side % 3];
  return other >= 0 && (t->sheet[side % 3] || domain->triangles[other / 3].sheet[other % 3]);
}

bool dc_is_dispersive(const dc_domain *domain, const dc_triangle *t, dc_field field) {
  const dc_medium *s = dc_medium_of(domain, t);
  return s && (s->dispersion[field].conductivity > 0 || s->dispersion[field].pole_count);
}

bool dc_is_anisotropic(const dc_domain *domain, const dc_triangle *t) {
  const dc_medium *s = dc_medium_of(domain, t);
  return s && (s->shape.xx != s->shape.yy || s->shape.xy != 0);
}

int32_t dc_first_lossy(const dc_domain *domain) {
  for (int32_t k = 0; (domain->media || domain->walls || domain->layers) && k < domain->count;
       k++) {
    const dc_triangle *t = &domain->triangles[k];
    if (t->has_lossy_stack || dc_has_impedance(t) || dc_has_sheet(t) ||
        dc_is_dispersive(domain, t, DC_SCALAR) || dc_is_dispersive(domain, t, DC_VECTOR))
      return k;
  }
  return -1;
}

double dc_wave_speed(const dc_triangle *t) {
  return 1 / sqrt(t->scalar_weight * t->vector_weight);
}

double dc_side_length(const dc_triangle *t, int k) {
  const double *from = t->corner[k], *to = t->corner[dc_next(k)];
  return sqrt((to[0] - from[0]) * (to[0] - from[0]) + (to[1] - from[1]) * (to[1] - from[1]));
}

static void set_jacobian(dc_frame *f) {
  f->jacobian = f->tangent[0][0] * f->tangent[1][1] - f->tangent[0][1] * f->tangent[1][0];
}

// The Lagrange basis on a triangle's lattice is a product of one factor for each barycentric
// coordinate: value[k] = Π_(m<k) (order λ - m) / (m + 1).
static void lattice_factors(int order, double lambda, double *value, double *slope) {
  value[0] = 1;
  slope[0] = 0;
  for (int k = 0; k < order; k++) {
    double factor = (order * lambda - k) / (k + 1);
    value[k + 1] = value[k] * factor;
    slope[k + 1] = slope[k] * factor + value[k] * order / (k + 1);
  }
}

static void add_bend(const dc_bend *bend, double r, double s, dc_frame *frame) {
  double value[3][DC_MAX_ORDER + 1] = {{0}}, slope[3][DC_MAX_ORDER + 1] = {{0}};
  lattice_factors(bend->order, r, value[0], slope[0]);
  lattice_factors(bend->order, s, value[1], slope[1]);
  lattice_factors(bend->order, 1 - r - s, value[2], slope[2]);
  for (int j = 0, node = 0; j <= bend->order; j++)
    for (int i = 0; i + j <= bend->order; i++, node++) {
      int k = bend->order - i - j;
      double both = value[0][i] * value[1][j], rest = both * slope[2][k];
      for (int d = 0; d < 2; d++) {
        double shift = bend->shift[node][d];
        frame->x[d] += shift * both * value[2][k];
        frame->tangent[0][d] += shift * (slope[0][i] * value[1][j] * value[2][k] - rest);
        frame->tangent[1][d] += shift * (value[0][i] * slope[1][j] * value[2][k] - rest);
      }
    }
}

dc_frame dc_triangle_frame(const dc_domain *domain, int32_t triangle, double r, double s) {
  const dc_triangle *t = &domain->triangles[triangle];
  dc_frame frame;
  for (int d = 0; d < 2; d++) {
    frame.tangent[0][d] = t->corner[1][d] - t->corner[0][d];
    frame.tangent[1][d] = t->corner[2][d] - t->corner[0][d];
    frame.x[d] = t->corner[0][d] + (r * frame.tangent[0][d] + s * frame.tangent[1][d]);
  }
  if (t->bend >= 0) add_bend(&domain->bends[t->bend], r, s, &frame);
  set_jacobian(&frame);
  return frame;
}

dc_frame dc_cell_frame(const dc_domain *domain, int32_t cell, double xi, double eta) {
  // Barycentric coordinates, and their derivatives by ξ and η.
  int own = cell % 3, next = dc_next(own), previous = dc_previous(own);
  double lambda[3], slope[2][3];
  lambda[next] = xi * (0.5 - eta / 6);
  lambda[previous] = eta * (0.5 - xi / 6);
  lambda[own] = 1 - lambda[next] - lambda[previous];
  slope[0][next] = 0.5 - eta / 6;
  slope[0][previous] = -eta / 6;
  slope[0][own] = eta / 3 - 0.5;
  slope[1][next] = -xi / 6;
  slope[1][previous] = 0.5 - xi / 6;
  slope[1][own] = xi / 3 - 0.5;

  dc_frame outer = dc_triangle_frame(domain, cell / 3, lambda[1], lambda[2]), frame = outer;
  for (int c = 0; c < 2; c++)
    for (int d = 0; d < 2; d++)
      frame.tangent[c][d] = outer.tangent[0][d] * slope[c][1] + outer.tangent[1][d] * slope[c][2];
  set_jacobian(&frame);
  return frame;
}

int32_t dc_cell_across(const dc_domain *domain, int32_t cell, int component) {
  int k = cell % 3;
  int32_t side = domain->triangles[cell / 3].across[component ? dc_previous(k) : k];
  return side < 0 || component ? side : side - side % 3 + dc_next(side % 3);
}

void dc_frame_push(const dc_frame *frame, const double covariant[2], double cartesian[2]) {
  const double *p = frame->tangent[0], *q = frame->tangent[1];
  cartesian[0] = (q[1] * covariant[0] - p[1] * covariant[1]) / frame->jacobian;
  cartesian[1] = (p[0] * covariant[1] - q[0] * covariant[0]) / frame->jacobian;
}

int32_t dc_first_of_fan(const dc_domain *domain, int32_t start) {
  int32_t lowest = start;
  for (int32_t cell = start;;) {
    int32_t before = dc_cell_across(domain, cell, 0);
    if (before < 0) return cell;
    if (before == start) return lowest;
    cell = before;
    lowest = cell < lowest ? cell : lowest;
  }
}

double dc_least_eigenvalue(dc_symmetric m) {
  return (m.xx * m.yy - m.xy * m.xy) / ((m.xx + m.yy) / 2 + hypot((m.xx - m.yy) / 2, m.xy));
}

dc_symmetric dc_symmetric_inverse(dc_symmetric m) {
  double scale = 1 / (m.xx * m.yy - m.xy * m.xy);
  return (dc_symmetric){scale * m.yy, -scale * m.xy, scale * m.xx};
}

bool dc_domain_is_valid(const dc_domain *domain) {
  for (int32_t side = 0; side < 3 * domain->count; side++) {
    const dc_triangle *t = &domain->triangles[side / 3];
    int32_t other = t->across[side % 3];
    if ((other < DC_PINNED_WALL && other > DC_FIRST_IMPEDANCE) || other >= 3 * domain->count)
      return false;
    if (other >= 0 && domain->triangles[other / 3].across[other % 3] != side) return false;
    if (other >= 0 && abs(dc_level_of(domain, side / 3) - dc_level_of(domain, other / 3)) > 1)
      return false;
    if (!(dc_cell_frame(domain, side, 0, 0).jacobian > 0)) return false;
    if (!(t->scalar_weight > 0 && t->vector_weight > 0)) return false;
  }
  return true;
}
