// Layers of equal depth whose σ rises outwards, for a case that names their thickness or number.
#ifndef DC_PLAN_PML_EVEN_H
#define DC_PLAN_PML_EVEN_H

#include "pml_profile.h"

dc_pml_chooser dc_choose_even_pml;

// Poles that take σ as damping are not matched. These layers are so deep, and σ sets in so
// smoothly, that a plasmon follows the change to within `accuracy`. The case has a band.
dc_pml_profile dc_gentle_pml(const dc_model *model, const dc_open_sides *open, dc_pool *pool);

#endif
