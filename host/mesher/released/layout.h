// A drawing in Gmsh's model: cut to its box, with the region of each face. Lengths are in units of
// the job's scale, so that OpenCASCADE's fixed tolerance suits any size.
#ifndef DC_MESHER_LAYOUT_H
#define DC_MESHER_LAYOUT_H

#include "drawing.h"
#include "mesher/session.h"

// Gmsh's pairs of a dimension and a tag.
typedef struct {
  size_t values;
  int *pairs;
} dc_entities;

typedef struct {
  int tag;
  int regions[2]; // on its two sides, or -1
  int side;       // of the box: bottom, right, top or left; or -1
  int partner;    // on a periodic side: the index of its translate; or -1
  double ends[2][2], middle[2], length;
  double radius;      // infinite if it is straight
  double headings[2]; // from each end along it
} dc_drawn_curve;

typedef struct {
  dc_mesh_job *job;
  dc_drawing *drawing;
  dc_vertex *vertices;
  dc_loop *loops;
  dc_region *regions;
  dc_drawn_line *lines;

  dc_entities faces;
  int *face_regions;     // like the faces
  dc_entities *embedded; // [line]: its curves
  int curve_count;
  dc_drawn_curve *curves; // by their tags
} dc_layout;

#define DC_BOX_SIZE 64   // about
#define DC_TOUCHING 1e-6 // points that are nearer are one

// Of a face or a curve. A tag may be negative.
dc_entities dc_boundary_of(int dimension, int tag);

// Lists the curves.
bool dc_survey_layout(dc_layout *layout);

// Or null.
dc_drawn_curve *dc_find_curve(const dc_layout *layout, int tag);

// So many points along a curve, evenly spaced, as x, y and z.
const double *dc_sample_curve(int tag, int count, dc_pool *pool);

static inline bool dc_is_material(const dc_layout *layout, int region) {
  return region >= 0 && !layout->regions[region].is_hole;
}

static inline bool dc_is_meshed(const dc_layout *layout, const dc_drawn_curve *curve) {
  return dc_is_material(layout, curve->regions[0]) || dc_is_material(layout, curve->regions[1]);
}

#endif
