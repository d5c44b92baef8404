// s.csv, s.png, and the Touchstone file if every mode was launched.
#ifndef DC_PORTS_FILES_H
#define DC_PORTS_FILES_H

#include "keys.h"
#include "output/folder.h"
#include "plan/problem.h"
#include "results/tree.h"

bool dc_write_s(const dc_problem *problem, const dc_ports *ports, const dc_value *results,
                dc_folder *folder, dc_error *error);

#endif
