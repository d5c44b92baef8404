#include "slices.h"

#include <math.h>

// The middle of the lowest layers that hold the slowest material, which is usually the device.
static double height_of_device(const dc_layers *layers) {
  double slowest = 0, span[2] = {0, 0};
  for (int layer = layers->inner[0]; layer < layers->inner[1]; layer++) {
    double own = 0;
    for (int stack = 0; stack < layers->stack_count; stack++) {
      const dc_filling *f = dc_filling_of(layers, stack, layer);
      if (!f->is_block) own = fmax(own, f->weights[DC_SCALAR] * f->weights[DC_VECTOR]);
    }
    if (own > slowest) span[0] = span[1] = layers->heights[layer];
    if (own >= slowest && span[1] == layers->heights[layer]) span[1] = layers->heights[layer + 1];
    slowest = fmax(slowest, own);
  }
  return (span[0] + span[1]) / 2;
}

int dc_slices_of(const dc_problem *problem, dc_slice slices[DC_MAX_SLICES]) {
  const dc_domain *domain = &problem->mesh.domain;
  const dc_experiment *x = &problem->experiment;
  slices[0] = (dc_slice){.axis = 2};
  if (!domain->layers) return 1;
  for (int k = 0; k < problem->output.slice_count; k++)
    slices[k] = problem->output.slices[k];
  if (problem->output.slice_count) return problem->output.slice_count;
  dc_box box = dc_inner_box(domain);
  const double *point =
      x->source_count && x->sources->support == DC_AT_POINT ? x->sources->point : NULL;
  slices[0].at = point ? point[2] : height_of_device(domain->layers);
  slices[1] = (dc_slice){.axis = 1, .at = point ? point[1] : (box.low[1] + box.high[1]) / 2};
  return 2;
}

bool dc_check_slices(const dc_problem *problem, int count, const dc_slice *slices,
                     dc_error *error) {
  if (count == 0) return true;
  dc_box box = dc_inner_box(&problem->mesh.domain);
  for (const dc_slice *s = slices; s < slices + count; s++)
    if (s->axis < 2 && (s->at < box.low[s->axis] || s->at > box.high[s->axis]))
      return dc_refuse(
          error, "%s: %c = %.9g is outside the box, which reaches from %g to %g: move it inside",
          s->place, s->axis ? 'y' : 'x', s->at, box.low[s->axis], box.high[s->axis]);
  return true;
}

dc_box dc_slice_box(dc_slice slice, dc_box plan, const double heights[2]) {
  if (slice.axis == 2) return plan;
  int along = dc_slice_axis(slice, 0);
  return (dc_box){{plan.low[along], heights[0]}, {plan.high[along], heights[1]}};
}
