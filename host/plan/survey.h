// What the makers of surfaces know about a case with a band.
#ifndef DC_PLAN_SURVEY_H
#define DC_PLAN_SURVEY_H

#include "case/model.h"
#include "materials.h"

typedef struct {
  const dc_model *model;
  dc_pool *pool;
  dc_range range;
  const dc_material *clear; // one in which waves travel, or null
  double index;             // the greatest wave number over ω, among all such materials
  double vector_weight;     // and their greatest weight of the vector
} dc_survey;

dc_survey dc_survey_of(const dc_model *model, dc_pool *pool);

// Whether a source fills the group of this material, which then has to stay in the mesh.
bool dc_holds_source(const dc_model *model, const dc_material *material);

// Fits and trims one channel of a surface. An error counts relative to the weight, and one in its
// imaginary part relative to that, unless it is below `slack`. Gives the miss of dc_fit.
typedef struct {
  double complex values[DC_FIT_POINTS];
  double least_base, slack;
} dc_channel_wish;
bool dc_fit_channel(const dc_survey *survey, const dc_channel_wish *wish, dc_surface_weight *weight,
                    double *miss, dc_error *error);

// The walls of a domain, as they grow.
typedef struct {
  int count;
  dc_wall *items;
} dc_walls;
bool dc_add_wall(dc_walls *walls, dc_wall wall, dc_pool *pool, dc_error *error);

#endif
