// A case whose keys and values have been checked, as far as that is possible without the mesh.
// What the user left open is 0, or DC_ANY_DEGREE, until defaults.h or a checkpoint has chosen it.
// From then on it is constant, and each later stage gets only the part that it needs.
// Each `place` begins a message about its item: "FILE:LINE: KEY".
#ifndef DC_CASE_H
#define DC_CASE_H

#include "experiment.h"
#include "model.h"
#include "nudge.h"
#include "timetable.h"

enum {

  DC_MAX_WAVE_VECTORS = 10000,
  DC_MAX_SHAPES = 10000,
  DC_MAX_VERTICES = 400000, // over all shapes
  DC_MAX_INSTRUMENTS = 16,
};

typedef struct {
  dc_model model;
  dc_experiment experiment;
  const void *instruments[DC_MAX_INSTRUMENTS]; // what each has read; null if the case has none
  dc_formula exact[DC_MAX_COMPONENTS];
  dc_time_keys time;
  dc_output_keys output;
  dc_nudges nudges;

  struct {
    const char *place;                  // null if not given
    int point_count, leg_points, count; // along the whole path, and on each leg; and the bands
    double (*points)[2];
    double near, light_line; // a frequency and an index, or 0
  } bands;
  struct {
    const char *place; // null if not given
    int count;
    double near, bend; // an index and a radius, or 0
  } modes;
} dc_case;

// Whether the drawing is a waveguide's cross-section.
static inline bool dc_is_guide(const dc_case *c) {
  return c->model.physics->all_components && !c->model.revolve.place;
}

#endif
