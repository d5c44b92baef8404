// Layers of equal depth whose σ rises outwards, for a case that names their thickness or number.
#ifndef DC_PLAN_PML_EVEN_H
#define DC_PLAN_PML_EVEN_H

#include "pml_profile.h"

dc_pml_chooser dc_choose_even_pml;

#endif
