// Reads which solver a case asks for, and notes what in it only time steps can do.
#ifndef DC_CASE_SOLVER_H
#define DC_CASE_SOLVER_H

#include "reader.h"

// After all the rest of the case.
bool dc_read_solver(dc_reader *r, const dc_node *root, const dc_node *node);

#endif
