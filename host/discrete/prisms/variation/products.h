// What a slight change of a column does to the product of two fields with its masses.
#ifndef DC_PRISMS_VARIATION_PRODUCTS_H
#define DC_PRISMS_VARIATION_PRODUCTS_H

#include "discrete/prisms/evaluate.h"
#include "plan/changes.h"

enum { DC_MOST_ON_A_PLANE = 6 * DC_MAX_PRISM_CELL };

// A column before a change and after it.
typedef struct {
  const dc_basis *basis;
  dc_variation variation;
  dc_domain domains[2];
  dc_prism_node nodes[2][2][3 * DC_MAX_PRISM_CELL]; // [after][dual][cell][i][j]
} dc_changed_column;

// `layers` is null if they stay.
void dc_change_column(const dc_problem *problem, const dc_layers *layers, dc_variation variation,
                      dc_changed_column *column);

// Whether other layers, which may be null, give a field other weights on a plane of a column.
bool dc_layers_change_plane(const dc_problem *problem, const dc_layers *layers, int32_t triangle,
                            dc_field field, int plane);

// Two fields at one frequency, each laid out like the plane in a record.
typedef struct {
  dc_field field;
  int plane;
  double frequency;
  double complex values[2][DC_MOST_ON_A_PLANE];
} dc_plane_pair;

// aᵀ M b before the change for 0, and after it for 1. The fields keep their circulations and their
// fluxes, on which the curl acts without a metric.
double complex dc_plane_product(const dc_changed_column *column, int after,
                                const dc_plane_pair *pair);

#endif
