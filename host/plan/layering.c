#include "layering.h"

#include "materials.h"
#include "mesh/segments.h"
#include "mesh/wavelengths.h"
#include "strata.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

// Away from a cut, the size of the layers grows by this share of the distance.
#define GROWTH 0.7

// A height that must lie between two layers, and the interval above it.
typedef struct {
  double z;
  double size, size_above; // of the layers at the cut, and at most in that interval
  int index;               // among all the heights
} cut;

typedef struct {
  const dc_model *model;
  const dc_geometry_case *geometry;
  double wave_number; // the greatest, if there is a band
  double tolerance;   // heights that are nearer are one
  int count, point_count;
  cut *cuts, *points; // The second only ask for a size: at a probe, a point source or a ripple.
  dc_strata strata;
  dc_error *error;
} cutter;

// A layer of the phase kt holds a wave to about (kt / 4)^(Q + 1) / (1.5 (Q + 1)!).
static double layer_phase(const dc_model *model) {
  double power = 1.5 * model->accuracy;
  for (int k = 2; k <= model->z.degree + 1; k++)
    power *= k;
  return fmin(4 * pow(power, 1.0 / (model->z.degree + 1)), 0.65 * model->z.degree + 0.3);
}

static dc_sizes sizes_in(const dc_model *model, const dc_material *material) {
  const double(*corners)[2] = model->geometry.corners;
  dc_material plain = *material;
  plain.coarsening = layer_phase(model) / dc_resolved_phase(model->sizing_degree, model->accuracy);
  return dc_sizes_for(model, &plain, corners[0], corners[2]);
}

double dc_layer_size_in(const dc_model *model, const dc_material *material) {
  return sizes_in(model, material).inside;
}

static const dc_material *material_of(const cutter *c, const dc_shape *shape) {
  return dc_numbered_material(c->model, dc_material_number(c->model, &shape->group));
}

// A sheet takes the field as even through the film. In one that is opaque, the normal field is next
// to nothing.
static bool is_even_film(const cutter *c, const dc_shape *shape) {
  const dc_model *model = c->model;
  if (shape->is_hole || !dc_is_uniform(material_of(c, shape))) return false;
  dc_waves waves = dc_waves_in(material_of(c, shape), model->band.high),
           around = dc_waves_in(&model->default_material, model->band.high);
  return cabs(waves.number) * (shape->z[1] - shape->z[0]) < sqrt(model->accuracy) ||
         cabs(around.impedance / waves.impedance) < model->accuracy / 4;
}

// Of the materials through which waves travel.
static double greatest_wave_number(const cutter *c) {
  const dc_model *model = c->model;
  double size = INFINITY;
  for (int k = 0; k <= (c->geometry->place ? 0 : model->material_count); k++)
    size = fmin(size, dc_layer_size_in(model, dc_numbered_material(model, k)));
  for (const dc_shape *s = c->geometry->shapes; s < c->geometry->shapes + c->geometry->shape_count;
       s++)
    if (!s->is_hole && !is_even_film(c, s))
      size = fmin(size, dc_layer_size_in(model, material_of(c, s)));
  return layer_phase(model) / size;
}

// A sheet also leaves out what the film does to the normal field.
static bool is_sheet(const cutter *c, const dc_shape *shape) {
  const dc_model *model = c->model;
  double thickness = shape->z[1] - shape->z[0];
  if (shape->is_hole) return thickness <= 1e-6 * (model->z.range[1] - model->z.range[0]);
  return model->band.place && thickness * c->wave_number < 2 * model->accuracy &&
         is_even_film(c, shape);
}

static bool check_shape(const cutter *c, const dc_shape *shape) {
  const double *range = c->model->z.range, least_skin = 1e-3; // of a wavelength
  if (is_sheet(c, shape) ? shape->z[1] < range[0] || shape->z[0] > range[1]
                         : shape->z[1] <= range[0] || shape->z[0] >= range[1])
    return dc_refuse(
        c->error,
        "%s: this shape lies outside the box, which reaches from z = %g to %g: move it "
        "inside, or enlarge the box",
        shape->group.place, range[0], range[1]);
  if (shape->is_hole || !c->model->band.place || c->model->z.size > 0 || is_sheet(c, shape))
    return true;
  dc_sizes sizes = sizes_in(c->model, material_of(c, shape));
  return sizes.surface > least_skin * sizes.inside ||
         dc_refuse(c->error,
                   "%s: in 3D the skin of so good a conductor is too thin to be meshed: make this "
                   "shape a 'hole', which is a perfect conductor, or give a side of the box an "
                   "impedance",
                   shape->group.place);
}

// Heights within a sheet, or within what rounding and the accuracy hide, are one.
static void find_tolerance(cutter *c) {
  const dc_model *model = c->model;
  double thinnest = model->z.range[1] - model->z.range[0], sheets = 0;
  c->tolerance = 1e-6 * thinnest;
  if (model->band.place) c->tolerance = fmax(c->tolerance, 0.5 * model->accuracy / c->wave_number);
  for (const dc_shape *s = c->geometry->shapes; s < c->geometry->shapes + c->geometry->shape_count;
       s++)
    if (is_sheet(c, s))
      sheets = fmax(sheets, s->z[1] - s->z[0]);
    else
      thinnest = fmin(thinnest, s->z[1] - s->z[0]);
  c->tolerance = fmin(fmax(c->tolerance, 1.001 * sheets), thinnest / 4);
}

static int compare_cuts(const void *a, const void *b) {
  const cut *p = a, *q = b;
  return (p->z > q->z) - (p->z < q->z);
}

static void add_cut(cutter *c, double z) {
  const double *range = c->model->z.range;
  if (z > range[0] + c->tolerance && z < range[1] - c->tolerance) c->cuts[c->count++].z = z;
}

static void list_cuts(cutter *c) {
  const dc_model *model = c->model;
  for (int end = 0; end < 2; end++)
    c->cuts[c->count++].z = model->z.range[end];
  for (int k = 0; k < model->z.cut_count; k++)
    add_cut(c, model->z.cuts[k]);
  for (int k = 0; k < c->strata.jump_count; k++)
    add_cut(c, c->strata.jumps[k]);
  for (int k = 0; k < 2 * c->geometry->shape_count; k++)
    add_cut(c, c->geometry->shapes[k / 2].z[k % 2]);
  qsort(c->cuts, (size_t)c->count, sizeof *c->cuts, compare_cuts);
  int kept = 0;
  for (int k = 0; k < c->count; k++)
    if (k == 0 || c->cuts[k].z - c->cuts[kept - 1].z > c->tolerance)
      c->cuts[kept++] = (cut){c->cuts[k].z, INFINITY, INFINITY, 0};
  c->count = kept;
}

static int cut_near(const cutter *c, double z) {
  int best = 0;
  z = fmin(fmax(z, c->cuts[0].z), c->cuts[c->count - 1].z); // A shape may have no end.
  for (int k = 1; k < c->count; k++)
    if (fabs(c->cuts[k].z - z) < fabs(c->cuts[best].z - z)) best = k;
  return best;
}

static void fill_intervals(const cutter *c, const dc_material *material, int first, int end) {
  dc_sizes sizes = sizes_in(c->model, material);
  for (int k = first; k <= end; k++) {
    c->cuts[k].size = fmin(c->cuts[k].size, k == first || k == end ? sizes.surface : sizes.inside);
    if (k < end) c->cuts[k].size_above = fmin(c->cuts[k].size_above, sizes.inside);
  }
}

static double width_of(const dc_shape *shape) {
  if (shape->kind == DC_PATH) return shape->width;
  if (shape->kind == DC_RING)
    return shape->radii[0] > 0 ? shape->radii[1] - shape->radii[0] : 2 * shape->radii[1];
  double twice_area = 0, outline = 0;
  for (int k = 0; k < shape->count; k++) {
    const double *a = shape->points[k], *b = shape->points[(k + 1) % shape->count];
    twice_area += a[0] * b[1] - a[1] * b[0];
    outline += hypot(b[0] - a[0], b[1] - a[1]);
  }
  return 2 * fabs(twice_area) / outline;
}

// The field at a shape's edges varies as its size does, however long the wave. At a block's edges
// it is singular.
static double edge_size(const cutter *c, const dc_shape *shape) {
  double width = width_of(shape), thickness = fmax(shape->z[1] - shape->z[0], width / 8),
         length = sqrt(width * fmin(width, thickness));
  return (shape->is_hole ? 0.08 * fmin(length, 1 / c->wave_number) : 0.7 * length) *
         sqrt(c->model->accuracy / DC_USUAL_ACCURACY * c->model->z.degree / 3);
}

static void size_cuts(const cutter *c) {
  const dc_model *model = c->model;
  for (int k = 0; model->z.size > 0 && k < c->count; k++)
    c->cuts[k].size = c->cuts[k].size_above = model->z.size;
  if (model->z.size > 0) return;
  for (int k = 0; k <= (c->geometry->place ? 0 : model->material_count); k++)
    fill_intervals(c, dc_numbered_material(model, k), 0, c->count - 1);
  for (const dc_shape *s = c->geometry->shapes; s < c->geometry->shapes + c->geometry->shape_count;
       s++) {
    const int ends[2] = {cut_near(c, s->z[0]), cut_near(c, s->z[1])};
    if (!s->is_hole && !is_sheet(c, s)) fill_intervals(c, material_of(c, s), ends[0], ends[1]);
    for (int k = 0; k < 2 && !s->is_slab; k++)
      if (ends[k] > 0 && ends[k] < c->count - 1)
        c->cuts[ends[k]].size = fmin(c->cuts[ends[k]].size, edge_size(c, s));
  }
}

// The least distance to a point source, or from a point source to its image in a face of a lossy
// shape, which draws power from the near field.
static double near_field_reach(const cutter *c, const dc_site *site) {
  const dc_demands *d = &c->model->demands;
  double reach = INFINITY, least = 1e-2 / c->wave_number;
  for (const dc_site *other = d->sites; other < d->sites + d->site_count; other++) {
    double gap = hypot(dc_distance(site->point, other->point), site->z - other->z);
    if (other->support == DC_AT_POINT && other->role != site->role && gap > least)
      reach = fmin(reach, gap);
  }
  for (int k = 0; site->role == DC_DRIVEN && k < 2 * c->geometry->shape_count; k++) {
    const dc_shape *shape = &c->geometry->shapes[k / 2];
    double gap = 2 * fabs(shape->z[k % 2] - site->z);
    if (gap > least && !shape->is_hole &&
        cimag(dc_waves_in(material_of(c, shape), c->model->band.high).number) != 0)
      reach = fmin(reach, gap);
  }
  return reach;
}

// Some fields have only the degree Q - 1 along z, and a point between their planes reads and drives
// them to about 2 (kt / 4)^Q / Q!. In the near field at a distance R, k^Q / Q! is about (2 / R)^Q,
// and (3 / R)^Q for a dipole of light.
static bool size_points(cutter *c, dc_pool *pool) {
  const dc_model *model = c->model;
  const dc_demands *d = &model->demands;
  int degree = model->z.degree;
  double share = 4 * pow(model->accuracy / 2, 1.0 / degree),
         wave = pow(tgamma(degree + 1), 1.0 / degree) / c->wave_number,
         steepness = model->physics->kind == DC_ACOUSTIC ? 2 : 3;
  c->points = DC_NEW(pool, cut, d->site_count + DC_STRATA_SAMPLES);
  for (const dc_site *site = d->sites; c->points && site < d->sites + d->site_count; site++)
    if (site->support == DC_AT_POINT && model->z.size == 0)
      c->points[c->point_count++] =
          (cut){.z = site->z, .size = share * fmin(wave, near_field_reach(c, site) / steepness)};
  return dc_pool_ok(pool, c->error);
}

static void size_strata(cutter *c) {
  const dc_heights *z = &c->model->z;
  for (int k = 0; z->size == 0 && k < DC_STRATA_SAMPLES; k++)
    if (c->strata.wave_numbers[k] > c->wave_number)
      c->points[c->point_count++] =
          (cut){.z = z->range[0] + (z->range[1] - z->range[0]) * (k + 0.5) / DC_STRATA_SAMPLES,
                .size = layer_phase(c->model) / c->strata.wave_numbers[k]};
}

static double size_at(const cutter *c, const cut *low, double z) {
  double size = fmin(low->size_above, fmin(low->size + GROWTH * (z - low->z),
                                           low[1].size + GROWTH * (low[1].z - z)));
  for (const cut *p = c->points; p < c->points + c->point_count; p++)
    size = fmin(size, p->size + GROWTH * fmax(0, fabs(z - p->z) - p->size));
  return size;
}

// Divides the interval above a cut evenly by the count of sizes. Gives its count of layers, and
// writes their upper heights unless that is above `room`.
static double divide(const cutter *c, const cut *low, int room, double *heights) {
  enum { SAMPLES = 1000 };
  double counts[SAMPLES + 1] = {0}, length = low[1].z - low->z;
  for (int k = 0; k < SAMPLES; k++)
    counts[k + 1] =
        counts[k] + length / SAMPLES / size_at(c, low, low->z + length * (k + 0.5) / SAMPLES);
  double count = fmax(1, ceil(counts[SAMPLES] - 0.05));
  for (int layer = 1, k = 0; count <= room && layer <= count; layer++) {
    double wanted = counts[SAMPLES] * layer / count;
    while (k < SAMPLES - 1 && counts[k + 1] < wanted)
      k++;
    double place = (k + (wanted - counts[k]) / (counts[k + 1] - counts[k])) / SAMPLES;
    heights[layer - 1] = layer == count ? low[1].z : low->z + length * place;
  }
  return count;
}

typedef struct {
  char text[400];
} description;

static description shape_at(const cutter *c, int index) {
  if (index == 0 || index == c->count - 1) return (description){"the box"};
  description d = {"a source, a monitor or a formula"};
  for (int k = 2 * c->geometry->shape_count - 1; k >= 0; k--) {
    const dc_shape *shape = &c->geometry->shapes[k / 2];
    if (cut_near(c, shape->z[k % 2]) == index)
      snprintf(d.text, sizeof d.text, "'%.80s' (%.300s)", shape->group.name, shape->group.place);
  }
  return d;
}

// A layer starts to cut the step at about a sixth of the triangles' size.
static void remark_on_thin_layer(const cutter *c, const dc_log *log) {
  const dc_model *model = c->model;
  double size = model->mesh.size > 0 ? model->mesh.size : (double)INFINITY;
  int thinnest = 0;
  for (int k = 0; k + 1 < c->count; k++) {
    const cut *own = &c->cuts[k];
    size = fmin(size, own->size_above);
    if (own[1].z - own->z < c->cuts[thinnest + 1].z - c->cuts[thinnest].z) thinnest = k;
  }
  const cut *own = &c->cuts[thinnest];
  if (c->count > 2 && own[1].z - own->z < size / 10)
    dc_notice(log,
              "the layer from z = %.9g to %.9g is so thin that it sets the time step. It lies "
              "between the heights of %s and of %s: make those equal if they are meant to be",
              own->z, own[1].z, shape_at(c, thinnest).text, shape_at(c, thinnest + 1).text);
}

bool dc_choose_layers(const dc_model *model, const dc_log *log, dc_pool *pool, dc_layering *result,
                      dc_error *error) {
  enum { MOST = DC_MOST_LAYERS * 9 / 10 }; // The PML may need the others.
  const dc_geometry_case *g = &model->geometry;
  cutter c = {model, g, .error = error};
  dc_survey_strata(model, log, pool, &c.strata);
  c.cuts = DC_NEW(pool, cut, 2 * g->shape_count + model->z.cut_count + c.strata.jump_count + 2);
  if (model->band.place) c.wave_number = greatest_wave_number(&c);
  *result =
      (dc_layering){.heights = DC_NEW(pool, double, MOST + 1),
                    .spans = dc_pool_alloc(pool, (size_t)g->shape_count, sizeof *result->spans)};
  if (!dc_pool_ok(pool, error)) return false;
  for (int k = 0; k < g->shape_count; k++)
    if (!check_shape(&c, &g->shapes[k])) return false;
  find_tolerance(&c);
  result->tolerance = c.tolerance;
  list_cuts(&c);
  size_cuts(&c);
  if (!size_points(&c, pool)) return false;
  size_strata(&c);
  result->heights[0] = model->z.range[0];
  for (int k = 0; k + 1 < c.count; k++) {
    double count =
        divide(&c, &c.cuts[k], MOST - result->count, result->heights + result->count + 1);
    if (count > MOST - result->count)
      return dc_refuse(error,
                       "%s: the box would need more than %d layers: check its units, or raise "
                       "mesh.z_size or accuracy",
                       model->z.place, MOST);
    c.cuts[k + 1].index = result->count += (int)count;
  }
  for (int k = 0; k < 2 * g->shape_count; k++) {
    const dc_shape *shape = &g->shapes[k / 2];
    result->spans[k / 2][k % 2] =
        c.cuts[cut_near(&c, shape->z[is_sheet(&c, shape) ? 0 : k % 2])].index;
  }
  remark_on_thin_layer(&c, log);
  return true;
}
