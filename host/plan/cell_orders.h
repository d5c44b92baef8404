// The plane waves above and below a cell in 3D whose four sides are periodic.
#ifndef DC_PLAN_CELL_ORDERS_H
#define DC_PLAN_CELL_ORDERS_H

#include "case/model.h"
#include "mesh/mesh.h"
#include "prisms/layers.h"

#include <complex.h>

// The first period is the one nearer to the x axis, and points to +x. The second points to +y.
typedef struct {
  double periods[2][2], reciprocal[2][2];
  double area; // All is 0 unless the mesh has two periods.
} dc_cell_lattice;

dc_cell_lattice dc_lattice_of(const dc_mesh *mesh);

// An order's wave vector in the plane is `along` and so many of each reciprocal vector.
void dc_order_vector(const dc_cell_lattice *lattice, const double along[2], const int order[2],
                     double vector[2]);

// A box of orders, which are numbered from 0.
typedef struct {
  int low[2], sizes[2];
} dc_order_box;

// It holds all whose wave vector in the plane is no longer than `reach`.
dc_order_box dc_orders_within(const dc_cell_lattice *lattice, const double along[2], double reach);

static inline int dc_order_count(dc_order_box box) {
  return box.sizes[0] * box.sizes[1];
}
static inline void dc_nth_order(dc_order_box box, int index, int order[2]) {
  order[0] = box.low[0] + index / box.sizes[1];
  order[1] = box.low[1] + index % box.sizes[1];
}

// What fills a whole layer, if that is one constant and isotropic material; or else null.
const dc_filling *dc_plain_filling(const dc_domain *domain, int layer);

double complex dc_filling_weight(const dc_filling *filling, dc_field field, double frequency);
double complex dc_squared_number_in(const dc_filling *filling, double frequency);

// The least rate at which an order of the band fades with the depth in a PML of the mean rate
// `sigma`, at the floor or the ceiling. The PML's layers have not been added yet.
double dc_least_order_decay(const dc_model *model, const dc_mesh *mesh, int end, double sigma);

#endif
