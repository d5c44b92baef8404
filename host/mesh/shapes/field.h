// The size of the triangles everywhere: less near features, from which it grows with the distance.
#ifndef DC_MESH_FIELD_H
#define DC_MESH_FIELD_H

#include "drawing.h"

// The features are segments, each with its size. There the size is at most `bound`.
static inline double dc_size_near(const dc_segment_tree *features, const double x[2],
                                  double bound) {
  const double growth = 0.6;
  dc_segment_query query = {.point = {x[0], x[1]}, .weight = 1, .slope = growth};
  return dc_least_over_segments(features, &query, bound);
}

// What the regions on both sides of a curve ask of the edges along it.
typedef struct {
  double size, most_turn, wave_number;
} dc_demand;

static inline dc_demand dc_demand_between(const dc_drawing *drawing, const int32_t regions[2]) {
  dc_demand demand = {drawing->extent, M_PI / 3, 0};
  bool is_surface = regions[0] != regions[1] && regions[0] >= 0 && regions[1] >= 0;
  for (int k = 0; k < 2; k++) {
    if (!dc_is_meshed(drawing, regions[k])) continue;
    const dc_region *region = &drawing->regions[regions[k]];
    demand.size = fmin(demand.size, is_surface ? region->surface_size : region->size);
    demand.most_turn = fmin(demand.most_turn, region->most_turn);
    demand.wave_number = fmax(demand.wave_number, region->wave_number);
  }
  return demand;
}

#endif
