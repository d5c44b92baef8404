// Conductivities, poles and impedance walls in the reference back end.
#ifndef DC_REFERENCE_MEDIA_H
#define DC_REFERENCE_MEDIA_H

#include "unknowns.h"

// Half a step of (s + σ) u = s q, in which q changes by `change`. `damping` is σ dt / 2.
static inline double stretch(double u, double change, double damping, bool backward) {
  return backward ? (u + change) / (1 + damping) : u * (1 - damping) + change;
}

// The change of a field's polarisation in a step, less its implicit part Σ β (y' - y). The node's
// states in the poles' arrays are `gap` apart.
double dc_reference_current(const reference *r, int32_t batch, dc_field field, double *states,
                            int gap, double y);

// Half a step of node k of a lossy scalar. The three arguments before h are those of `stretch`.
void dc_reference_relax_scalar(const reference *r, int32_t batch, int k, bool backward,
                               double damping, double change, double *h);

// Takes the currents of one node from the vector's force. `layer` is the batch's, or null.
void dc_reference_relax_vector(const reference *r, node at, const double *layer);

#endif
