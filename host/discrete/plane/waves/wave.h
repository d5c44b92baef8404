// A plane wave as it is placed in a mesh.
#ifndef DC_PLANE_WAVES_WAVE_H
#define DC_PLANE_WAVES_WAVE_H

#include "background.h"
#include "discrete/plane/contour.h"
#include "discrete/waves.h"
#include "surface.h"

// A node of one field in an object that the wave meets.
typedef struct {
  dc_hit hit;
  dc_field field;
  bool radiates;      // no contour encloses it
  double x[2], area;  // the second is its weight in an integral
  dc_symmetric grade; // the base weight there over the triangle's; the scalar's is xx
  // A node of a surface has two taps, which add up to this channel; see surface.h.
  const dc_dispersion *surface;
  dc_edge_node edge;
  dc_surface_channel channel;
} dc_object_node;

typedef struct {
  int32_t node_count;
  dc_object_node *nodes;
  bool hold_loss; // all of it
} dc_objects;

// In an open box, the first contour and spectrum are about the objects, and a second spectrum may
// have their nodes. Between periodic walls, the two are where the wave enters and where it leaves.
typedef struct {
  const dc_incidence *given;
  dc_background background; // in an open box
  dc_contour contours[2];
  int first_spectrum;
  double origin; // the incident wave's delay there
  dc_objects objects;
} dc_plane_wave;

#endif
