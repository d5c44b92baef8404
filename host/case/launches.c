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

bool dc_ask_for_unit_signal(dc_reader *r, const dc_node *node) {
  dc_model *model = &r->c->model;
  dc_experiment *x = &r->c->experiment;
  if (!dc_needs_band(r, node)) return false;
  if (!dc_is_driven(&model->demands))
    return dc_refuse_node(node, r->error, "nothing drives the field: add 'sources' or 'ports'");
  if (!dc_has_one_signal(x, &model->demands))
    return dc_refuse_node(node, r->error, "this is for one signal of unit size: %s",
                          model->demands.has_initial ? "remove 'initial'"
                                                     : "give all the sources the same 'signal'");
  if (model->demands.extends)
    return dc_refuse_node(node, r->error,
                          "a source that goes on through the PML has no finite power: remove "
                          "'extend', or this key");
  if (model->degree == 0)
    return dc_refuse_node(node, r->error, "this needs a degree of at least 1: raise it");
  x->has_spectra = x->ends_by_default = true;
  dc_ask_for(r, dc_node_place(node, r->pool), model->band.ascending, model->band.count);
  return true;
}

bool dc_read_angles(dc_reader *r, const dc_node *node, int least, int *angles) {
  enum { MOST_ANGLES = 36000, MOST_VALUES = 10000000 };
  if (!dc_read_integer(r, node, least, MOST_ANGLES, angles)) return false;
  if ((double)*angles * r->c->model.band.count <= MOST_VALUES) return true;
  return dc_refuse_node(node, r->error,
                        "the far field would have more values than the limit of %d: use fewer "
                        "angles or frequencies",
                        MOST_VALUES);
}
