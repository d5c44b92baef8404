// What a constant of `gradients` does to the layers: it moves their heights, or changes what fills
// them.
#ifndef DC_PLAN_CHANGED_LAYERS_H
#define DC_PLAN_CHANGED_LAYERS_H

#include "case/nudge.h"
#include "prisms/layers.h"

// `model` is the one without the nudge. Gives null if the layers stay as they are.
bool dc_change_layers(const dc_layers *layers, const dc_model *model, const dc_nudge *nudge,
                      dc_pool *pool, const dc_layers **changed, dc_error *error);

#endif
