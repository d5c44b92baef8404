// A levelled step disturbs the field beside a source. So the sheet lies one layer deep in the PML,
// and the whole box holds the total field.
#include "sheet.h"

#include <math.h>

enum { TERMS = 3 };

typedef struct {
  const dc_cell_wave *wave;
  int plane;
  double terms[TERMS][2]; // of the current's two components, by the powers of the pulse's ν
} sheet;

static int plane_of_sheet(const dc_cell_wave *wave) {
  const dc_layers *layers = wave->problem->mesh.domain.layers;
  int face = wave->faces[0].plane, outwards = wave->given->direction[2] > 0 ? -1 : 1,
      layer = 2 * layers->degree, room = outwards < 0 ? face : layers->count * layer - face;
  return face + outwards * (room > layer ? layer : layers->degree / 2 * 2);
}

static double variable_at(const dc_problem *problem, double frequency) {
  return (2 * M_PI * frequency - problem->experiment.pulse.omega) * problem->experiment.pulse.width;
}

// The polarisations p and s have different admittances. So where the wave has both, only the
// current k² u - (S·u) S gives an E whose part in the plane lies along u. S is the Bloch vector,
// turned by a quarter. k² is taken as a parabola, which it is without poles.
static void mix_polarisations(sheet *s) {
  const dc_problem *problem = s->wave->problem;
  const double *K = problem->mesh.domain.bloch, *u = s->wave->given->polarisation;
  double along = K[0] * u[0] + K[1] * u[1], across = K[0] * u[1] - K[1] * u[0];
  s->terms[0][0] = 1;
  if (along * across == 0 || dc_polarisation_count(problem) == 1) return;
  double middle = (problem->band.low + problem->band.high) / 2,
         reach = fmax(problem->band.high - middle, 1e-3 * middle), squares[3];
  for (int k = 0; k < 3; k++)
    squares[k] = creal(dc_squared_number_in(s->wave->faces[0].medium, middle + (k - 1) * reach));
  double centre = variable_at(problem, middle),
         step = variable_at(problem, middle + reach) - centre,
         slope = (squares[2] - squares[0]) / (2 * step),
         bend = (squares[2] - 2 * squares[1] + squares[0]) / (2 * step * step);
  s->terms[0][0] = squares[1] - slope * centre + bend * centre * centre - across * across;
  s->terms[0][1] = -along * across;
  s->terms[1][0] = slope - 2 * bend * centre;
  s->terms[2][0] = bend;
}

// The incident wave at the origin, over the pulse. The PML stretches the sheet's own thickness too.
static double complex gain_at(const sheet *s, double frequency) {
  const dc_cell_wave *wave = s->wave;
  const dc_layers *layers = wave->problem->mesh.domain.layers;
  dc_order_wave o = dc_order_wave_of(wave, wave->faces[0].medium, (int[]){0, 0}, frequency);
  if (!o.travels) return 1;
  double nu = variable_at(wave->problem, frequency), current[2], *u = o.incident;
  for (int c = 0; c < 2; c++)
    current[c] = s->terms[0][c] + nu * (s->terms[1][c] + nu * s->terms[2][c]);
  double complex e = u[0] * (current[0] * u[0] - current[1] * u[1]) / o.admittances[0] +
                     u[1] * (current[0] * u[1] + current[1] * u[0]) / o.admittances[1];
  double z = dc_plane_height(layers, s->plane),
         depth = fabs(z - dc_plane_height(layers, wave->faces[0].plane)),
         stretch = dc_plane_sigma(layers, s->plane) / (2 * M_PI * frequency);
  double complex way = __builtin_complex(-wave->given->direction[2] * z, stretch * depth / 2);
  return wave->problem->physics->source_sign * e / 2 * dc_incident_size(wave, &o) *
         __builtin_complex(1.0, stretch) * cexp(o.across * way * (double complex)I);
}

static void load_component(dc_coupler *b, const sheet *s, int component, int32_t channel,
                           double size) {
  dc_component_home home = dc_wave_component(s->wave, component);
  const dc_rule *rule = home.dual ? &b->basis->dual : &b->basis->primal;
  const double *K = b->domain->bloch;
  for (int32_t cell = 0; cell < 3 * b->domain->count; cell++)
    for (int k = 0; k < rule->n * rule->n; k++) {
      dc_prism_node node =
          dc_node_at(b->domain, b->basis, home.dual, cell, k / rule->n, k % rule->n);
      double phase = K[0] * node.frame.x[0] + K[1] * node.frame.x[1];
      dc_couple_on_plane(b, (dc_patch_coupling){true, DC_VECTOR, s->plane, cell, channel, phase},
                         &home,
                         (dc_hit){.cell = cell,
                                  .xi = rule->x[node.i],
                                  .eta = rule->x[node.j],
                                  .share = size * node.weight * node.frame.jacobian});
    }
}

bool dc_load_sheet(dc_coupler *b, const dc_cell_wave *wave) {
  const dc_experiment *x = &b->problem->experiment;
  sheet s = {wave, plane_of_sheet(wave), {{0}}};
  mix_polarisations(&s);
  double scale = 1 / cabs(gain_at(&s, b->problem->band.high));
  for (int term = 0; term < TERMS && (term == 0 || s.terms[TERMS - 1][0] != 0); term++) {
    int32_t channel =
        dc_add_waveform(b, (dc_waveform){.field = DC_VECTOR, .integral_of = -1, .order = term});
    for (int c = 0; c < 2; c++)
      if (s.terms[term][c] != 0) load_component(b, &s, c, channel, scale * s.terms[term][c]);
  }
  double complex *gains = DC_NEW(b->kept, double complex, x->whole_field.count);
  if (!dc_pool_ok(b->kept, b->error)) return false;
  for (int k = 0; k < x->whole_field.count; k++)
    gains[k] = scale * gain_at(&s, x->whole_field.frequencies[k]);
  b->wiring->launch_gains = gains;
  return true;
}
