// The materials and walls of a case.
#ifndef DC_CASE_MATERIAL_H
#define DC_CASE_MATERIAL_H

#include "formula.h"
#include "name.h"
#include "poles.h"

// A weight as the case gives it. Unless it is a tensor, only the first entry counts.
typedef struct {
  double base[3];         // xx, xy and yy, of the physical vector
  dc_formula formulas[3]; // in place of those, where they vary
  bool tensor;
  enum { DC_ITSELF, DC_BY_INDEX, DC_BY_SPEED } form; // what the entry is
  dc_dispersion dispersion;
  double index, extinction; // n and k as they were given, where k is not 0
} dc_weight;

typedef struct {
  dc_name group;
  dc_weight weights[2]; // by dc_field
} dc_material;

typedef struct {
  dc_name group;
  int kind;
} dc_boundary;

#endif
