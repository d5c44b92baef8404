#include "open_faces.h"

#include "cell_orders.h"
#include "layering.h"
#include "materials.h"
#include "mesh/wavelengths.h"
#include "surround.h"
#include "traps.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

// What runs into the PML of one face.
typedef struct {
  bool is_open;
  double speed; // the greatest
  double size;  // the least that a material asks for, across the PML
} face_survey;

typedef struct {
  int count;
  double thickness, sigma; // σ rises linearly to this
  double loss;             // and the rate of a passive one's loss with its cube to this
  double even;             // the depth beyond which the layers grow; 0 if they do not
} profile;

// Sound has no complex modes, which are what the shift is for.
dc_pml_guard dc_choose_pml_guard(const dc_model *model, const dc_domain *domain) {
  if (model->pml.backing && dc_can_trap_waves(domain)) return DC_PASSIVE;
  return domain->layers->acoustic ? DC_UNGUARDED : DC_SHIFTED;
}

// The growth that this outweighs was 0.004 σ. At ten times the shift, 1% of σ is lost.
static double shift_for(const dc_model *model, dc_pml_guard guard, double sigma) {
  if (guard != DC_SHIFTED) return 0;
  return fmin(0.04 * sigma, model->band.place ? 0.2 * M_PI * model->band.low : INFINITY);
}

static bool meet(const dc_model *model, const dc_filling *f, bool is_side, face_survey *face,
                 dc_error *error) {
  const dc_material *material = dc_numbered_material(model, f->material);
  const double origin[2] = {0, 0};
  face->is_open = true;
  if (f->is_block) return true;
  if (f->varies || (is_side && f->shape.xy != 0))
    return dc_refuse(error,
                     "%s: in 3D a material with a formula or a tilted tensor cannot run into the "
                     "PML: end it inside the box, with a plain material beyond it",
                     material->group.place);
  face->speed = fmax(face->speed, 1 / sqrt(f->weights[DC_SCALAR] * f->weights[DC_VECTOR]));
  double size = is_side ? model->mesh.size : model->z.size;
  if (size == 0 && model->band.place)
    size = is_side ? dc_sizes_for(model, material, origin, origin).inside
                   : dc_layer_size_in(model, material);
  if (size > 0) face->size = fmin(face->size, size);
  return true;
}

// An open guide's mode meets the PML head-on, and little else of it matters. Other waves, a duct's
// too, come at all angles, and one at 55 degrees comes back as the reflection to the power of 0.6.
// By its transfer matrix, the passive PML takes energy from every evanescent wave, and sends back
// no more of the others.
static profile profile_for(const dc_model *model, dc_pml_guard guard, const face_survey *face,
                           bool is_side) {
  bool guided = model->demands.launch == DC_GUIDED_WAVE && !(is_side && guard == DC_PASSIVE);
  double reflection = model->pml.reflection > 0 ? model->pml.reflection
                                                : pow(model->accuracy, guided ? 1 : 1.6),
         speed = face->speed > 0 ? face->speed : 1, digits = -log10(model->accuracy),
         deeper = guard == DC_PASSIVE && model->pml.thickness == 0 ? 1.5 : 1;
  profile p = {.count = model->pml.layers, .thickness = model->pml.thickness};
  if (p.thickness == 0)
    p.thickness = deeper * speed / model->band.high *
                  fmin(2, sqrt(model->band.high / model->band.low)) *
                  (guided && !is_side ? 0.4
                   : guided           ? 0.25 * digits
                                      : 0.3 * digits);
  double least = is_side ? ceil(digits) : guided ? 2 : ceil(digits) + 2;
  if (p.count == 0)
    p.count = (int)fmin(DC_MOST_LAYERS / 20.0,
                        fmax(ceil(deeper * least), ceil(p.thickness / face->size - 0.1)));
  p.sigma = speed * log(1 / reflection) / p.thickness;
  p.loss = guard == DC_PASSIVE ? 0.1 * p.sigma : 0;
  return p;
}

static double loss_over_cubed_sigma(const profile *p) {
  return p->count ? p->loss / pow(p->sigma, 3) : 0;
}

bool dc_open_sides(const dc_model *model, dc_pml_guard guard, dc_pool *pool, dc_mesh *mesh,
                   dc_layers *layers, dc_error *error) {
  dc_domain *domain = &mesh->domain;
  dc_box box = dc_inner_box(domain);
  face_survey faces[DC_FACES];
  dc_surrounding_rows rows[DC_FACES] = {{0}};
  for (int face = 0; face < DC_FACES; face++)
    faces[face] = (face_survey){.size = INFINITY};
  for (int32_t side = 0; side < 3 * domain->count; side++) {
    const dc_triangle *t = &domain->triangles[side / 3];
    if (t->across[side % 3] != DC_OPEN_BOUNDARY) continue;
    int face = dc_face_of(domain, box, side);
    if (face < 0)
      return dc_refuse(
          error,
          "%s: a pml edge must lie on the mesh's bounding box, and one of %s does not: "
          "give that outline a wall under 'boundaries'",
          model->pml.place, dc_mesh_element_name(mesh, side / 3).text);
    for (int layer = 0; layer < domain->layers->count; layer++)
      if (!meet(model, dc_filling_of(domain->layers, t->stack, layer), true, &faces[face], error))
        return false;
  }
  profile steepest = {0};
  for (int face = 0; face < DC_FACES; face++) {
    if (!faces[face].is_open) continue;
    profile p = profile_for(model, guard, &faces[face], true);
    if (p.count > DC_MAX_ROWS)
      return dc_refuse(error, "%s: in 3D the PML has at most %d layers: lower 'layers'",
                       model->pml.place, DC_MAX_ROWS);
    if (p.sigma > steepest.sigma) steepest = p;
    rows[face].count = p.count;
    for (int k = 0; k < p.count; k++) {
      rows[face].widths[k] = p.thickness / p.count;
      rows[face].sigmas[k] = p.sigma * (k + 0.5) / p.count;
    }
  }
  layers->losses[0] = loss_over_cubed_sigma(&steepest);
  layers->shift = shift_for(model, guard, steepest.sigma);
  return dc_surround(domain, rows, DC_PINNED_WALL, pool, error);
}

// The PML's loss on h_z sends back light that is tilted so far that it needs `ratio` times the
// depth. That echo falls with the cube of a further factor on the depth, which this gives.
static double depth_for_tilted_light(const dc_model *model, const dc_domain *domain, double ratio) {
  const double echo = 1.5e-3,
               most = 3; // the first is for each flatness and tan²; tuned on a grating
  double flatness = 0, area = 0;
  if (domain->layers->acoustic) return 1;
  for (int32_t t = 0; t < domain->count; t++) {
    dc_frame frame = dc_triangle_frame(domain, t, 1.0 / 3, 1.0 / 3);
    flatness += frame.jacobian * (dc_flatness(frame) - 0.95);
    area += frame.jacobian;
  }
  double excess = echo * flatness / area * (ratio * ratio - 1) / (0.3 * model->accuracy);
  return fmax(1, fmin(cbrt(excess), most));
}

// All that a periodic cell's PML sends back is an error of its results, and most of that comes from
// layers that are too thick. An order that grazes the face, or fades slowly towards it, needs more
// depth. Beyond `even` only such orders are left, and the layers grow with the square of the depth.
// The loss that makes it passive falls with that square, and further depth hides it from the
// orders.
static profile profile_for_orders(const dc_model *model, dc_pml_guard guard, const dc_mesh *mesh,
                                  int end, const face_survey *face) {
  const double echo = 0.1, fine = 0.55, start = 0.625; // of the accuracy, the size and the depth
  if (model->pml.thickness > 0 || model->pml.layers > 0)
    return profile_for(model, guard, face, false);
  profile p = profile_for(model, DC_UNGUARDED, face, false);
  double folds = -log(model->pml.reflection > 0 ? model->pml.reflection : echo * model->accuracy),
         head_on = fmin(p.thickness, folds * face->speed / p.sigma),
         depth = fmax(head_on, folds / (2 * dc_least_order_decay(model, mesh, end, p.sigma / 2)));
  depth *= fmax(guard == DC_PASSIVE ? 0.7 - 0.3 * log10(model->accuracy) : 1,
                depth_for_tilted_light(model, &mesh->domain, depth / head_on));
  double loss = guard == DC_PASSIVE ? 0.7 * pow(face->speed / depth, 2) / model->band.high : 0;
  double even = start * sqrt(depth * head_on),
         size = face->size * fmin(1, fine * pow(depth / head_on, 0.2)), // as σ rises more gently
      count = (2 * even - even * even / depth) / size;
  return (profile){(int)fmin(DC_MOST_LAYERS / 20.0, fmax(p.count, ceil(count))), depth, p.sigma,
                   loss, even};
}

// That of the far side of so many layers.
static double depth_of(const profile *p, int layers) {
  if (p->even == 0) return layers * p->thickness / p->count;
  double place = (2 * p->even - p->even * p->even / p->thickness) * layers / p->count;
  return place <= p->even ? place : p->even * p->even / (2 * p->even - place);
}

// The new layers continue those at the ends.
static bool add_layers(const profile profiles[2], dc_pool *pool, dc_layers *layers,
                       dc_error *error) {
  const dc_layers own = *layers;
  int below = profiles[0].count, count = layers->count += below + profiles[1].count;
  layers->heights = DC_NEW(pool, double, count + 1);
  layers->stacks = DC_NEW(pool, uint16_t, own.stack_count * count);
  layers->sheets = DC_NEW(pool, uint16_t, own.stack_count * (count + 1));
  if (!dc_pool_ok(pool, error)) return false;
  layers->inner[0] = below;
  layers->inner[1] = below + own.count;
  for (int k = 0; k <= count; k++) {
    int inner = k < below ? 0 : k > layers->inner[1] ? own.count : k - below;
    const profile *p = &profiles[k > below];
    int beyond = k - below - inner;
    layers->heights[k] =
        own.heights[inner] + (beyond ? copysign(depth_of(p, abs(beyond)), beyond) : 0);
    for (int stack = 0; stack < own.stack_count; stack++) {
      if (k - below == inner)
        layers->sheets[stack * (count + 1) + k] = own.sheets[stack * (own.count + 1) + inner];
      if (k < count)
        layers->stacks[stack * count + k] =
            own.stacks[stack * own.count + inner - (inner == own.count)];
    }
  }
  return true;
}

bool dc_open_floor_and_ceiling(const dc_model *model, dc_pml_guard guard, dc_pool *pool,
                               dc_mesh *mesh, dc_layers *layers, dc_error *error) {
  profile profiles[2] = {{0}, {0}};
  for (int end = 0; end < 2; end++) {
    if (layers->ends[end] != DC_OPEN_BOUNDARY) continue;
    face_survey face = {.size = INFINITY};
    for (int stack = 0; stack < layers->stack_count; stack++)
      if (!meet(model, dc_filling_of(layers, stack, end * (layers->count - 1)), false, &face,
                error))
        return false;
    bool has_orders =
        model->demands.launch == DC_WAVE_ON_ROW && mesh->period_count == 2 && face.speed > 0;
    profiles[end] = has_orders ? profile_for_orders(model, guard, mesh, end, &face)
                               : profile_for(model, guard, &face, false);
    layers->sigmas[end] = profiles[end].sigma;
    layers->ends[end] = DC_PINNED_WALL;
  }
  layers->losses[1] = loss_over_cubed_sigma(&profiles[profiles[1].sigma > profiles[0].sigma]);
  if (layers->count + profiles[0].count + profiles[1].count > DC_MOST_LAYERS)
    return dc_refuse(error, "%s: with the PML there are more than %d layers: lower 'layers'",
                     model->pml.place, DC_MOST_LAYERS);
  return add_layers(profiles, pool, layers, error);
}

double dc_step_for_open_faces(const dc_domain *domain) {
  double rate = fmax(domain->layers->sigmas[0], domain->layers->sigmas[1]) / 0.4;
  for (int32_t k = domain->inner_count; k < domain->count; k++)
    rate = fmax(rate, fmax(domain->triangles[k].sigma[0], domain->triangles[k].sigma[1]) / 0.25);
  return 1 / rate;
}
