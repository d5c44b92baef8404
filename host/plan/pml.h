// Chooses the depths and absorptions of the PML's layers. docs/pml.md has the rules.
#ifndef DC_PLAN_PML_H
#define DC_PLAN_PML_H

#include "pml_profile.h"

dc_pml_chooser dc_choose_pml;

#endif
