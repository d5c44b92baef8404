// The memory that a run needs on its hosts.
#ifndef DC_JOBS_MEMORY_H
#define DC_JOBS_MEMORY_H

#include "case/case.h"
#include "engine/hardware.h"
#include "plan/problem.h"

// That of all ranks together, if every machine is like this one.
double dc_team_memory(const dc_team *team);

// Of a straight triangle with a plain material.
double dc_straight_bytes(const dc_model *model, const dc_hardware *hardware, dc_zone zone);

// Refuses a problem that the memory cannot hold. Gives the bytes that all ranks need, about.
bool dc_check_memory(const dc_case *c, const dc_problem *problem, const dc_hardware *hardware,
                     double *bytes, dc_error *error);

#endif
