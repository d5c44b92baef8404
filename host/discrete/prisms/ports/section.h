// The cross-section that a port cuts through the columns, as a grid of elements: one for each
// half-edge of its line, times the layers.
//
// Both axes have A nodes and B nodes, numbered as the planes are, and a site is a pair of them.
// Maxwell's unknown is the tangential E, on the sites of mixed kinds. That of sound is p, on those
// of two B nodes. Beyond an open end, the last materials go on in long elements up to a wall.
#ifndef DC_DISCRETE_PRISMS_PORTS_SECTION_H
#define DC_DISCRETE_PRISMS_PORTS_SECTION_H

#include "discrete/guides/line.h"
#include "prisms/masses.h"

enum { DC_ALONG, DC_UP };

// What a port launches and measures on.
typedef struct {
  dc_port_line line;
  int layers[2]; // the first and the end
} dc_aperture;

// A half-edge of the line, seen from the front.
typedef struct {
  int32_t cell;
  int half;
  double rise; // from its vertex to its other end, along the line
} dc_half_edge;

// It points into itself, so it must not be moved.
typedef struct {
  const dc_domain *domain;
  const dc_basis *basis;
  dc_aperture aperture;
  dc_layers axes[2]; // their `inner` elements are the aperture's
  dc_domain columns; // a triangle for each element along the line, for its stack
  int sizes[2];      // of the sites; between periodic walls the last node is the first
  int32_t size, *unknown_at, *site_of; // a site without an unknown has -1
  double *node_weights[2];
  bool *blocked; // [site]: by a pinned wall or a block
} dc_port_section;

bool dc_find_aperture(const dc_coupler *b, const dc_port *port, dc_aperture *aperture,
                      dc_pool *pool, dc_error *error);

dc_half_edge dc_half_edge_of(const dc_domain *domain, const dc_port_line *line, int index);

bool dc_build_section(const dc_problem *problem, dc_aperture aperture, dc_port_section *section,
                      dc_pool *pool, dc_error *error);

// Whether two sections of a domain are sure to have the same modes.
bool dc_same_sections(const dc_port_section *a, const dc_port_section *b);

// An added element takes after the half-edge at its end.
dc_half_edge dc_edge_of_element(const dc_port_section *section, int element);

static inline int dc_clamped(int value, int low, int high) {
  return value < low ? low : value > high ? high : value;
}

static inline int32_t dc_site_at(const dc_port_section *s, int along, int up) {
  return along % s->sizes[DC_ALONG] * s->sizes[DC_UP] + up;
}

static inline int dc_node_of_site(const dc_port_section *s, int32_t site, int axis) {
  return axis == DC_UP ? site % s->sizes[DC_UP] : site / s->sizes[DC_UP];
}

static inline double dc_site_area(const dc_port_section *s, int32_t site) {
  return s->node_weights[DC_ALONG][dc_node_of_site(s, site, DC_ALONG)] *
         s->node_weights[DC_UP][dc_node_of_site(s, site, DC_UP)];
}

// The aperture's first node on an axis for 0, and its last for 1.
static inline int dc_aperture_node(const dc_port_section *s, int axis, int end) {
  return dc_plane_of(&s->axes[axis], s->axes[axis].inner[end], 0);
}

// From a node of the section's second axis to the domain's plane.
static inline int dc_plane_offset(const dc_port_section *s) {
  return dc_plane_of(&s->axes[DC_UP], s->aperture.layers[0], 0) - dc_aperture_node(s, DC_UP, 0);
}

// Whether the aperture ends elsewhere than at a wall.
static inline bool dc_section_goes_on(const dc_port_section *s, int axis, int end) {
  return s->axes[axis].inner[end] != end * s->axes[axis].count;
}

#endif
