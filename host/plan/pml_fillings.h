// An interface of a material with Drude or Lorentz poles carries plasmons, which a PML amplifies.
// So in the PML each such filling has a twin. A dielectric's twin is its stand-in, and a metal's is
// damped.
#ifndef DC_PLAN_PML_FILLINGS_H
#define DC_PLAN_PML_FILLINGS_H

#include "case/model.h"
#include "prisms/layers.h"

// `layers` are the domain's, and the PML has been added.
bool dc_give_pml_its_fillings(const dc_model *model, const dc_log *log, dc_pool *pool,
                              dc_domain *domain, dc_layers *layers, dc_error *error);

#endif
