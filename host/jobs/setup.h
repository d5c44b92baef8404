// From a case to a problem: loads the mesh, puts the case on it, and checks that the memory holds
// it.
#ifndef DC_SETUP_H
#define DC_SETUP_H

#include "engine/hardware.h"
#include "plan/problem.h"
#include "stopwatch.h"

// `elements` is a program's own mesh, or else empty.
bool dc_problem_build(const dc_case *c, dc_bytes elements, const dc_hardware *hardware,
                      const dc_log *log, dc_stopwatch *watch, dc_pool *pool, dc_problem *problem,
                      dc_error *error);

// Its first step: the mesh as it was drawn or given, without materials and walls.
bool dc_load_mesh(const dc_case *c, dc_bytes elements, const dc_hardware *hardware,
                  const dc_log *log, dc_stopwatch *watch, dc_pool *pool, dc_mesh *mesh,
                  dc_error *error);

// Its last step: gives a finished mesh the basis of the case's degree, and the materials' values at
// its nodes.
bool dc_problem_discretise(dc_problem *problem, dc_pool *pool, dc_error *error);

// Refuses a problem that the memory cannot hold. Gives the bytes that all ranks need, about.
bool dc_check_memory(const dc_problem *problem, const dc_hardware *hardware, double *bytes,
                     dc_error *error);

#endif
