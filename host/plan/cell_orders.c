#include "cell_orders.h"

#include "case/fit.h"

#include <math.h>

// The wave number along z, over the whole one, at 0.08% from the frequency that grazes.
#define LEAST_COSINE 0.04

static double steepness(const double period[2]) {
  return fabs(period[1]) / hypot(period[0], period[1]);
}

dc_cell_lattice dc_lattice_of(const dc_mesh *mesh) {
  dc_cell_lattice l = {0};
  if (mesh->period_count < 2) return l;
  int first = steepness(mesh->periods[1]) < steepness(mesh->periods[0]);
  for (int k = 0; k < 2; k++) {
    const double *period = mesh->periods[k ? 1 - first : first];
    for (int d = 0; d < 2; d++)
      l.periods[k][d] = copysign(1, period[k]) * period[d] + 0.0;
  }
  double area = l.periods[0][0] * l.periods[1][1] - l.periods[0][1] * l.periods[1][0];
  for (int k = 0; k < 2; k++)
    for (int d = 0; d < 2; d++)
      l.reciprocal[k][d] = (k == d ? 2 : -2) * M_PI * l.periods[1 - k][1 - d] / area;
  l.area = fabs(area);
  return l;
}

void dc_order_vector(const dc_cell_lattice *l, const double along[2], const int order[2],
                     double vector[2]) {
  for (int d = 0; d < 2; d++)
    vector[d] = along[d] + order[0] * l->reciprocal[0][d] + order[1] * l->reciprocal[1][d];
}

dc_order_box dc_orders_within(const dc_cell_lattice *l, const double along[2], double reach) {
  const double most = 1e4; // No mesh could hold more, and their count must fit an int.
  dc_order_box box;
  for (int k = 0; k < 2; k++) {
    const double *period = l->periods[k];
    double middle = -(along[0] * period[0] + along[1] * period[1]) / (2 * M_PI),
           half = fmin(most, reach * hypot(period[0], period[1]) / (2 * M_PI));
    middle = fmax(-most, fmin(middle, most));
    box.low[k] = (int)floor(middle - half);
    box.sizes[k] = (int)ceil(middle + half) - box.low[k] + 1;
  }
  return box;
}

const dc_filling *dc_plain_filling(const dc_domain *domain, int layer) {
  const dc_filling *first = dc_filling_of(domain->layers, domain->triangles->stack, layer);
  for (const dc_triangle *t = domain->triangles; t < domain->triangles + domain->count; t++) {
    const dc_filling *own = dc_filling_of(domain->layers, t->stack, layer);
    if (own->is_block || own->material != first->material) return NULL;
  }
  bool is_isotropic =
      first->shape.xx == 1 && first->shape.yy == 1 && first->shape.xy == 0 && first->axial == 1;
  return is_isotropic && !first->varies ? first : NULL;
}

double complex dc_filling_weight(const dc_filling *filling, dc_field field, double frequency) {
  return filling->weights[field] + dc_dispersive_part(&filling->dispersion[field], frequency);
}

double complex dc_squared_number_in(const dc_filling *filling, double frequency) {
  return pow(2 * M_PI * frequency, 2) * dc_filling_weight(filling, DC_SCALAR, frequency) *
         dc_filling_weight(filling, DC_VECTOR, frequency);
}

static double least_decay_at(const dc_cell_lattice *l, const double along[2], double complex square,
                             double stretch) {
  dc_order_box box = dc_orders_within(l, along, sqrt(fmax(0, creal(square))));
  double least = INFINITY;
  for (int k = 0; k < dc_order_count(box); k++) {
    int order[2];
    double q[2];
    dc_nth_order(box, k, order);
    dc_order_vector(l, along, order, q);
    double complex across = csqrt(square - q[0] * q[0] - q[1] * q[1]);
    least = fmin(least, fabs(cimag(across)) + stretch * creal(across));
  }
  return fmax(least, LEAST_COSINE * stretch * sqrt(cabs(square)));
}

// Where several materials meet the face, each is taken as if it filled it.
double dc_least_order_decay(const dc_model *model, const dc_mesh *mesh, int end, double sigma) {
  const dc_layers *layers = mesh->domain.layers;
  const dc_filling *entry = dc_filling_of(layers, mesh->domain.triangles->stack,
                                          model->demands.entry_face % 2 * (layers->count - 1));
  dc_cell_lattice lattice = dc_lattice_of(mesh);
  double least = INFINITY, tilt = model->demands.tilt;
  for (int stack = 0; stack < layers->stack_count; stack++) {
    const dc_filling *own = dc_filling_of(layers, stack, end * (layers->count - 1));
    for (int k = 0; k < model->band.count && !own->is_block; k++) {
      double f = model->band.ascending[k];
      const double tilted[2] = {tilt * creal(csqrt(dc_squared_number_in(entry, f))), 0};
      least = fmin(least, least_decay_at(&lattice, tilt != 0 ? tilted : mesh->domain.bloch,
                                         dc_squared_number_in(own, f), sigma / (2 * M_PI * f)));
    }
  }
  return tilt != 0 ? DC_TILT_MARGIN * least : least;
}
