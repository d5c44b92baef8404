#include "sheets.h"

#include "mesh/elements.h"
#include "symmetry.h"

#include <math.h>

// A sheet is exact for waves that cross it head-on. For others, its error is below this share of
// the square of the thickness times their wave number along it.
#define SLANT_ERROR 0.25

// The weights of the three channels; docs/surfaces.md derives them.
static void weigh_film(const dc_material *material, double thickness, double frequency,
                       double complex weights[DC_CHANNELS]) {
  dc_waves w = dc_waves_in(material, frequency);
  double complex depth = 2 * ctan(w.number * thickness / 2) / w.number;
  weights[DC_TANGENT] = w.weights[DC_VECTOR] * depth;
  weights[DC_JUMP] = -1 / (pow(2 * M_PI * frequency, 2) * w.weights[DC_SCALAR] * depth);
  weights[DC_NORMAL] = -thickness / w.weights[DC_VECTOR];
}

static bool has_tip(const dc_film *film) {
  return film->is_tip[0] || film->is_tip[1];
}

typedef struct {
  dc_channel_wish wishes[DC_CHANNELS];
  double plasmon;  // the greatest wave number of one that travels along the film, or 0
  double contrast; // up to 1: how much a tip disturbs the field within a thickness of it
  bool is_lossless;
} appraisal;

static appraisal appraise(const dc_survey *survey, const dc_film *film) {
  const dc_material *material = dc_numbered_material(survey->model, film->material);
  appraisal a = {.is_lossless = true};
  for (int k = 0; k < DC_FIT_POINTS; k++) {
    double f = dc_fit_frequency(survey->range, k);
    double complex weights[DC_CHANNELS];
    dc_waves w = dc_waves_in(material, f);
    weigh_film(material, film->thickness, f, weights);
    for (int channel = 0; channel < DC_CHANNELS; channel++)
      a.wishes[channel].values[k] = weights[channel];
    if (creal(weights[DC_TANGENT]) < -0.3 * cimag(weights[DC_TANGENT]))
      a.plasmon = fmax(a.plasmon, 2 * survey->vector_weight / cabs(weights[DC_TANGENT]));
    double jump = cabs(w.weights[DC_VECTOR] / dc_waves_in(survey->clear, f).weights[DC_VECTOR] - 1);
    a.contrast = fmin(1, fmax(a.contrast, pow(cabs(w.number) * film->thickness, 2) + jump));
    a.is_lossless &= cimag(w.number * w.number) == 0;
  }
  return a;
}

// About an axis, the greatest curvature of a film along the azimuth.
static double azimuthal_curvature(const dc_film *film) {
  if (film->is_round) return 1 / (film->is_shell ? film->radius : film->origin[1] - film->radius);
  double lowest =
      film->origin[1] + fmin(-film->ends[0] * film->normal[0], -film->ends[1] * film->normal[0]);
  return film->normal[1] == 0 ? 0 : fabs(film->normal[1] / lowest);
}

// Only tips, corners and things nearby launch a plasmon, or fields finer than a wave.
static double finest_wave_number(const dc_survey *survey, const dc_film *film, double plasmon) {
  double number = 2 * M_PI * survey->range.high * survey->index;
  if (film->is_round) number = fmax(number, 2 / film->radius);
  if (survey->model->revolve.place) number = fmax(number, 2 * azimuthal_curvature(film));
  if (has_tip(film)) number = fmax(number, 2 / (film->ends[1] - film->ends[0]));
  if (!has_tip(film) && isinf(film->nearest) && isinf(film->corner)) return number;
  return fmax(fmax(number, plasmon), 1 / fmin(film->nearest, film->corner));
}

// A strip of the thickness d acts like a sheet that is wider by d (1 + log(4π width / d)) / π. The
// field at a corner changes with the power 4/3 of the distance.
static double sheet_error(const dc_film *film, const appraisal *a, double number) {
  double d = film->thickness, error = SLANT_ERROR * pow(number * d, 2);
  if (has_tip(film)) error += a->contrast * number * d * (1 + log(4 * M_PI / (number * d))) / M_PI;
  return error + a->contrast * pow(d / film->corner, 4.0 / 3);
}

// The field at a tip goes as the root of the distance. If only the jump acts, it does so only
// beyond a length that is the jump's weight over the medium's.
static double size_at_tips(const dc_survey *survey, const appraisal *a, double number) {
  // On a resistive strip in Hz, this share gave half the error that is allowed.
  double share = 0.6 * pow(survey->model->degree + 1, 2);
  double accuracy = survey->model->accuracy, size = share * accuracy / number, smooth = INFINITY;
  for (int k = 0; k < DC_FIT_POINTS; k++) {
    if (cabs(a->wishes[DC_TANGENT].values[k]) * number > accuracy * survey->vector_weight)
      return size;
    smooth = fmin(smooth, cabs(a->wishes[DC_JUMP].values[k]) / survey->vector_weight);
  }
  return fmax(size, fmin(smooth, 1 / number));
}

// Without loss or a PML, the case may be one for `eigs`, which keeps the film.
static bool design_sheet(const dc_survey *survey, dc_film *film, bool *serves, dc_error *error) {
  const double per_node = 0.6; // radians of a plasmon
  const dc_model *model = survey->model;
  const dc_material *material = dc_numbered_material(model, film->material);
  appraisal a = appraise(survey, film);
  double number = finest_wave_number(survey, film, a.plasmon);
  *serves = sheet_error(film, &a, number) <= model->accuracy &&
            (!a.is_lossless || dc_find_boundary(model, DC_OPEN_BOUNDARY));
  if (number <= a.plasmon) film->size = per_node * (model->degree + 1) / a.plasmon;
  film->tip_size = fmax(size_at_tips(survey, &a, number), 40 * film->thickness);
  a.wishes[DC_NORMAL].least_base = -film->thickness / material->weights[DC_VECTOR].base[0];
  a.wishes[DC_NORMAL].slack = 0.05 * model->accuracy / (number * survey->vector_weight);
  film->sheet.channel_count = DC_CHANNELS;
  for (int k = 0; *serves && k < DC_CHANNELS; k++) {
    double miss;
    if (!dc_fit_channel(survey, &a.wishes[k], &film->sheet.channels[k], &miss, error)) return false;
    *serves = miss <= 2;
  }
  return true;
}

// A film that nothing gets through is cut out like any other conductor.
static bool may_be_sheet(const dc_survey *survey, const dc_conductor *conductors, dc_films chosen,
                         const dc_film *film) {
  const dc_material *material = dc_numbered_material(survey->model, film->material);
  dc_conductor conductor = conductors[film->material];
  if (!dc_is_uniform(material) || dc_holds_source(survey->model, material)) return false;
  if (dc_is_split_by_mirror(survey->model, film)) return false;
  if (conductor.skin > 0 && film->thickness > conductor.depth) return false;
  for (int k = 0; k < chosen.count; k++)
    if (dc_films_touch(survey->model, &chosen.items[k], film)) return false;
  return true;
}

bool dc_choose_sheets(const dc_survey *survey, const dc_conductor *conductors, dc_films *films,
                      dc_error *error) {
  enum { MOST_SHEETS = 1000 };
  const dc_model *model = survey->model;
  if (!survey->clear || !dc_is_driven(&model->demands)) return true;
  if (model->revolve.m) return true; // a sheet has no channel for the swirl
  double thickest =
      sqrt(model->accuracy / SLANT_ERROR) / (2 * M_PI * survey->range.high * survey->index);
  for (int k = 0; k < model->geometry.shape_count && films->count < MOST_SHEETS; k++) {
    dc_film film;
    bool serves;
    if (!dc_find_film(model, k, thickest, &film) ||
        !may_be_sheet(survey, conductors, *films, &film))
      continue;
    if (!design_sheet(survey, &film, &serves, error)) return false;
    if (!serves) continue;
    if (!DC_GROW(survey->pool, films->items, films->count)) return dc_pool_ok(survey->pool, error);
    films->items[films->count++] = film;
  }
  return true;
}

// How a triangle lies to the line of a film.
typedef struct {
  bool on_line[3], moves[3]; // by corner; a tip does not move
  double height;             // of the farthest corner above the line, or negative if it is below
  int side;                  // along the line, or -1
} contact;

static contact contact_of(const dc_film *film, const dc_triangle *t) {
  contact c = {.side = -1};
  double slack = film->thickness / 2;
  for (int k = 0; k < 3; k++) {
    double place[2], inside = INFINITY;
    dc_film_place(film, t->corner[k], place);
    if (film->is_tip[0]) inside = place[0] - film->ends[0];
    if (film->is_tip[1]) inside = fmin(inside, film->ends[1] - place[0]);
    double height = place[1] - film->level;
    c.on_line[k] = fabs(height) < slack && inside > -slack;
    c.moves[k] = c.on_line[k] && inside > slack;
    if (fabs(height) > fabs(c.height)) c.height = height;
  }
  for (int k = 0; k < 3; k++)
    if (c.on_line[k] && c.on_line[dc_next(k)]) c.side = k;
  return c;
}

static double least_height(const dc_triangle *t) {
  const double *a = t->corner[0], *b = t->corner[1], *c = t->corner[2];
  return ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) /
         fmax(dc_side_length(t, 0), fmax(dc_side_length(t, 1), dc_side_length(t, 2)));
}

// Outside the box, a collar may have bent the film's line away.
static bool is_straight_outside(const dc_domain *domain, const dc_film *film) {
  for (int32_t k = domain->inner_count; !film->is_round && k < domain->count; k++) {
    int above = 0, below = 0, beside = 0;
    for (int corner = 0; corner < 3; corner++) {
      double place[2];
      dc_film_place(film, domain->triangles[k].corner[corner], place);
      above += place[1] - film->level > film->thickness;
      below += place[1] - film->level < -film->thickness;
      beside += (!film->is_tip[0] || place[0] > film->ends[0]) &&
                (!film->is_tip[1] || place[0] < film->ends[1]);
    }
    if (above && below && beside == 3 && !(film->is_tip[0] && film->is_tip[1])) return false;
  }
  return true;
}

// The whole line needs triangles on both sides, which are as small as was asked, and much larger
// than the film is thick.
static bool has_room(const dc_domain *domain, const dc_conductor *conductors, const dc_film *film) {
  const double room = 4, rounding = 1e-4;
  double length = 0;
  for (const dc_triangle *t = domain->triangles; t < domain->triangles + domain->inner_count; t++) {
    contact c = contact_of(film, t);
    if (!c.on_line[0] && !c.on_line[1] && !c.on_line[2]) continue;
    if (least_height(t) < room * film->thickness) return false;
    if (t->medium && conductors[t->medium - 1].skin > 0) return false;
    if (c.side < 0 || t->across[c.side] < 0) continue;
    double chord = dc_side_length(t, c.side);
    double most = c.moves[c.side] && c.moves[dc_next(c.side)] ? film->size : film->tip_size;
    if (most > 0 && chord > 2 * most) return false;
    length += film->is_round ? 2 * film->radius * asin(chord / (2 * film->radius)) : chord;
  }
  double whole = film->is_round ? (film->is_shell ? 1 : 2) * M_PI * film->radius
                                : film->ends[1] - film->ends[0];
  return length > 2 * whole * (1 - rounding) && is_straight_outside(domain, film);
}

bool dc_drop_cramped_sheets(const dc_domain *domain, const dc_conductor *conductors,
                            dc_films *films) {
  int count = films->count;
  films->count = 0;
  for (int k = 0; k < count; k++)
    if (has_room(domain, conductors, &films->items[k]))
      films->items[films->count++] = films->items[k];
  return films->count < count;
}

// A side along a round film grows with its radius.
static void move_to_face(const dc_film *film, contact c, dc_domain *domain, dc_triangle *t) {
  double shift = (c.height > 0 ? film->thickness : 0) - film->level;
  for (int k = 0; k < 6; k++) {
    double *x = &t->corner[k / 2][k % 2];
    if (c.moves[k / 2])
      *x += shift *
            (film->is_round ? (*x - film->origin[k % 2]) / film->radius : film->normal[k % 2]);
  }
  if (!film->is_round || c.side < 0 || t->bend < 0) return;
  dc_bend *bend = &domain->bends[t->bend];
  for (int k = 0; k < 2 * dc_lattice_size(bend->order); k++)
    bend->shift[k / 2][k % 2] *= 1 + shift / film->radius;
}

bool dc_open_sheets(const dc_survey *survey, dc_films films, const dc_log *log, dc_walls *walls,
                    dc_domain *domain, dc_error *error) {
  for (const dc_film *film = films.items; film < films.items + films.count; film++) {
    if (!dc_add_wall(walls, film->sheet, survey->pool, error)) return false;
    for (dc_triangle *t = domain->triangles; t < domain->triangles + domain->count; t++) {
      contact c = contact_of(film, t);
      if (c.side >= 0 && c.height > 0) t->sheet[c.side] = (uint16_t)walls->count;
      move_to_face(film, c, domain, t);
    }
    if (film == films.items || film->material != film[-1].material)
      dc_notice(log, "%s: this film is only %.3g thick, so it is a sheet between two triangles",
                survey->model->geometry.shapes[film->shape].group.place, film->thickness);
  }
  return true;
}
