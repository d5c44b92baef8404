// A good conductor is cut out of the mesh, and its outline becomes a wall with its impedance.
#ifndef DC_PLAN_CONDUCTORS_H
#define DC_PLAN_CONDUCTORS_H

#include "survey.h"

// All zeros mean that the material is no good conductor.
typedef struct {
  double skin;  // the greatest depth, over the band, at which its field has fallen to 1/e
  double index; // the least size of its wave number over ω
  double depth; // It has to be so thick.
} dc_conductor;

dc_conductor dc_conductor_of(const dc_survey *survey, const dc_material *material);

// What holds the place of the material with this number while the mesh is made. It has large
// triangles, and its corners are like a wall's.
dc_material dc_place_holder(const dc_survey *survey, int number);

// Clears those of the conductors that are too thin or too round in this mesh, and says so.
bool dc_check_conductors(const dc_survey *survey, const dc_mesh *mesh, const dc_log *log,
                         dc_conductor *conductors, bool *cleared, dc_error *error);

// Gives their outlines walls, and removes their triangles.
bool dc_cut_out_conductors(const dc_survey *survey, const dc_conductor *conductors,
                           const dc_log *log, dc_walls *walls, dc_mesh *mesh, dc_error *error);

#endif
