#include "conductors.h"

#include "mesh/locate.h"
#include "removal.h"

#include <math.h>

// A wave that meets the conductor at a slant changes its impedance by up to half the square of the
// ratio of the two indices.
static bool is_dense_beside(dc_conductor conductor, double index, double accuracy) {
  return pow(index / conductor.index, 2) <= accuracy;
}

// Little must get through. At a corner, the wall is also wrong by the impedance times the skin over
// the thickness.
dc_conductor dc_conductor_of(const dc_survey *survey, const dc_material *material) {
  double accuracy = survey->model->accuracy, contrast = 0;
  dc_conductor result = {.index = INFINITY};
  if (!survey->clear || !dc_is_uniform(material) || dc_holds_source(survey->model, material))
    return (dc_conductor){0};
  for (int k = 0; k < DC_FIT_POINTS; k++) {
    double f = dc_fit_frequency(survey->range, k);
    dc_waves w = dc_waves_in(material, f);
    double ratio = cabs(w.impedance / dc_waves_in(survey->clear, f).impedance);
    if (!(cimag(w.number) > 0)) return (dc_conductor){0};
    result.skin = fmax(result.skin, 1 / cimag(w.number));
    result.index = fmin(result.index, cabs(w.number) / (2 * M_PI * f));
    contrast = fmax(contrast, fmin(ratio, 1 / ratio));
  }
  result.depth =
      result.skin * fmax(log(10 / accuracy), fmin(contrast / accuracy, 1 / sqrt(accuracy)));
  return is_dense_beside(result, survey->index, accuracy) ? result : (dc_conductor){0};
}

dc_material dc_place_holder(const dc_survey *survey, int number) {
  const double contrast = 1e3;
  const dc_material *own = dc_numbered_material(survey->model, number);
  double f = survey->range.high;
  dc_waves clear = dc_waves_in(survey->clear, f);
  double ratio =
      cabs(dc_waves_in(own, f).impedance / clear.impedance) > 1 ? contrast : 1 / contrast;
  dc_material holder = {.group = own->group, .cut_out = 1};
  while (!dc_equal_materials(dc_numbered_material(survey->model, holder.cut_out - 1), own))
    holder.cut_out++;
  holder.weights[DC_SCALAR] = (dc_weight){.base = {cabs(clear.weights[DC_SCALAR]) / ratio, 0, 1}};
  holder.weights[DC_VECTOR] = (dc_weight){.base = {cabs(clear.weights[DC_VECTOR]) * ratio, 0, 1}};
  return holder;
}

static bool is_conductor(const dc_conductor *conductors, const dc_triangle *t) {
  return t->medium && conductors[t->medium - 1].skin > 0;
}

// The triangle outside a side of a conductor, or null if that side is not on the outline.
static dc_triangle *outside_of(const dc_conductor *conductors, const dc_domain *domain,
                               int32_t side) {
  int32_t other = domain->triangles[side / 3].across[side % 3];
  if (other < 0 || !is_conductor(conductors, &domain->triangles[side / 3])) return NULL;
  return is_conductor(conductors, &domain->triangles[other / 3]) ? NULL
                                                                 : &domain->triangles[other / 3];
}

// It is positive where the side's own triangle is convex.
static double curvature_of(const dc_domain *domain, int32_t side) {
  const dc_triangle *t = &domain->triangles[side / 3];
  if (t->bend < 0) return 0;
  dc_frame middle = dc_cell_frame(domain, side, 1, 0);
  const double *a = t->corner[side % 3], *b = t->corner[dc_next(side % 3)], *m = middle.x;
  const double u[2] = {m[0] - a[0], m[1] - a[1]}, v[2] = {b[0] - m[0], b[1] - m[1]};
  return 2 * (u[0] * v[1] - u[1] * v[0]) /
         (hypot(u[0], u[1]) * hypot(v[0], v[1]) * dc_side_length(t, side % 3));
}

// About an axis, a surface also curves along the azimuth. That adds to the curvature that sound
// meets, and takes from that of light, whose scalar carries the radius.
static double azimuthal_curvature_of(const dc_domain *domain, int32_t side) {
  if (!domain->axis.exists) return 0;
  dc_frame middle = dc_cell_frame(domain, side, 1, 0);
  const double *t = middle.tangent[0];
  double curvature = -t[0] / hypot(t[0], t[1]) / middle.x[1];
  return domain->axis.scaled == DC_SCALAR ? -curvature : curvature;
}

static bool is_thick_at(const dc_locator *locator, int32_t side, double depth) {
  const dc_triangle *triangles = locator->domain->triangles;
  dc_frame f = dc_cell_frame(locator->domain, side, 1, 0);
  const double *t = f.tangent[0];
  for (int part = 1; part <= 4; part++) {
    double step = depth * part / 4 / hypot(t[0], t[1]);
    dc_hit hit;
    if (!dc_locate(locator, (double[]){f.x[0] - step * t[1], f.x[1] + step * t[0]}, &hit, 1) ||
        triangles[hit.cell / 3].medium != triangles[side / 3].medium)
      return false;
  }
  return true;
}

typedef struct {
  double length, unfit_length;
  int32_t unfit_triangle;
} outline;

static void measure_side(const dc_survey *survey, const dc_locator *locator, dc_conductor conductor,
                         int32_t side, const dc_triangle *outside, outline *o) {
  const dc_domain *domain = locator->domain;
  double accuracy = survey->model->accuracy,
         length = dc_side_length(&domain->triangles[side / 3], side % 3);
  double curvature = fabs(curvature_of(domain, side)) + fabs(azimuthal_curvature_of(domain, side));
  o->length += length;
  if (is_dense_beside(conductor, 1 / dc_wave_speed(outside), accuracy) &&
      pow(curvature * conductor.skin, 2) <= accuracy && is_thick_at(locator, side, conductor.depth))
    return;
  o->unfit_length += length;
  o->unfit_triangle = side / 3;
}

static bool judge(const dc_survey *survey, const dc_mesh *mesh, const dc_log *log,
                  dc_conductor *conductors, bool *cleared, dc_pool *scratch, dc_error *error) {
  const double tips = 0.01; // This share of an outline may be unfit, as it is near a sharp tip.
  const dc_model *model = survey->model;
  outline *outlines = DC_NEW(scratch, outline, model->material_count + 1);
  dc_locator locator = {0};
  if (!dc_pool_ok(scratch, error)) return false;
  for (int32_t side = 0; side < 3 * mesh->domain.inner_count; side++) {
    const dc_triangle *outside = outside_of(conductors, &mesh->domain, side);
    if (!outside) continue;
    if (!locator.domain && !dc_locator_build(&mesh->domain, scratch, &locator, error)) return false;
    int number = mesh->domain.triangles[side / 3].medium - 1;
    measure_side(survey, &locator, conductors[number], side, outside, &outlines[number]);
  }
  for (int number = 0; number <= model->material_count; number++) {
    const dc_material *material = dc_numbered_material(model, number);
    if (outlines[number].unfit_length <= tips * outlines[number].length) continue;
    dc_notice(
        log,
        "%s: this conductor is too thin or too sharply curved for a surface impedance, by %s, "
        "so the mesh has to resolve its skin depth of %.3g",
        material->group.place, dc_mesh_element_name(mesh, outlines[number].unfit_triangle).text,
        conductors[number].skin);
    for (int equal = number; equal <= model->material_count; equal++)
      if (dc_equal_materials(dc_numbered_material(model, equal), material))
        conductors[equal] = (dc_conductor){0};
    *cleared = true;
  }
  return true;
}

bool dc_check_conductors(const dc_survey *survey, const dc_mesh *mesh, const dc_log *log,
                         dc_conductor *conductors, bool *cleared, dc_error *error) {
  dc_pool scratch = {0};
  bool ok = judge(survey, mesh, log, conductors, cleared, &scratch, error);
  dc_pool_free(&scratch);
  return ok;
}

// Sides whose curvatures give nearly the same impedance share a wall.
typedef struct {
  int number, wall;
  double curvature;
} wall_kind;

typedef struct {
  const dc_survey *survey;
  const dc_conductor *conductors;
  const dc_log *log;
  dc_walls *walls;
  int kind_count;
  wall_kind *kinds;
  dc_pool scratch;
  dc_error *error;
} cutter;

// A round conductor has the impedance of a flat one times I₀(γ/κ) / I₁(γ/κ), with γ = -ik.
static bool fit_wall(cutter *x, wall_kind kind) {
  const double complex i = (double complex)I;
  const dc_material *material = dc_numbered_material(x->survey->model, kind.number);
  dc_channel_wish wish = {0};
  for (int k = 0; k < DC_FIT_POINTS; k++) {
    double f = dc_fit_frequency(x->survey->range, k);
    dc_waves w = dc_waves_in(material, f);
    double complex bend = i * kind.curvature / w.number;
    wish.values[k] = i * w.impedance * (1 + bend / 2 + 3 * bend * bend / 8) / (2 * M_PI * f);
  }
  dc_wall wall = {.channel_count = 1};
  double miss;
  if (!dc_fit_channel(x->survey, &wish, &wall.channels[DC_TANGENT], &miss, x->error)) return false;
  if (miss > 10)
    dc_warn(x->log,
            "%s: over so wide a band, the poles of this conductor's surface hold its loss less "
            "closely than 'accuracy' asks: split the band between runs",
            material->group.place);
  return dc_add_wall(x->walls, wall, x->survey->pool, x->error);
}

static bool find_wall(cutter *x, int number, double curvature, int32_t *across) {
  const double share = 0.2; // of the accuracy, by which the curvature times the skin may differ
  double skin = x->conductors[number].skin, accuracy = x->survey->model->accuracy;
  double most = sqrt(accuracy) / skin;
  wall_kind wanted = {number, x->walls->count, fmax(-most, fmin(curvature, most))};
  bool is_first = true;
  for (const wall_kind *kind = x->kinds; kind < x->kinds + x->kind_count; kind++) {
    if (kind->number != number) continue;
    is_first = false;
    *across = DC_FIRST_IMPEDANCE - kind->wall;
    if (fabs(kind->curvature - wanted.curvature) * skin <= share * accuracy) return true;
  }
  if (is_first)
    dc_notice(x->log,
              "%s: the skin depth of this conductor is only %.3g, so it is left out of the mesh, "
              "and its surface is an impedance wall",
              dc_numbered_material(x->survey->model, number)->group.place, skin);
  if (!DC_GROW(&x->scratch, x->kinds, x->kind_count)) return dc_pool_ok(&x->scratch, x->error);
  x->kinds[x->kind_count++] = wanted;
  *across = DC_FIRST_IMPEDANCE - wanted.wall;
  return fit_wall(x, wanted);
}

static bool cut(cutter *x, dc_mesh *mesh) {
  dc_domain *domain = &mesh->domain;
  int32_t first = 0;
  while (first < domain->count && !is_conductor(x->conductors, &domain->triangles[first]))
    first++;
  if (first == domain->count) return true;
  bool *gone = DC_NEW(&x->scratch, bool, domain->count);
  if (!dc_pool_ok(&x->scratch, x->error)) return false;
  for (int32_t side = 3 * first; side < 3 * domain->count; side++) {
    const dc_triangle *t = &domain->triangles[side / 3];
    dc_triangle *outside = outside_of(x->conductors, domain, side);
    gone[side / 3] = is_conductor(x->conductors, t);
    if (outside && !find_wall(x, t->medium - 1,
                              curvature_of(domain, side) + azimuthal_curvature_of(domain, side),
                              &outside->across[t->across[side % 3] % 3]))
      return false;
  }
  return dc_remove_triangles(x->survey->model, gone, mesh, x->error);
}

bool dc_cut_out_conductors(const dc_survey *survey, const dc_conductor *conductors,
                           const dc_log *log, dc_walls *walls, dc_mesh *mesh, dc_error *error) {
  cutter x = {survey, conductors, log, walls, .error = error};
  bool ok = cut(&x, mesh);
  dc_pool_free(&x.scratch);
  return ok;
}
