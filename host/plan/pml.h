// Chooses the depths and absorptions of the PML's layers. docs/pml.md has the rules.
#ifndef DC_PLAN_PML_H
#define DC_PLAN_PML_H

#include "pml_profile.h"

dc_pml_chooser dc_choose_pml;

// Whether the PML is gentle enough for steps to damp this triangle's metal in it unseen.
bool dc_pml_hides_damping(const dc_model *model, const dc_domain *domain, const dc_triangle *t);

#endif
