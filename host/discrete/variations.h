// What a discretisation does for gradients. The curl holds no geometry and no material, so a slight
// change of either acts only through the masses.
#ifndef DC_DISCRETE_VARIATIONS_H
#define DC_DISCRETE_VARIATIONS_H

#include "guides/end_terms.h"
#include "plan/changes.h"
#include "plan/coupler.h"
#include "ports.h"

// What the derivatives of S need of a run.
typedef struct {
  int64_t tap_counts[2]; // by dc_field; the taps of the first come first
  int end_count;
  dc_changed_end *ends; // the guides that constants change where they leave the device
  const void *own;
} dc_study;

typedef struct {
  // Why this triangle cannot be varied, or null. It is null itself if all can.
  const char *(*obstacle)(const dc_domain *domain, int32_t triangle);

  // It may take what lies behind the ports out of `changes`, which must last. What `study` points
  // to is kept.
  bool (*study)(dc_coupler *b, const dc_ports *ports, const dc_port_modes *modes,
                dc_changes *changes, dc_study *study);
  void (*tap)(dc_coupler *b, const dc_study *study);

  // Adds u₁ᵀ δM u₂ - q₁ᵀ δM q₂ to sums[frequency], for a constant's step. The field u is that of
  // dc_trace.
  void (*add_overlap)(const dc_study *study, int constant, dc_field_pair fields,
                      double complex *sums);
} dc_variation_methods;

#endif
