// Turns what a case means by its materials into bases, conductivities and poles.
#ifndef DC_CASE_RESOLVE_H
#define DC_CASE_RESOLVE_H

#include "fit.h"
#include "model.h"

// Fits each extinction, attenuation and each published formula over the band, as closely as
// `accuracy` needs.
bool dc_resolve_materials(dc_model *model, const dc_log *log, dc_pool *pool, dc_error *error);

// The band, and up to an octave more on each side where results are asked for there.
dc_range dc_asked_range(const dc_model *model);

#endif
