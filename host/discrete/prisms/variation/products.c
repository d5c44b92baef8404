#include "products.h"

#include "discrete/prisms/ports/weights.h"

#include <math.h>

void dc_change_column(const dc_problem *problem, const dc_layers *layers, dc_variation variation,
                      dc_changed_column *c) {
  const dc_basis *basis = c->basis = &problem->basis;
  int n = basis->n;
  c->variation = variation;
  c->domains[0] = c->domains[1] = problem->mesh.domain;
  if (layers) c->domains[1].layers = layers;
  for (int dual = 0; dual < 2; dual++)
    for (int k = 0; k < 3 * n * n; k++) {
      const double *x = dual ? basis->dual.x : basis->primal.x;
      dc_prism_node node = dc_node_at(c->domains, basis, dual, 3 * variation.triangle + k / (n * n),
                                      k / n % n, k % n);
      c->nodes[0][dual][k] = node;
      node.frame =
          dc_displaced(node.frame, variation.displacement, node.cell, x[node.i], x[node.j]);
      c->nodes[1][dual][k] = node;
    }
}

bool dc_layers_change_plane(const dc_problem *problem, const dc_layers *layers, int32_t triangle,
                            dc_field field, int plane) {
  if (!layers) return false;
  const dc_domain *before = &problem->mesh.domain;
  dc_domain after = *before;
  after.layers = layers;
  dc_plane_weights a = dc_weights_on(before, &problem->basis, triangle, field, plane, 0),
                   b = dc_weights_on(&after, &problem->basis, triangle, field, plane, 0);
  return dc_plane_weight(before->layers, plane) != dc_plane_weight(layers, plane) ||
         a.base.xx != b.base.xx || a.base.yy != b.base.yy ||
         dc_added_on_plane(&a, plane, problem->band.high) !=
             dc_added_on_plane(&b, plane, problem->band.high);
}

// A weight at one frequency. A scalar's is in xx and in yy.
typedef struct {
  double complex xx, xy, yy;
} tensor;

// What the PML multiplies a weight by. A field on the primal nodes holds the sides' stretch itself.
static tensor stretch_of(const dc_plane_weights *w, const dc_plane_pair *pair) {
  double complex turn =
                     1 / __builtin_complex(w->domain->layers->shift, -2 * M_PI * pair->frequency),
                 x = 1 + turn * w->triangle->sigma[0], y = 1 + turn * w->triangle->sigma[1],
                 z = 1 + turn * w->sigma_z;
  if (!w->dual) {
    x = 1 / x;
    y = 1 / y;
  }
  return w->components == 2 ? (tensor){z * y / x, z, z * x / y} : (tensor){x * y * z, z, x * y * z};
}

static tensor mass_at(const dc_plane_weights *w, const dc_prism_node *node, tensor weight) {
  dc_symmetric re = dc_mass_for(
                   node, w->components,
                   (dc_symmetric){creal(weight.xx), creal(weight.xy), creal(weight.yy)}),
               im = dc_mass_for(
                   node, w->components,
                   (dc_symmetric){cimag(weight.xx), cimag(weight.xy), cimag(weight.yy)});
  return (tensor){__builtin_complex(re.xx, im.xx), __builtin_complex(re.xy, im.xy),
                  __builtin_complex(re.yy, im.yy)};
}

// A wall that runs into the PML lies along x or y.
static void add_walls(const dc_plane_weights *w, const dc_prism_node *node, tensor stretch,
                      double frequency, tensor *mass) {
  for (int half = 0; half < 2; half++) {
    const double *t = node->frame.tangent[half];
    double complex added = dc_wall_drain(w, node, half) * (double complex)I /
                           (2 * M_PI * frequency) *
                           (fabs(t[0]) > fabs(t[1]) ? stretch.xx : stretch.yy);
    *(half && w->components == 2 ? &mass->yy : &mass->xx) += added;
  }
}

// What makes a circulation or a flux of the number that is held: the plane's weight in z for light
// along z and for sound's flow in the plane, and the area for its flow along z.
static double measure_of(const dc_plane_weights *w, const dc_prism_node *node, double thickness) {
  if (!w->domain->layers->acoustic) return w->components == 1 ? thickness : 1;
  if (w->field == DC_SCALAR) return 1;
  return w->components == 2 ? thickness : node->frame.jacobian;
}

double complex dc_plane_product(const dc_changed_column *c, int after, const dc_plane_pair *pair) {
  const double any_step = 1; // The walls drain only if there is one.
  dc_plane_weights w = dc_weights_on(&c->domains[after], c->basis, c->variation.triangle,
                                     pair->field, pair->plane, any_step);
  if (w.components == 0 || w.blocked) return 0;
  double complex added = dc_added_on_plane(&w, pair->plane, pair->frequency) +
                         w.loss_rate * w.base.xx * (double complex)I / (2 * M_PI * pair->frequency),
                 sum = 0;
  tensor stretch = stretch_of(&w, pair),
         weight = {(w.base.xx + added) * stretch.xx, w.base.xy * stretch.xy,
                   (w.base.yy + added) * stretch.yy};
  double held = dc_plane_weight(c->domains[0].layers, pair->plane),
         thickness = dc_plane_weight(w.domain->layers, pair->plane);
  int size = c->basis->n * c->basis->n;
  for (int k = 0; k < 3 * size; k++) {
    const dc_prism_node *node = &c->nodes[after][w.dual][k];
    tensor mass = mass_at(&w, node, weight);
    if (dc_has_impedance(w.triangle)) add_walls(&w, node, stretch, pair->frequency, &mass);
    int row = node->cell * w.components * size + k % size;
    const double complex *a = pair->values[0] + row, *b = pair->values[1] + row;
    double complex product = mass.xx * a[0] * b[0];
    if (w.components == 2)
      product += mass.xy * (a[0] * b[size] + a[size] * b[0]) + mass.yy * a[size] * b[size];
    double ratio = measure_of(&w, &c->nodes[0][w.dual][k], held) / measure_of(&w, node, thickness);
    sum += ratio * ratio * product;
  }
  return thickness * sum;
}
