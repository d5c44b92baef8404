// Makes a drawing follow the materials that are formulas: their jumps become strokes, and where
// they vary quickly it gets details.
#ifndef DC_MESH_FORMULAS_H
#define DC_MESH_FORMULAS_H

#include "drawing.h"

typedef struct {
  double accuracy;
  int degree;
  bool chooses_sizes; // or else the user has
} dc_formula_goal;

bool dc_follow_formulas(dc_drawing *drawing, dc_formula_goal goal, dc_pool *pool, dc_error *error);

#endif
