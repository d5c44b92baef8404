#include "launches.h"

#include "band.h"

#include <math.h>

bool dc_read_direction(dc_reader *r, const dc_node *node, double direction[2]) {
  static const char *const axes[] = {"+x", "+y", "-x", "-y"};
  double degrees = 90.0 * dc_find_name(node->text, axes, 4, sizeof *axes);
  if (degrees < 0 && !dc_read_number(r, node, &degrees))
    return dc_refuse_node(
        node, r->error,
        "'%.80s' is not possible here%s: give +x, -x, +y, -y, or an angle in degrees", node->text,
        dc_typography_hint(node->text));
  for (int d = 0; d < 2; d++) {
    direction[d] = cos((fmod(degrees, 360) / 180 - d / 2.0) * M_PI);
    if (fabs(direction[d]) < 1e-15) direction[d] = 0;
  }
  return true;
}

// The results are those of one incident wave in a system at rest.
bool dc_claim_launch(dc_reader *r, const dc_node *node, dc_launch launch) {
  dc_model *model = &r->c->model;
  dc_experiment *x = &r->c->experiment;
  if (model->demands.launch)
    return dc_refuse_node(node, r->error,
                          "'scattering' and 'ports' cannot work together: keep one of them");
  if (x->source_count || model->demands.has_initial)
    return dc_refuse_node(
        node, r->error,
        "this launches a wave of its own, which '%s' would add to: remove one of them",
        x->source_count ? "sources" : "initial");
  if (model->degree == 0)
    return dc_refuse_node(node, r->error, "this needs a degree of at least 1: raise it");
  if (!dc_needs_band(r, node)) return false;
  model->demands.launch = launch;
  x->has_spectra = true;
  dc_ask_for(r, dc_node_place(node, r->pool), model->band.ascending, model->band.count);
  return true;
}
