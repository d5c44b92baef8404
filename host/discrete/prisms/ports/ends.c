#include "ends.h"

#include "case/fit.h"

// In the row of elements that is so many from an end of the aperture.
static const dc_filling *filling_at(const dc_port_section *s, int axis, int end, int depth,
                                    int across) {
  const int *inner = s->axes[axis].inner;
  int row = end ? inner[1] - 1 - depth : inner[0] + depth;
  return dc_filling_of(&s->axes[DC_UP], axis == DC_UP ? across : row, axis == DC_UP ? row : across);
}

// The square of its index.
static double density_of(const dc_filling *f, double frequency) {
  double complex product = 1;
  for (int field = 0; field < 2; field++)
    product *= f->weights[field] + dc_dispersive_part(&f->dispersion[field], frequency);
  return creal(product);
}

// The rows that are like the last one at an open end, and a material of theirs that gives way to a
// lighter one. It is null if there is none.
typedef struct {
  int axis, end, depth;
  const dc_filling *filling;
} dense_run;

static dense_run find_dense_run(const dc_port_section *s, int axis, int end, double frequency) {
  const int *rows = s->axes[axis].inner, *across = s->axes[1 - axis].inner;
  dense_run run = {axis, end, 0, NULL};
  bool is_alike = dc_section_goes_on(s, axis, end);
  while (is_alike && ++run.depth < rows[1] - rows[0])
    for (int k = across[0]; k < across[1]; k++) {
      const dc_filling *outer = filling_at(s, axis, end, 0, k),
                       *own = filling_at(s, axis, end, run.depth, k);
      if (own->material == outer->material && own->is_block == outer->is_block) continue;
      is_alike = false;
      if (!own->is_block && !outer->is_block &&
          density_of(own, frequency) < density_of(outer, frequency))
        run.filling = outer;
    }
  return run;
}

bool dc_trim_aperture(const dc_port_section *s, double frequency, dc_aperture *a,
                      dc_trimmings *trimmings) {
  dense_run best = {0};
  for (int k = 0; k < 4; k++) {
    dense_run run = find_dense_run(s, k / 2, k % 2, frequency);
    if (run.filling &&
        (!best.filling || density_of(run.filling, frequency) > density_of(best.filling, frequency)))
      best = run;
  }
  if (!best.filling) return false;
  const dc_filling **first = &trimmings->fillings[best.axis][best.end];
  if (!*first) *first = best.filling;
  if (best.axis == DC_UP) {
    a->layers[best.end] += best.end ? -best.depth : best.depth;
    return true;
  }
  a->line.count -= best.depth / 2;
  if (best.end == 0) a->line.sides += best.depth / 2;
  return true;
}

static const char *name_of(const dc_problem *problem, const dc_filling *f) {
  return f->material ? problem->materials[f->material - 1].group.name : "default";
}

bool dc_refuse_missing_mode(const dc_problem *problem, const dc_port *port, int found,
                            const dc_trimmings *trimmings, dc_error *error) {
  const char *place = port->name.place;
  double frequency = problem->band.high;
  if (found > 0)
    return dc_refuse(error,
                     "%s: the port has no guided mode %d, even at the frequency %g: lower 'modes'",
                     place, found + 1, frequency);
  for (int end = 0; end < 2; end++)
    if (trimmings->fillings[DC_UP][end])
      return dc_refuse(error,
                       "%s: the port has no guided mode, even at the frequency %g, for the %s "
                       "'%.80s' takes it: make the core larger or denser, or put a cladding "
                       "between them",
                       place, frequency, end ? "cover" : "substrate",
                       name_of(problem, trimmings->fillings[DC_UP][end]));
  for (int end = 0; end < 2; end++)
    if (trimmings->fillings[DC_ALONG][end])
      return dc_refuse(
          error,
          "%s: the port's line ends in the dense material '%.80s', so it holds no "
          "guided mode: draw the line across the whole guide, and end it in the cladding",
          place, name_of(problem, trimmings->fillings[DC_ALONG][end]));
  return dc_refuse(
      error,
      "%s: the port has no guided mode 1, even at the frequency %g: let its line and "
      "its 'z' reach across a guide, or from wall to wall, and reach above the cut-off",
      place, frequency);
}

// The PML turns the phase of a tail that is in it, which harms less than to cut it off.
static double share_lost(const dc_port_section *s, const double complex *row, int axis, int end) {
  const double harm_in_pml = 0.2;
  const dc_layers *layers = s->domain->layers;
  int last = dc_aperture_node(s, axis, end),
      before_pml = dc_plane_of(layers, layers->inner[end], 0) - dc_plane_offset(s);
  double share = dc_share_beyond(s, row, axis, end, last);
  if (axis == DC_ALONG || s->aperture.layers[end] != end * layers->count) return share;
  return share + harm_in_pml * (dc_share_beyond(s, row, axis, end, before_pml) - share);
}

// What ends the aperture, and the cure.
static void describe_end(dc_coupler *b, const dc_port_section *s, const dc_trimmings *trimmings,
                         int axis, int end, const char *words[2]) {
  const dc_filling *dense = trimmings->fillings[axis][end];
  if (dense) {
    words[0] = dc_pool_print(&b->scratch, "the dense material '%.80s' beside the guide",
                             name_of(b->problem, dense));
    if (!words[0]) words[0] = "a dense material beside the guide";
    words[1] = "give the guide more cladding";
  } else if (axis == DC_ALONG) {
    words[0] = "an end of the port's line";
    words[1] = "draw the line across all that the mode reaches, in a wider box if need be";
  } else if (s->aperture.layers[end] == end * b->domain->layers->count) {
    words[0] = end ? "the box's ceiling" : "the box's floor";
    words[1] = "make the box higher, to give the guide more cladding";
  } else {
    words[0] = "an end of the port's 'z'";
    words[1] = "let it reach over all that the mode does";
  }
}

// A mode near its cut-off is wider than any mesh, so only the top of the band can refuse a port.
bool dc_check_tails(dc_coupler *b, const dc_port *port, const dc_port_section *s,
                    const dc_mode_table *table, const dc_trimmings *trimmings) {
  const double most = 0.01;
  double at_top = 0, worst = 0, largest = 0;
  int culprit = 0;
  for (int sample = 0; sample < table->sample_count; sample++)
    for (int mode = 0; mode < port->modes; mode++) {
      double sum = 0;
      for (int k = 0; k < 4; k++) {
        double share = share_lost(s, dc_sample_of(table, sample, mode), k / 2, k % 2);
        sum += share;
        if (share > largest) culprit = k;
        largest = fmax(largest, share);
      }
      worst = fmax(worst, sum);
      if (sample == 0) at_top = worst;
    }
  const char *words[2];
  describe_end(b, s, trimmings, culprit / 2, culprit % 2, words);
  if (at_top > fmax(most, b->problem->accuracy))
    return dc_refuse(b->error, "%s: %s cuts off %.2g%% of a mode's power: %s", port->name.place,
                     words[0], 100 * at_top, words[1]);
  if (worst > b->problem->accuracy)
    dc_warn(b->log, "%s: %s cuts off up to %.2g of a mode's power, and S may be off by as much: %s",
            port->name.place, words[0], worst, words[1]);
  return true;
}
