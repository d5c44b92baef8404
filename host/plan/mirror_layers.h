// The layers of a case with a mirror across z.
#ifndef DC_PLAN_MIRROR_LAYERS_H
#define DC_PLAN_MIRROR_LAYERS_H

#include "mirror.h"
#include "prisms/layers.h"

// Refuses a column that is not its own image across z. Heights may be off by `slack`. It then
// replaces the heights below the mirror by the images of those above. The PML comes later.
bool dc_mirror_layers(const dc_domain *domain, const dc_mirrors *mirrors, double slack,
                      dc_pool *pool, dc_layers *layers, dc_error *error);

// The layers above that mirror, which is their floor. Null on failure.
const dc_layers *dc_upper_layers(const dc_layers *whole, int wall, dc_pool *pool);

#endif
