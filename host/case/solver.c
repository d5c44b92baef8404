#include "solver.h"

static const dc_node *key_in_time(const dc_case *c, const dc_node *root) {
  const dc_node *output = dc_item_of(root, "output");
  if (dc_item_of(root, "time")) return dc_item_of(root, "time");
  if (c->model.demands.has_initial) return dc_item_of(root, "initial");
  if (dc_any_formula(c->exact)) return dc_item_of(root, "exact");
  if (c->experiment.resonances.place) return dc_item_of(root, "resonances");
  if (c->output.every > 0) return dc_item_of(output, "every");
  if (c->output.time_count) return dc_item_of(output, "times");
  if (c->output.checkpoint > 0) return dc_item_of(output, "checkpoint");
  return c->output.wav ? dc_item_of(output, "formats") : NULL;
}

// The band's pulse has no static part, but another signal may.
static bool asks_for_static_part(const dc_case *c) {
  bool has_formula = false, has_zero = false;
  for (int k = 0; k < c->experiment.source_count; k++)
    has_formula |= !c->experiment.sources[k].is_pulse;
  for (int k = 0; k < c->model.demands.frequency_count; k++)
    has_zero |= c->model.demands.frequencies[k] == 0;
  return has_formula && has_zero;
}

// Null if there is none.
static const char *lack_of(const dc_case *c) {
  const dc_experiment *x = &c->experiment;
  if (c->model.z.place) return "is for cases in the plane: remove this key";
  if (!c->model.band.place) return "needs a band: add 'frequencies' at the top of the case";
  if (!dc_is_driven(&c->model.demands))
    return "needs something to drive the field: add 'ports', 'scattering' or 'sources'";
  if (!x->has_spectra && !(x->probe_count && dc_has_one_signal(x, &c->model.demands)))
    return "gives spectra, and this case asks for none: add 'fluxes' or 'maps', or 'probes' with "
           "one signal";
  if (asks_for_static_part(c)) return "cannot solve at the frequency 0: leave that out";
  return NULL;
}

bool dc_read_solver(dc_reader *r, const dc_node *root, const dc_node *node) {
  dc_case *c = r->c;
  int asked = DC_ANY_SOLVER;
  if (!dc_read_choice(r, node, DC_NAMES("auto", "time", "frequency"), &asked)) return false;
  const dc_node *key = key_in_time(c, root);
  const char *in_time = key ? dc_node_place(key, r->pool) : c->experiment.series_place,
             *lack = lack_of(c);
  c->time.solver = (dc_solver_kind)asked;
  c->time.solver_place = node ? dc_node_place(node, r->pool) : c->model.source;
  bool wants_steps = in_time || lack || c->experiment.probe_count || !c->time.open_ended;
  if (asked == DC_ANY_SOLVER && wants_steps) c->time.solver = DC_TIME_SOLVER;
  if (asked != DC_FREQUENCY_SOLVER) return true;
  if (in_time)
    return dc_refuse(r->error,
                     "%s: this needs steps in time, and the case has 'solver: frequency': remove "
                     "it, or write 'solver: time'",
                     in_time);
  if (lack) return dc_refuse_node(node, r->error, "'frequency' %s, or write 'solver: time'", lack);
  c->time.open_ended = true;
  return true;
}
