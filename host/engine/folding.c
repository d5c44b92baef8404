#include "folding.h"

#include "bloch.h"
#include "load_symmetry.h"
#include "mesh/segments.h"
#include "plan/images.h"

// A fan's first micro-cell, and with it the phase that an unknown lacks, may differ in the part.
static double phase_gap(const dc_problem *problem, dc_unknown kind, dc_coupling whole,
                        dc_coupling part) {
  const dc_coupling couplings[2] = {whole, part};
  const dc_domain *domains[2] = {&problem->mesh.domain, &problem->part.domain};
  double phases[2] = {0, 0};
  for (int k = 0; k < 2 && problem->parts == 2; k++) {
    kind.position = couplings[k].position;
    int corner = problem->discretisation->mirrors->phase_corner(problem, kind);
    if (corner >= 0) phases[k] = dc_cell_phase(domains[k], couplings[k].triangle / 2 * 3 + corner);
  }
  return phases[0] - phases[1];
}

static void add_turned(dc_coupling c, double phase, dc_pool *pool, dc_couplings *list) {
  if (phase == 0) {
    DC_APPEND(pool, list->items, list->count, c);
    return;
  }
  double weights[2] = {0, 0};
  weights[c.triangle % 2] = c.weight;
  dc_turn(weights, 1, phase);
  for (int twin = 0; twin < 2; twin++)
    DC_APPEND(pool, list->items, list->count,
              (dc_coupling){c.triangle / 2 * 2 + twin, c.position, c.channel, weights[twin]});
}

// Each image gives an equal share of a load.
static void fold_couplings(const dc_problem *problem, dc_unknown kind, dc_pool *pool,
                           dc_couplings *list) {
  const dc_couplings given = *list;
  *list = (dc_couplings){0};
  for (int64_t k = 0; k < given.count; k++) {
    dc_folded_coupling folded[2];
    int count = dc_fold_coupling(problem, kind, given.items[k], folded);
    dc_coupling c = folded->in_part;
    if (count == 2) c.weight += folded[1].in_part.weight;
    if (kind.is_load) c.weight /= dc_fold_of(&problem->mirrors);
    if (c.weight != 0) add_turned(c, phase_gap(problem, kind, given.items[k], c), pool, list);
  }
}

static bool was_asked_for(const dc_experiment *x, int excitation) {
  for (int k = 0; k < x->excitation_count; k++)
    if (x->excitations[k] == excitation) return true;
  return x->excitation_count == 0;
}

bool dc_fold_wiring(const dc_problem *problem, dc_wiring *wiring, dc_error *error) {
  if (!problem->mirrors.place) return true;
  if (was_asked_for(&problem->experiment, wiring->excitation) &&
      !dc_check_load_symmetry(problem, wiring, error))
    return false;
  for (dc_field field = DC_SCALAR; field <= DC_VECTOR; field++) {
    fold_couplings(problem, (dc_unknown){field, true, 0}, &wiring->coupling_pool,
                   &wiring->loads[field]);
    fold_couplings(problem, (dc_unknown){field, false, 0}, &wiring->coupling_pool,
                   &wiring->taps[field]);
  }
  return dc_pool_ok(&wiring->coupling_pool, error);
}
