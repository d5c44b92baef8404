// From a case to a problem: loads the mesh, and puts the case on it.
#ifndef DC_SETUP_H
#define DC_SETUP_H

#include "case/case.h"
#include "engine/hardware.h"
#include "plan/problem.h"
#include "stopwatch.h"

// `elements` is a program's own mesh, or else empty.
bool dc_problem_build(const dc_case *c, dc_bytes elements, const dc_hardware *hardware,
                      const dc_log *log, dc_stopwatch *watch, dc_pool *pool, dc_problem *problem,
                      dc_error *error);

// Its first step: the mesh as it was drawn or given, without materials and walls.
bool dc_load_mesh(const dc_model *model, dc_bytes elements, const dc_hardware *hardware,
                  const dc_log *log, dc_stopwatch *watch, dc_pool *pool, dc_mesh *mesh,
                  dc_error *error);

// Gives a problem the parts of the case that a solver needs, and the basis of its degree.
void dc_pose_problem(const dc_case *c, dc_problem *problem);

// Its last step: does that for a finished mesh, and samples the materials at its nodes.
bool dc_problem_discretise(const dc_case *c, dc_problem *problem, dc_pool *pool, dc_error *error);

#endif
