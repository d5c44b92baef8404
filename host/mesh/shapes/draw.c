#include "draw.h"

#include "contacts.h"
#include "formulas.h"
#include "mesh/wavelengths.h"
#include "outline.h"
#include "polygons.h"

typedef struct {
  const dc_model *model;
  const dc_log *log;
  dc_pool *pool;
  dc_drawing *drawing;
  dc_region box;
  double wavelength;    // the background's shortest
  dc_strokes *outlines; // [shape of the case]
  dc_error *error;
} draughtsman;

static bool is_periodic(const dc_model *model, const char *side) {
  int named =
      dc_find_name(side, model->boundaries, model->boundary_count, sizeof *model->boundaries);
  return (named < 0 ? model->default_boundary : model->boundaries[named]).kind ==
         DC_PERIODIC_BOUNDARY;
}

static const dc_material *material_for(const draughtsman *d, const dc_name *group) {
  const dc_model *model = d->model;
  int named =
      dc_find_name(group->name, model->materials, model->material_count, sizeof *model->materials);
  bool meant = named >= 0 || dc_same_name(group->name, "default");
  meant |= dc_drives_region(model, group->name);
  if (!meant)
    dc_warn(d->log,
            "%s: the group '%s' has no entry under 'materials', so it is of the default material: "
            "add one",
            group->place, group->name);
  return named < 0 ? &model->default_material : &model->materials[named];
}

static dc_region empty_region(const char *name) {
  return (dc_region){.name = name, .low = {INFINITY, INFINITY}, .high = {-INFINITY, -INFINITY}};
}

// Gives -1 if the memory runs out.
static int32_t find_region(const draughtsman *d, const dc_name *group, bool is_hole) {
  dc_drawing *drawing = d->drawing;
  for (int32_t k = 0; k < drawing->region_count; k++)
    if (!drawing->regions[k].material == is_hole &&
        dc_same_name(drawing->regions[k].name, group->name))
      return k;
  dc_region region = empty_region(group->name);
  if (!is_hole) region.material = material_for(d, group);
  DC_APPEND(d->pool, drawing->regions, drawing->region_count, region);
  return dc_pool_ok(d->pool, d->error) ? drawing->region_count - 1 : -1;
}

static void enlarge(dc_region *region, const dc_arc *arc) {
  dc_segment box = dc_arc_box(arc, 0, 0);
  for (int k = 0; k < 2; k++) {
    region->low[k] = fmin(region->low[k], box.ends[0][k]);
    region->high[k] = fmax(region->high[k], box.ends[1][k]);
  }
}

// Sizes go as the wavelength, which gives each region's wave number from the background's.
static void size_regions(const draughtsman *d) {
  const dc_model *model = d->model;
  const double origin[2] = {0, 0}, edges_on_a_circle = 12, on_metal = 16, metal_weight = 30;
  double background =
      model->band.place ? dc_sizes_for(model, &model->default_material, origin, origin).inside : 0;
  for (dc_region *r = d->drawing->regions; r < d->drawing->regions + d->drawing->region_count;
       r++) {
    if (!r->material) continue;
    for (int k = 0; k < 2; k++) {
      r->low[k] = fmin(fmax(r->low[k], d->box.low[k]), d->box.high[k]);
      r->high[k] = fmax(fmin(r->high[k], d->box.high[k]), r->low[k]);
    }
    r->z = (model->z.range[0] + model->z.range[1]) / 2;
    dc_sizes sizes = {0};
    if (model->band.place) sizes = dc_sizes_for(model, r->material, r->low, r->high);
    r->wave_number = 2 * M_PI / d->wavelength * (model->band.place ? background / sizes.inside : 1);
    r->weight = sizes.is_metal ? metal_weight : r->material->weights[DC_VECTOR].base[0];
    if (model->mesh.size > 0)
      sizes = (dc_sizes){.inside = model->mesh.size, .surface = model->mesh.size};
    r->size = fmin(sizes.inside, d->drawing->extent);
    r->surface_size = fmin(sizes.surface, r->size);
    r->most_turn = 2 * M_PI / (sizes.is_metal ? on_metal : edges_on_a_circle) *
                   pow(model->accuracy / DC_USUAL_ACCURACY, 1.0 / 8);
  }
}

static bool check_reach(const draughtsman *d, const dc_shape *shape) {
  double reach = shape->radii[1] + shape->width + shape->bend;
  for (int k = 0; k < 2 * shape->count; k++)
    if (!(fabs(shape->points[k / 2][k % 2] - d->box.low[k % 2]) + reach < 1e5 * d->drawing->extent))
      return dc_refuse(
          d->error, "%s: this shape reaches over 1e5 times the box's size from it: check its units",
          shape->group.place);
  return true;
}

// Detail within a layout's rounding is not the user's, so the edges need not follow it.
static bool outline_shapes(draughtsman *d) {
  const dc_geometry_case *g = &d->model->geometry;
  double rounding = dc_rounding_of(g, d->wavelength / 350),
         share = fmin(1, sqrt(d->model->accuracy / DC_USUAL_ACCURACY));
  if (g->tolerance > 0) rounding = fmin(rounding, g->tolerance);
  d->drawing->tolerance =
      g->tolerance > 0 ? g->tolerance : fmax(rounding, share * d->wavelength / 700);
  d->outlines = DC_NEW(d->pool, dc_strokes, g->shape_count);
  if (!dc_pool_ok(d->pool, d->error)) return false;
  for (int k = 0; k < g->shape_count; k++) {
    const dc_shape *shape = &g->shapes[k];
    if (!check_reach(d, shape)) return false;
    if (shape->kind == DC_POLYGON && !dc_check_polygon(shape, rounding, d->error)) return false;
    if (!dc_outline_shape(shape, d->pool, &d->outlines[k], d->error)) return false;
  }
  return dc_close_slivers(g, rounding, d->pool, d->outlines, d->error);
}

// The periods by which an outline is repeated along one of the box's sides, from the first to the
// last. One that is longer than the period is only cut, unless the box is a lattice's cell.
static void find_images(const draughtsman *d, const dc_strokes *outline, int axis, int range[2]) {
  enum { SAMPLES = 32 };
  const double slack = 0.15; // an image just outside may touch one inside
  const double *origin = d->model->geometry.corners[0], *along = d->drawing->periods[axis],
               *across = d->drawing->periods[1 - axis];
  double low = INFINITY, high = -INFINITY; // in periods
  range[0] = range[1] = 0;
  if (!d->drawing->is_periodic[axis] || outline->count == 0) return;
  for (const dc_stroke *s = outline->items; s < outline->items + outline->count; s++)
    for (int k = 0; k < (s->arc.turn == 0 ? 1 : SAMPLES); k++) {
      double x[2];
      dc_arc_point(&s->arc, (double)k / SAMPLES, x);
      double place = ((x[0] - origin[0]) * across[1] - (x[1] - origin[1]) * across[0]) /
                     (along[0] * across[1] - along[1] * across[0]);
      low = fmin(low, place);
      high = fmax(high, place);
    }
  bool is_long = high - low > 1 + 1e-9;
  if (is_long && !d->model->geometry.is_lattice) return;
  range[0] = (int)fmax(is_long ? -1 : -1e6, ceil(-high - slack));
  range[1] = (int)fmin(is_long ? 1 : 1e6, floor(1 - low + slack));
}

static void add_image(const draughtsman *d, dc_drawn_shape shape, int i, int j) {
  dc_drawing *drawing = d->drawing;
  const dc_strokes *outline = &d->outlines[shape.source];
  int32_t first = drawing->shape_count;
  for (int32_t k = 0; k < outline->count; k++) {
    dc_stroke stroke = outline->items[k];
    double(*ends)[2] = stroke.arc.ends;
    for (int m = 0; m < 4; m++)
      ends[m / 2][m % 2] += i * drawing->periods[0][m % 2] + j * drawing->periods[1][m % 2];
    stroke.arc = dc_arc_between(ends[0], ends[1], stroke.arc.turn);
    stroke.shape += first;
    if (stroke.shape == drawing->shape_count)
      DC_APPEND(d->pool, drawing->shapes, drawing->shape_count, shape);
    enlarge(&drawing->regions[shape.region], &stroke.arc);
    dc_add_stroke(&drawing->strokes, stroke, d->pool);
  }
}

static bool add_shapes(const draughtsman *d) {
  const dc_geometry_case *g = &d->model->geometry;
  for (int k = 0; k < g->shape_count; k++) {
    dc_drawn_shape shape = {find_region(d, &g->shapes[k].group, g->shapes[k].is_hole), k};
    if (shape.region < 0) return false;
    int ranges[2][2];
    for (int axis = 0; axis < 2; axis++)
      find_images(d, &d->outlines[k], axis, ranges[axis]);
    for (int j = ranges[1][0]; j <= ranges[1][1]; j++)
      for (int i = ranges[0][0]; i <= ranges[0][1]; i++)
        add_image(d, shape, i, j);
  }
  return dc_pool_ok(d->pool, d->error);
}

static void add_detail(const draughtsman *d, const dc_arc *arc, double from, double to,
                       double size) {
  dc_segment detail = {.size = size, .owner = -1};
  dc_arc_point(arc, from, detail.ends[0]);
  dc_arc_point(arc, to, detail.ends[1]);
  if (size > 0) DC_APPEND(d->pool, d->drawing->details, d->drawing->detail_count, detail);
}

static void add_line(const draughtsman *d, const dc_line *line, int32_t number) {
  enum { CHORDS = 32 };
  dc_arc arc = dc_arc_between(line->ends[0], line->ends[1], line->turn);
  dc_add_stroke(&d->drawing->strokes, (dc_stroke){arc, -1, number, -1}, d->pool);
  for (int k = 0; k < CHORDS; k++)
    add_detail(d, &arc, (double)k / CHORDS, (k + 1.0) / CHORDS, line->size);
  for (int end = 0; end < 2; end++)
    add_detail(d, &arc, end, end, line->tip_size[end]);
}

static bool add_box_and_lines(draughtsman *d) {
  const dc_geometry_case *g = &d->model->geometry;
  dc_drawing *drawing = d->drawing;
  if (find_region(d, &(dc_name){"default", g->place}, false) < 0) return false;
  DC_APPEND(d->pool, drawing->shapes, drawing->shape_count, (dc_drawn_shape){0, -1});
  for (int k = 0; k < DC_BOX_SIDES; k++) {
    dc_arc side = dc_arc_between(g->corners[k], g->corners[(k + 1) % DC_BOX_SIDES], 0);
    dc_add_stroke(&drawing->strokes, (dc_stroke){side, 0, k, -1}, d->pool);
    enlarge(drawing->regions, &side);
    drawing->periods[k / 2][k % 2] = g->corners[k / 2 ? 3 : 1][k % 2] - g->corners[0][k % 2];
  }
  for (int k = 0; k < g->line_count; k++)
    add_line(d, &g->lines[k], DC_BOX_SIDES + k);
  d->box = drawing->regions[0];
  drawing->extent = dc_distance(d->box.low, d->box.high);
  return dc_pool_ok(d->pool, d->error);
}

// About an axis, light's scalar holds the field times the radius, and so loses a degree there. The
// shares that make up for that were tuned on the near field of a dipole.
static bool is_coarse_on_axis(const dc_model *model) {
  return model->revolve.place && model->physics->kind != DC_ACOUSTIC;
}

// The field of a point source is singular, so a triangle or two must lie between it and whatever
// reads that field or sends it back. What passes through the point does not count.
static void refine_at_source(const draughtsman *d, const double x[2]) {
  const double share = 0.3 * pow(d->model->accuracy / DC_USUAL_ACCURACY, 0.2),
               least = 1e-3 * d->wavelength;
  const dc_strokes *strokes = &d->drawing->strokes;
  const dc_demands *demands = &d->model->demands;
  double nearest = INFINITY;
  for (int k = 0; k < strokes->count + demands->site_count; k++) {
    const dc_site *site = k < strokes->count ? NULL : &demands->sites[k - strokes->count];
    if (site && !dc_is_site(site, DC_READ, DC_AT_POINT)) continue;
    double distance =
        site ? dc_distance(site->point, x) : dc_arc_distance(&strokes->items[k].arc, x);
    if (distance > least) nearest = fmin(nearest, distance);
  }
  dc_segment detail = {{{x[0], x[1]}, {x[0], x[1]}}, share * nearest, -1};
  if (d->model->z.place) detail.size *= 0.6; // The field is more singular, and the degree lower.
  if (is_coarse_on_axis(d->model)) detail.size = fmin(detail.size, fmax(0.15 * detail.size, x[1]));
  DC_APPEND(d->pool, d->drawing->details, d->drawing->detail_count, detail);
}

static void refine_along_axis(const draughtsman *d) {
  const double most_pieces = 1e5;
  const dc_demands *demands = &d->model->demands;
  double share = 0.5; // of a region's size
  for (const dc_site *s = demands->sites; s < demands->sites + demands->site_count; s++)
    if (dc_is_site(s, DC_READ, DC_AT_POINT) && s->point[1] < d->wavelength / 4) share = 0.17;
  for (int32_t k = 0; k < d->drawing->region_count; k++) {
    const dc_region *region = &d->drawing->regions[k];
    double size = share * region->size, y = 1e-3 * size, // just inside the box
        length = region->high[0] - region->low[0], count = fmin(ceil(length / size), most_pieces);
    for (int piece = 0; dc_is_meshed(d->drawing, k) && region->low[1] < y && piece < count;
         piece++) {
      double x = region->low[0] + (piece + 0.5) * length / count;
      dc_segment detail = {{{x, y}, {x, y}}, size, k};
      DC_APPEND(d->pool, d->drawing->details, d->drawing->detail_count, detail);
    }
  }
}

bool dc_draw_geometry(const dc_model *model, const dc_log *log, dc_pool *pool, dc_drawing *drawing,
                      dc_error *error) {
  const double sizes_in_a_wavelength = 3.5; // where there is no band
  *drawing =
      (dc_drawing){.geometry = &model->geometry,
                   .is_periodic = {is_periodic(model, "left") && is_periodic(model, "right"),
                                   is_periodic(model, "bottom") && is_periodic(model, "top")},
                   .accuracy = model->geometry.tolerance > 0 ? (double)INFINITY : model->accuracy};
  drawing->heights = model->z.place ? model->z.range : NULL;
  drawing->cusp_turn = fmin(0.4, 0.24 * cbrt(model->accuracy / DC_USUAL_ACCURACY));
  draughtsman d = {.model = model, .log = log, .pool = pool, .drawing = drawing, .error = error};
  if (!add_box_and_lines(&d)) return false;
  d.wavelength = model->band.place ? dc_wavelength_in(&model->default_material, model->band.high)
                                   : sizes_in_a_wavelength * model->mesh.size;
  drawing->resolution =
      fmax(1e-10 * drawing->extent, fmin(2e-7 * drawing->extent, 2e-6 * d.wavelength));
  if (!outline_shapes(&d) || !add_shapes(&d)) return false;
  if (!dc_close_contacts(drawing, model->accuracy, pool, error)) return false;
  size_regions(&d);
  drawing->first_column = drawing->region_count;
  for (int k = 0; model->mesh.size == 0 && k < model->demands.site_count; k++) {
    const dc_site *site = &model->demands.sites[k];
    if (dc_is_site(site, DC_DRIVEN, DC_AT_POINT)) refine_at_source(&d, site->point);
  }
  if (model->mesh.size == 0 && is_coarse_on_axis(model) && model->demands.shows_field)
    refine_along_axis(&d);
  dc_formula_goal goal = {model->accuracy, model->sizing_degree, model->mesh.size == 0};
  return dc_follow_formulas(drawing, goal, pool, error);
}
