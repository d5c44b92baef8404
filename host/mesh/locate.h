// Where things are: triangles along a Hilbert curve, and the micro-cells that hold a point.
#ifndef DC_LOCATE_H
#define DC_LOCATE_H

#include "domain.h"
#include "pool.h"

typedef struct {
  double low[2], high[2];
} dc_box;

// Holds the triangle, and for a curved one a little more.
dc_box dc_triangle_box(const dc_domain *domain, int32_t triangle);

// Around the user's triangles; curved sides are sampled.
dc_box dc_inner_box(const dc_domain *domain);

// Sorts triangles along a Hilbert curve through their centroids.
bool dc_hilbert_sort(const dc_domain *domain, int32_t *triangles, int32_t count, dc_error *error);

typedef struct {
  int32_t cell;
  double xi, eta;
  double share; // of the point, among all that hold it
  double z;     // where there are layers
} dc_hit;

// The point's barycentric coordinates. False if it is outside by more than round-off.
bool dc_barycentric(const dc_domain *domain, int32_t triangle, const double point[2],
                    double lambda[3]);

// The same point in micro-cell k, which holds it if lambda[k] is the largest.
dc_hit dc_cell_point(int32_t triangle, int k, const double lambda[3]);

// A point of one of an edge's two half-edges, from each side that it has; each side gets an equal
// share.
int dc_edge_point(const dc_domain *domain, int32_t side, int half, double along, dc_hit hits[2]);

// A tree of boxes over the triangles in Hilbert order.
typedef struct {
  const dc_domain *domain;
  int32_t *order;
  int32_t leaves; // a power of two
  dc_box *boxes;  // node k has the children 2k and 2k + 1
} dc_locator;

bool dc_locator_build(const dc_domain *domain, dc_pool *pool, dc_locator *locator, dc_error *error);

// Finds up to `capacity` micro-cells that hold the point, those of a triangle together. The
// triangles have equal shares, and so have the micro-cells within each.
int dc_locate(const dc_locator *locator, const double point[2], dc_hit *hits, int capacity);

enum { DC_MAX_HITS = 1024 };

#endif
