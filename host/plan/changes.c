#include "changes.h"

#include "changed_layers.h"
#include "materials.h"

typedef struct {
  const dc_change_request *request;
  dc_changes *changes;
  dc_moorings moorings;
  int *numbers;    // [triangle]: its material's
  bool *is_meshed; // [material's number]
  int32_t count;   // of the variations
  const dc_log *log;
  dc_pool *pool, scratch;
  dc_error *error;
} planner;

static bool study_mesh(planner *p) {
  const dc_model *model = p->request->nudges->model;
  const dc_mesh *mesh = p->request->mesh;
  p->numbers = DC_NEW(&p->scratch, int, mesh->domain.count);
  p->is_meshed = DC_NEW(&p->scratch, bool, model->material_count + 1);
  if (!dc_pool_ok(&p->scratch, p->error)) return false;
  p->is_meshed[0] = true;
  for (int m = 1; m <= model->material_count; m++) {
    const dc_group *own =
        dc_mesh_group(mesh, &dc_numbered_material(model, m)->group, 2, &(dc_error){0});
    p->is_meshed[m] = own != NULL;
    for (int32_t k = 0; own && k < own->count; k++)
      p->numbers[own->members[k]] = m;
  }
  return dc_moor_mesh(&model->geometry, &mesh->domain, p->request->held, &p->scratch, &p->moorings,
                      p->error);
}

// A column's materials are the layers'.
static bool has_changed(const planner *p, const dc_nudge *nudge, int number) {
  return !p->request->mesh->domain.layers &&
         !dc_equal_materials(dc_numbered_material(p->request->nudges->model, number),
                             dc_numbered_material(nudge->model, number));
}

static bool add_variation(planner *p, const dc_nudge *nudge, dc_variation v) {
  const dc_mesh *mesh = p->request->mesh;
  const char *obstacle =
      p->request->obstacle ? p->request->obstacle(&mesh->domain, v.triangle) : NULL;
  if (obstacle)
    return dc_refuse(
        p->error, "%s: '%s' changes %s, which has %s, and that has no gradient: keep it fixed",
        nudge->name.place, nudge->name.name, dc_mesh_element_name(mesh, v.triangle).text, obstacle);
  dc_displacement *kept = v.displacement ? DC_NEW(p->pool, dc_displacement, 1) : NULL;
  if (kept) *kept = *v.displacement;
  v.displacement = kept;
  DC_APPEND(p->pool, p->changes->variations, p->count, v);
  return dc_pool_ok(p->pool, p->error);
}

static bool check_motion(const planner *p, const dc_nudge *nudge, const dc_motion *motion) {
  const dc_name *name = &nudge->name;
  if (motion->has_other_strokes)
    return dc_refuse(p->error,
                     "%s: '%s' changes the number of the outlines' sides: give it another value",
                     name->place, name->name);
  if (motion->torn && p->request->is_periodic)
    return dc_refuse(p->error,
                     "%s: '%s' changes an outline on a periodic wall, at (%.6g, %.6g), and that "
                     "has no gradient: shift the cell, so that its walls miss what moves",
                     name->place, name->name, motion->torn[0], motion->torn[1]);
  for (int m = 0; m <= nudge->model->material_count; m++)
    if (!p->is_meshed[m] && has_changed(p, nudge, m))
      return dc_refuse(p->error,
                       "%s: '%s' changes a good conductor or a thin film, and that has no "
                       "gradient: keep it fixed",
                       name->place, name->name);
  if (motion->slanted)
    return dc_refuse(
        p->error,
        "%s: '%s' moves an outline that meets the PML at a slant, at (%.6g, %.6g), and "
        "that has no gradient: let it leave at a right angle to the box",
        name->place, name->name, motion->slanted[0], motion->slanted[1]);
  if (motion->parting && p->request->mesh->domain.layers)
    return dc_refuse(
        p->error,
        "%s: '%s' parts two outlines that lie on each other at (%.6g, %.6g), and in 3D "
        "that has no gradient: set them apart, or let them move together",
        name->place, name->name, motion->parting[0], motion->parting[1]);
  if (motion->parting)
    dc_warn(p->log,
            "%s: '%s' parts two outlines that lie on each other at (%.6g, %.6g), so its derivative "
            "holds on one side at most: let them overlap, or move together",
            name->place, name->name, motion->parting[0], motion->parting[1]);
  return true;
}

static bool add_variations(planner *p, const dc_nudge *nudge, dc_pool *scratch) {
  const dc_domain *domain = &p->request->mesh->domain;
  dc_motion motion;
  if (!dc_move_mesh(&p->moorings, &nudge->model->geometry, scratch, &motion, p->error) ||
      !check_motion(p, nudge, &motion))
    return false;
  const dc_layers **layers = &p->changes->layers[nudge - p->request->nudges->items];
  if (domain->layers && !dc_change_layers(domain->layers, p->request->nudges->model, nudge, p->pool,
                                          layers, p->error))
    return false;
  int32_t first = p->count;
  for (int32_t t = 0; t < dc_movable_count(domain); t++) {
    dc_variation v = {.triangle = t, .displacement = motion.triangles[t]};
    bool is_other = has_changed(p, nudge, p->numbers[t]);
    if (is_other) {
      v.materials[0] = dc_numbered_material(p->request->nudges->model, p->numbers[t]);
      v.materials[1] = dc_numbered_material(nudge->model, p->numbers[t]);
    }
    if ((v.displacement || is_other || *layers) && !add_variation(p, nudge, v)) return false;
  }
  const bool *acts = p->request->acts_otherwise;
  if (p->count == first && !(acts && acts[nudge - p->request->nudges->items]))
    dc_notice(p->log, "%s: '%s' changes no outline and no material, so its derivatives are 0",
              nudge->name.place, nudge->name.name);
  return true;
}

bool dc_find_changes(const dc_change_request *request, const dc_log *log, dc_pool *pool,
                     dc_changes *changes, dc_error *error) {
  const dc_nudges *nudges = request->nudges;
  *changes = (dc_changes){nudges, .starts = DC_NEW(pool, int32_t, nudges->count + 1),
                          .layers = DC_NEW(pool, const dc_layers *, nudges->count)};
  planner p = {request, changes, .log = log, .pool = pool, .error = error};
  bool ok = dc_pool_ok(pool, error) && study_mesh(&p);
  for (int k = 0; ok && k < nudges->count; k++) {
    dc_pool scratch = {0};
    ok = add_variations(&p, &nudges->items[k], &scratch);
    changes->starts[k + 1] = p.count;
    dc_pool_free(&scratch);
  }
  dc_pool_free(&p.scratch);
  return ok;
}
