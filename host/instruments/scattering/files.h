// scattering.csv, far_field.csv and their plots, and orders.csv.
#ifndef DC_SCATTERING_FILES_H
#define DC_SCATTERING_FILES_H

#include "discrete/waves.h"
#include "output/folder.h"
#include "results/tree.h"

static inline const char *dc_scattering_name(const dc_incidence *given, int spectrum) {
  if (given->periodic) return spectrum ? "transmitted" : "reflected";
  return spectrum ? "absorbed" : "scattered";
}

bool dc_write_scattering(const dc_problem *problem, const dc_incidence *given,
                         const dc_value *results, dc_folder *folder, dc_error *error);

#endif
