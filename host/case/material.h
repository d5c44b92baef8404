// The materials and walls of a case.
#ifndef DC_CASE_MATERIAL_H
#define DC_CASE_MATERIAL_H

#include "domain.h"
#include "formula.h"
#include "name.h"
#include "physics.h"

enum {
  DC_MAX_POLES = 1000,   // of one weight
  DC_OPEN_BOUNDARY = -3, // these two stand beside the kinds of wall
  DC_PERIODIC_BOUNDARY = -4,
};

// A named material's formula holds between two frequencies, and has a term in the square of that.
typedef struct {
  double per_square, low, high;
} dc_publication;

// A loss that goes as a power of the frequency.
typedef struct {
  double ratio; // Im k / Re k, at `frequency`; or 0
  double power, frequency;
} dc_attenuation;

// A weight as the case gives it. Unless it is a tensor, only the first entry counts.
typedef struct {
  double base[3];         // xx, xy and yy, of the physical vector
  dc_formula formulas[3]; // in place of those, where they vary
  bool tensor;
  double axial;                                      // a tensor's zz, or 0
  enum { DC_ITSELF, DC_BY_INDEX, DC_BY_SPEED } form; // what the entry is
  dc_dispersion dispersion;
  double index, extinction;   // n and k as they were given, where k is not 0
  dc_attenuation attenuation; // of sound, on the compressibility
  dc_publication published;   // all zeros unless the material is a named one
} dc_weight;

typedef struct {
  dc_name group;
  dc_weight weights[2]; // by dc_field
  double coarsening;    // multiplies the sizes of its triangles, unless it is 0
  // Only the copy of a model that is meshed sets these two; see plan/media.h.
  int cut_out;    // 1 + the number of the conductor whose place this holds, or 0
  bool in_sheets; // so it may have no triangles
} dc_material;

bool dc_weight_varies(const dc_weight *weight);
bool dc_equal_materials(const dc_material *a, const dc_material *b);

// The field whose weight is ε.
static inline dc_field dc_electric_field(dc_physics_kind physics) {
  return physics == DC_MAXWELL_EZ ? DC_SCALAR : DC_VECTOR;
}

// The share of sound that a wall takes at random incidence, by ascending frequency.
typedef struct {
  int count;
  double *frequencies, *shares;
} dc_catalogue;

typedef struct {
  dc_name group;
  int kind;
  dc_catalogue catalogue; // if it has entries, the kind's wall is made from them
} dc_boundary;

#endif
