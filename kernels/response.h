// A triangle's response: all that it does beyond the lossless step and the absorbing layers. That
// is its conductivities, poles, impedance walls and surfaces, the phases of Bloch walls, and what
// an axis adds. Positions count rows, as in layout.h.
#ifndef DC_RESPONSE_H
#define DC_RESPONSE_H

#include "domain.h"
#include "layout.h"

// What the triangles of a batch have in common. The pairs are by dc_field. All zeros mean none.
typedef struct {
  int16_t lossy[2];                   // the field has a conductivity, a pole or a wall
  int16_t nodal[2];                   // its coefficients differ from node to node
  int16_t poles[2];                   // their number
  int16_t resonant[2];                // how many of those, the first, have a second state
  int16_t has_phases;                 // see bloch.h
  int16_t in_layer;                   // it is absorbing, and lossy, graded or revolved
  int16_t surfaces;                   // bit k is set if side k has one; see surface.h
  int16_t channels;                   // the most that one of those has
  int16_t channel_poles[DC_CHANNELS]; // likewise
  int16_t axis_corners;               // that bring constraints; see constraints.h
  int16_t swirls;                     // see swirl.h
  int16_t stretched;                  // the PML stretches its radius; see axis.h
  uint16_t lossy_stack;               // 1 + its column's stack, if that has losses
} dc_response;

dc_response dc_response_of(const dc_domain *domain, int32_t triangle);
bool dc_same_response(const dc_response *a, const dc_response *b);
bool dc_responds(const dc_response *response);

// Losses act only in the first sweep of a levelled step.
DC_INLINE bool dc_acts_in_extra_sweeps(const dc_response *r) {
  return r->has_phases || r->surfaces || r->axis_corners || r->swirls || r->stretched;
}

// Most lossy triangles are of this simple kind.
DC_INLINE bool dc_is_even(const dc_response *r) {
  return !r->nodal[DC_SCALAR] && !r->nodal[DC_VECTOR] && !r->in_layer;
}

DC_INLINE int dc_field_size(int n, dc_field field) {
  return field == DC_SCALAR ? dc_scalar_size(n) : dc_vector_size(n);
}

// The state is a list of arrays, each laid out like its field. A field has an s for each pole and
// then a Q for each resonant one; see poles.h. The vector's come first.
DC_INLINE int dc_pole_arrays(const dc_response *r, dc_field field) {
  return r->poles[field] + r->resonant[field];
}
DC_INLINE int dc_pole_state(const dc_response *r, int n, dc_field field, int array) {
  return (field == DC_SCALAR ? dc_pole_arrays(r, DC_VECTOR) * dc_vector_size(n) : 0) +
         array * dc_field_size(n, field);
}

// A lossy scalar has up to two more. The first holds the medium's change of each half step, but
// only while a run pauses between them. In a layer, the second takes the scalar's place in
// absorb.h.
enum { DC_PAUSED, DC_STRETCHED };
DC_INLINE int dc_scalar_state(const dc_response *r, int n, int array) {
  return dc_pole_state(r, n, DC_SCALAR, dc_pole_arrays(r, DC_SCALAR) + array);
}

// The sides that have surfaces follow, each with its 2n nodes. Side 3 gives the count of them.
DC_INLINE int dc_surfaces_before(const dc_response *r, int side) {
  int below = r->surfaces & ((1 << side) - 1);
  return (below & 1) + (below >> 1 & 1) + (below >> 2);
}
DC_INLINE int dc_surface_node(const dc_response *r, int n, int side, int component, int along) {
  return (2 * dc_surfaces_before(r, side) + component) * n + along;
}
DC_INLINE int dc_poles_before(const dc_response *r, int channel) {
  return (channel > 0 ? r->channel_poles[0] : 0) + (channel > 1 ? r->channel_poles[1] : 0) +
         (channel > 2 ? r->channel_poles[2] : 0);
}

// A node has the two components of v, and r. Each channel then has its φ, and s and Q of each pole.
enum { DC_SHOWN = 0, DC_HIDDEN = 2, DC_FIRST_CHANNEL };
DC_INLINE int dc_channel_state(const dc_response *r, int channel) {
  return DC_FIRST_CHANNEL + channel + 2 * dc_poles_before(r, channel);
}
DC_INLINE int dc_surface_state(const dc_response *r, int n, int node) {
  return dc_scalar_state(r, n, r->lossy[DC_SCALAR] ? 1 + r->in_layer : 0) +
         node * dc_channel_state(r, r->channels);
}

// Where the radius is stretched, the states of the forces' filters follow. The scalar's has
// three arrays, of which the first two are what it adds in this step, by dc_load_part.
enum { DC_OF_THE_SCALAR = 2, DC_OF_THE_VECTOR };
DC_INLINE int dc_stretch_state(const dc_response *r, int n, int array) {
  return dc_surface_state(r, n, dc_surface_node(r, n, 3, 0, 0)) + array * dc_scalar_size(n);
}

// The last arrays are the swirl, those of its poles, and in the PML the states of its two filters.
enum { DC_SWIRL, DC_SWIRL_POLES };
DC_INLINE bool dc_filters_swirl(const dc_response *r) {
  return r->swirls && (r->in_layer || r->stretched);
}
DC_INLINE int dc_swirl_filter_array(const dc_response *r, int filter) {
  return DC_SWIRL_POLES + dc_pole_arrays(r, DC_VECTOR) + filter;
}
DC_INLINE int dc_swirl_state(const dc_response *r, int n, int array) {
  return dc_stretch_state(r, n, DC_OF_THE_VECTOR * r->stretched + array) +
         r->stretched * dc_vector_size(n);
}
DC_INLINE int dc_response_size(const dc_response *r, int n) {
  return dc_swirl_state(r, n, r->swirls ? dc_swirl_filter_array(r, 2 * dc_filters_swirl(r)) : 0);
}

// The coefficients begin with cos and ∓sin of each micro-cell's phase, if it has any. Each
// pole's dc_section follows, the scalar's first.
enum { DC_INPUT, DC_DECAY, DC_RESTORING, DC_DIRECT, DC_SECTION_SIZE };
DC_INLINE int dc_section_row(const dc_response *r, dc_field field, int pole) {
  return 6 * r->has_phases +
         ((field == DC_VECTOR ? r->poles[DC_SCALAR] : 0) + pole) * DC_SECTION_SIZE;
}

// The medium changes the field y by drain × y + reach × Σ s: the vector in a step, and the scalar
// in each half of one. The scalar's kick is multiplied by `yield`. There is one set of these, or
// one for each node; the vector's are then 2×2 matrices, by rows.
enum { DC_DRAIN, DC_REACH, DC_YIELD, DC_GAINS, DC_MATRIX_GAINS = 8 };
DC_INLINE int dc_scalar_gains(const dc_response *r, int node) {
  return dc_section_row(r, DC_VECTOR, r->poles[DC_VECTOR]) +
         (r->nodal[DC_SCALAR] ? node : 0) * DC_GAINS;
}
DC_INLINE int dc_vector_gains(const dc_response *r, int n, int node) {
  return dc_scalar_gains(r, dc_scalar_size(n) - 1) + DC_GAINS +
         (r->nodal[DC_VECTOR] ? node : 0) * DC_MATRIX_GAINS;
}

// For each side with a surface, each channel has these four, and then its poles' sections. The
// first three are dc_node_channel's, and the last is the sum of dc_section's `direct`.
enum { DC_KEEP, DC_FEED, DC_CHANNEL_WEIGHT, DC_CHANNEL_DIRECT, DC_CHANNEL_SIZE };
DC_INLINE int dc_channel_rows(const dc_response *r, int channel) {
  return channel * DC_CHANNEL_SIZE + dc_poles_before(r, channel) * DC_SECTION_SIZE;
}
DC_INLINE int dc_channel_gains(const dc_response *r, int n, int side, int channel) {
  return dc_vector_gains(r, n, 3 * n * n) + (r->nodal[DC_VECTOR] ? 0 : DC_YIELD) +
         dc_surfaces_before(r, side) * dc_channel_rows(r, r->channels) +
         dc_channel_rows(r, channel);
}

// Each node of a surface then has R and p of surface.h, and a matrix by columns. The matrix takes
// the two components of the drift and the channels' currents to the changes of v and r.
enum {
  DC_SURFACE_R = 0,
  DC_SURFACE_P = 2,
  DC_SURFACE_MATRIX = 4,
  DC_SURFACE_SIZE = DC_SURFACE_MATRIX + 3 * (2 + DC_CHANNELS)
};
DC_INLINE int dc_surface_gains(const dc_response *r, int n, int node) {
  return dc_channel_gains(r, n, 3, 0) + node * DC_SURFACE_SIZE;
}

// Then come Z and W Z of constraints.h, with each column laid out like the scalar. Two corners on
// the axis have room for the nodes of the side between them.
enum { DC_COLUMNS, DC_WEIGHTED_COLUMNS, DC_REACTIONS, DC_CONSTRAINT_MATRICES };
DC_INLINE int dc_constraint_count(const dc_response *r, int n) {
  return r->axis_corners > 1 ? 2 * n : r->axis_corners;
}
DC_INLINE int dc_constraint_gains(const dc_response *r, int n, int matrix, int column) {
  return dc_surface_gains(r, n, dc_surface_node(r, n, 3, 0, 0)) +
         (matrix * dc_constraint_count(r, n) + column) * dc_scalar_size(n);
}

// A filter has DC_KEEP and DC_FEED. A stretched radius has one for each node of each field, and
// each of the scalar's is followed by its gain.
enum { DC_FILTER_SIZE = DC_FEED + 1, DC_FILTER_GAIN = DC_FILTER_SIZE };
DC_INLINE int dc_stretch_gains(const dc_response *r, int n, dc_field field, int node) {
  int scalars = field == DC_SCALAR ? node : dc_scalar_size(n);
  return dc_constraint_gains(r, n, DC_CONSTRAINT_MATRICES, 0) + scalars * (DC_FILTER_SIZE + 1) +
         (field == DC_VECTOR ? node * DC_FILTER_SIZE : 0);
}

// A step adds `drive` times the scalar to the swirl, and a medium acts as on the vector. These are
// arrays like the scalar. In the PML, two filters for each node follow.
enum { DC_SWIRL_DRIVE, DC_SWIRL_DRAIN, DC_SWIRL_REACH, DC_SWIRL_GAINS };
DC_INLINE int dc_swirl_gains(const dc_response *r, int n, int array) {
  return (r->stretched ? dc_stretch_gains(r, n, DC_VECTOR, 3 * n * n)
                       : dc_stretch_gains(r, n, DC_SCALAR, 0)) +
         array * dc_scalar_size(n);
}
DC_INLINE int dc_swirl_filter_gains(const dc_response *r, int n, int filter) {
  return dc_swirl_gains(r, n, r->swirls * (r->lossy[DC_VECTOR] ? DC_SWIRL_GAINS : 1)) +
         filter * DC_FILTER_SIZE;
}
DC_INLINE int dc_response_rows(const dc_response *r, int n) {
  return dc_swirl_filter_gains(r, n, dc_filters_swirl(r) ? 2 * dc_scalar_size(n) : 0);
}

#endif
