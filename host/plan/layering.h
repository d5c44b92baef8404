// The heights between the layers of a case in three dimensions, and which of them each shape spans.
#ifndef DC_PLAN_LAYERING_H
#define DC_PLAN_LAYERING_H

#include "case/model.h"
#include "prisms/layers.h"

typedef struct {
  int count; // of the layers
  double *heights;
  int (*spans)[2];  // [shape]: its lowest and its highest height. A sheet has only one.
  double tolerance; // by which a shape's height may have moved
} dc_layering;

bool dc_choose_layers(const dc_model *model, const dc_log *log, dc_pool *pool,
                      dc_layering *layering, dc_error *error);

// The thickest layer that holds a material's waves well enough. It needs a band.
double dc_layer_size_in(const dc_model *model, const dc_material *material);

#endif
