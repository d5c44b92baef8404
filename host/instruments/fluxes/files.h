// fluxes.csv and fluxes.png.
#ifndef DC_FLUXES_FILES_H
#define DC_FLUXES_FILES_H

#include "output/folder.h"
#include "plan/problem.h"
#include "results/tree.h"

bool dc_write_fluxes(const dc_problem *problem, const dc_value *results, dc_folder *folder,
                     dc_error *error);

#endif
