#include "pml_fillings.h"

#include "case/resolve.h"
#include "materials.h"
#include "stand_in.h"

#include <string.h>

// The parts of the PML. All sides count as one.
enum { FLOOR, CEILING, SIDES, PARTS };

typedef struct {
  const dc_model *model;
  const dc_log *log;
  dc_pool *pool;
  dc_layers *layers;
  bool *meets_pml;      // [filling]
  int materials[PARTS]; // 1 + the last that was met in each
  bool has_interface;
  dc_error *error;
} twinner;

static void meet(twinner *w, int part, int filling) {
  const dc_filling *f = &w->layers->fillings[filling];
  if (f->is_block) return;
  w->meets_pml[filling] = true;
  w->has_interface |= w->materials[part] && w->materials[part] != f->material + 1;
  w->materials[part] = f->material + 1;
}

static void survey(twinner *w, const dc_domain *domain) {
  const dc_layers *l = w->layers;
  for (int stack = 0; stack < l->stack_count; stack++) {
    if (l->inner[0] > 0) meet(w, FLOOR, l->stacks[stack * l->count]);
    if (l->inner[1] < l->count) meet(w, CEILING, l->stacks[(stack + 1) * l->count - 1]);
  }
  for (const dc_triangle *t = domain->triangles + domain->inner_count;
       t < domain->triangles + domain->count; t++)
    for (int k = 0; k <= l->count; k++) {
      int sheet = l->sheets[t->stack * (l->count + 1) + k];
      if (sheet) meet(w, SIDES, sheet - 1);
      if (k < l->count) meet(w, SIDES, l->stacks[t->stack * l->count + k]);
    }
}

// Sound has no surface waves for the sake of its compressibility alone.
static bool needs_twin(const twinner *w, int filling) {
  const dc_filling *f = &w->layers->fillings[filling];
  bool vector = dc_oscillates(&f->dispersion[DC_VECTOR]),
       scalar = dc_oscillates(&f->dispersion[DC_SCALAR]);
  if (!w->meets_pml[filling]) return false;
  return (vector && scalar) || (w->has_interface && (vector || (scalar && !w->layers->acoustic)));
}

static bool make_twin(const twinner *w, dc_filling *f) {
  const dc_model *model = w->model;
  bool is_plain = f->shape.xx == 1 && f->shape.yy == 1 && f->axial == 1,
       may_fit = model->band.place && is_plain && !dc_oscillates(&f->dispersion[DC_SCALAR]);
  dc_stand_in found;
  if (!dc_find_stand_in(f->weights[DC_VECTOR], may_fit ? &f->dispersion[DC_VECTOR] : NULL,
                        dc_asked_range(model), model->accuracy, w->pool, &found, w->error))
    return false;
  if (found.reflection > model->accuracy)
    dc_warn(w->log, DC_CHANGED_IN_PML "end the material before the pml faces",
            dc_numbered_material(model, f->material)->group.place, 100 * found.reflection);
  f->in_pml = true;
  if (!found.exists) return true;
  f->weights[DC_VECTOR] = found.fit.base;
  f->dispersion[DC_VECTOR] = found.fit.dispersion;
  return true;
}

// Each stack gets a second one for the sides, which holds twins alone.
static bool restack(const twinner *w, const uint16_t *twins, dc_domain *domain) {
  dc_layers *l = w->layers;
  const dc_layers own = *l;
  l->stack_count *= domain->count > domain->inner_count ? 2 : 1;
  l->stacks = DC_NEW(w->pool, uint16_t, l->stack_count * l->count);
  l->sheets = DC_NEW(w->pool, uint16_t, l->stack_count * (l->count + 1));
  if (!dc_pool_ok(w->pool, w->error)) return false;
  for (int stack = 0; stack < l->stack_count; stack++)
    for (int k = 0, from = stack % own.stack_count; k <= l->count; k++) {
      uint16_t sheet = own.sheets[from * (l->count + 1) + k];
      l->sheets[stack * (l->count + 1) + k] =
          sheet && stack != from ? (uint16_t)(twins[sheet - 1] + 1) : sheet;
      if (k == l->count) continue;
      uint16_t filling = own.stacks[from * l->count + k];
      bool in_pml = stack != from || k < l->inner[0] || k >= l->inner[1];
      l->stacks[stack * l->count + k] = in_pml ? twins[filling] : filling;
    }
  for (int32_t k = domain->inner_count; k < domain->count; k++)
    domain->triangles[k].stack = (uint16_t)(domain->triangles[k].stack + own.stack_count);
  return true;
}

bool dc_give_pml_its_fillings(const dc_model *model, const dc_log *log, dc_pool *pool,
                              dc_domain *domain, dc_layers *layers, dc_error *error) {
  int count = layers->filling_count;
  twinner w = {model, log, pool, layers, DC_NEW(pool, bool, count), .error = error};
  uint16_t *twins = DC_NEW(pool, uint16_t, count);
  dc_filling *fillings = DC_NEW(pool, dc_filling, 2 * count);
  if (!dc_pool_ok(pool, error)) return false;
  survey(&w, domain);
  layers->fillings = memcpy(fillings, layers->fillings, (size_t)count * sizeof *fillings);
  for (int k = 0; k < count; k++) {
    twins[k] = (uint16_t)k;
    if (!needs_twin(&w, k)) continue;
    twins[k] = (uint16_t)layers->filling_count++;
    fillings[twins[k]] = fillings[k];
    if (!make_twin(&w, &fillings[twins[k]])) return false;
  }
  return layers->filling_count == count || restack(&w, twins, domain);
}
