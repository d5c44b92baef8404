#include "media.h"

#include "absorbers.h"
#include "pml.h"
#include "stand_in.h"
#include "symmetry.h"
#include "trim.h"

#include <math.h>
#include <string.h>

static bool copy_for_mesher(dc_media *media, dc_error *error) {
  const dc_model *model = media->survey.model;
  dc_model *meshed = &media->meshed;
  *meshed = *model;
  meshed->materials = DC_NEW(media->survey.pool, dc_material, model->material_count);
  if (!dc_pool_ok(media->survey.pool, error)) return false;
  for (int number = 0; number <= model->material_count; number++)
    *(number ? &meshed->materials[number - 1] : &meshed->default_material) =
        media->conductors[number].skin > 0 ? dc_place_holder(&media->survey, number)
                                           : *dc_numbered_material(model, number);
  for (const dc_film *f = media->films.items; f < media->films.items + media->films.count; f++)
    if (f->material) meshed->materials[f->material - 1].in_sheets = true;
  return dc_flatten_films(media->films, media->survey.pool, &meshed->geometry, error) &&
         dc_draw_mirrors(meshed, media->survey.pool, error);
}

// A surface holds only within the band, and has no inside for initial data.
bool dc_begin_media(const dc_model *model, dc_pool *pool, dc_media *media, dc_error *error) {
  *media = (dc_media){.survey = {.model = model, .pool = pool},
                      .conductors = DC_NEW(pool, dc_conductor, model->material_count + 1)};
  if (!dc_pool_ok(pool, error)) return false;
  if (model->band.place) media->survey = dc_survey_of(model, pool);
  if (model->band.place && !model->demands.has_initial) {
    for (int number = 0; number <= model->material_count; number++)
      media->conductors[number] =
          dc_conductor_of(&media->survey, dc_numbered_material(model, number));
    if (!dc_choose_sheets(&media->survey, media->conductors, &media->films, error)) return false;
  }
  return copy_for_mesher(media, error);
}

bool dc_check_media(dc_media *media, const dc_mesh *mesh, const dc_log *log, bool *again,
                    dc_error *error) {
  *again = dc_drop_cramped_sheets(&mesh->domain, media->conductors, &media->films);
  if (!*again && !dc_check_conductors(&media->survey, mesh, log, media->conductors, again, error))
    return false;
  return !*again || copy_for_mesher(media, error);
}

static bool make_surfaces(const dc_media *media, const dc_log *log, dc_mesh *mesh,
                          dc_error *error) {
  const dc_survey *survey = &media->survey;
  dc_walls walls = {0};
  for (int k = 0; k < survey->model->wall_count; k++)
    if (!dc_add_wall(&walls, survey->model->walls[k], survey->pool, error)) return false;
  if (!dc_fit_absorbers(survey, &mesh->domain, log, &walls, error)) return false;
  if (!dc_open_sheets(survey, media->films, log, &walls, &mesh->domain, error)) return false;
  if (!dc_cut_out_conductors(survey, media->conductors, log, &walls, mesh, error)) return false;
  mesh->domain.walls = walls.items;
  return true;
}

// The stable step can spare a hundredth of a base that is the same everywhere.
static bool trim_medium(const dc_survey *survey, const dc_triangle *t, dc_medium *s,
                        dc_error *error) {
  double share = dc_is_uniform(dc_material_of(survey->model, t)) ? 0.01 : 0;
  for (dc_field field = DC_SCALAR; field <= DC_VECTOR; field++) {
    dc_stepped_weight w = {dc_base_weight(t, field), &s->dispersion[field], field == DC_SCALAR,
                           false};
    if (!dc_find_trim(w, survey->range, share * w.base, &s->dispersion[field].trim, error))
      return false;
  }
  return true;
}

// What becomes of one of the case's media.
typedef struct {
  bool trimmed, judged;
  double base; // of its stand-in, or 0 if it has none
} record;

static bool find_stand_in(const dc_survey *survey, const dc_triangle *t, const dc_medium *own,
                          const dc_log *log, dc_medium *stand_in, record *r, dc_error *error) {
  const dc_model *model = survey->model;
  const dc_material *material = dc_material_of(model, t);
  bool may_fit =
      model->band.place && dc_is_uniform(material) && !dc_oscillates(&own->dispersion[DC_SCALAR]);
  dc_stand_in found;
  r->judged = true;
  if (!dc_find_stand_in(t->vector_weight, may_fit ? &own->dispersion[DC_VECTOR] : NULL,
                        survey->range, model->accuracy, survey->pool, &found, error))
    return false;
  if (found.fit.miss > 1)
    dc_warn(log,
            DC_CHANGED_IN_PML "use 'solver: frequency', or end the material before the pml sides",
            material->group.place, 100 * found.reflection);
  if (!found.exists) return true;
  r->base = found.fit.base;
  *stand_in = *own;
  stand_in->dispersion[DC_VECTOR] = found.fit.dispersion;
  return true;
}

// The stand-ins follow the case's media, in the same order. Each takes over in the whole PML,
// since it would otherwise form an interface with the poles that it stands for.
static bool refine_media(const dc_survey *survey, const dc_log *log, dc_domain *domain,
                         dc_error *error) {
  int count = survey->model->material_count + 1;
  dc_medium *media = DC_NEW(survey->pool, dc_medium, 2 * count);
  record *records = DC_NEW(survey->pool, record, count);
  if (!dc_pool_ok(survey->pool, error)) return false;
  domain->media = memcpy(media, domain->media, (size_t)count * sizeof *media);
  for (dc_triangle *t = domain->triangles; t < domain->triangles + domain->count; t++) {
    if (!t->medium) continue;
    dc_medium *own = &media[t->medium - 1];
    record *r = &records[t->medium - 1];
    if (survey->model->band.place && !r->trimmed && !trim_medium(survey, t, own, error))
      return false;
    r->trimmed = true;
    if (!t->damped || !dc_oscillates(&own->dispersion[DC_VECTOR])) continue;
    r->judged = r->judged || dc_pml_hides_damping(survey->model, domain, t);
    if (!r->judged && !find_stand_in(survey, t, own, log, own + count, r, error)) return false;
  }
  for (int32_t k = domain->inner_count; k < domain->count; k++) {
    dc_triangle *t = &domain->triangles[k];
    if (!t->medium || records[t->medium - 1].base == 0) continue;
    t->vector_weight = records[t->medium - 1].base;
    t->stands_for = t->medium;
    t->medium = (uint16_t)(t->medium + count);
    t->damped = false;
  }
  return true;
}

bool dc_finish_media(const dc_media *media, const dc_log *log, dc_mesh *mesh, dc_error *error) {
  const dc_survey *survey = &media->survey;
  if (survey->model->band.place && !make_surfaces(media, log, mesh, error)) return false;
  if (survey->model->demands.is_swept) return true;
  return !mesh->domain.media || refine_media(survey, log, &mesh->domain, error);
}
