#include "shifted.h"

#include "discrete/section/masses.h"
#include "system.h"

#include <math.h>

// The vectors of the search have only the components that T' touches. Each number is scaled by the
// root of its mass, so that lengths are energies, and a lossless scalar's operator is Hermitian.
typedef struct {
  const dc_shifted *shifted;
  dc_row_shape shape;
  size_t cell_size; // of a vector
  int places[DC_COMPONENTS * DC_MAX_CELL];
  double *scales;
  dc_complex *fields, *load;
} inverse;

static void choose_scales(inverse *v) {
  const dc_shifted *s = v->shifted;
  const dc_form *form = s->system->form;
  for (size_t cell = 0, k = 0; cell < 3 * (size_t)form->domain->count; cell++)
    for (const int *place = v->places; place < v->places + v->cell_size; place++) {
      size_t entry = cell * dc_cell_masses_size(form) + (size_t)*place;
      bool kept = dc_has(dc_kept_components(form), *place / dc_cell_nodes(form));
      double mass = sqrt(dc_norm(kept && s->slope.masses ? s->slope.masses[entry] * s->square
                                                         : s->system->masses[entry]));
      v->scales[k++] = mass > 0 ? sqrt(mass) : 1;
    }
}

static void solve(inverse *v, const double *in, unsigned wanted, dc_complex *fields) {
  const dc_shifted *s = v->shifted;
  const dc_form *form = s->system->form;
#pragma omp parallel for num_threads(form->threads)
  for (size_t cell = 0; cell < 3 * (size_t)form->domain->count; cell++)
    for (size_t j = 0, k = cell * v->cell_size; j < v->cell_size; j++, k++)
      fields[cell * dc_cell_size(form) + (size_t)v->places[j]] =
          dc_row_get(v->shape, in, k) * (1 / v->scales[k]);
  dc_apply(form, s->slope, s->components, fields, v->load);
  dc_solve_options options = {.loaded = s->components | dc_kept_components(form),
                              .wanted = wanted | dc_kept_components(form)};
  dc_system_solve(s->system, options, v->load, fields);
}

static void apply(void *context, const double *in, double *out) {
  inverse *v = context;
  const dc_form *form = v->shifted->system->form;
  solve(v, in, v->shifted->components, v->fields);
#pragma omp parallel for num_threads(form->threads)
  for (size_t cell = 0; cell < 3 * (size_t)form->domain->count; cell++)
    for (size_t j = 0, k = cell * v->cell_size; j < v->cell_size; j++, k++)
      dc_row_set(v->shape, out, k,
                 v->scales[k] * v->fields[cell * dc_cell_size(form) + (size_t)v->places[j]]);
}

// One more solve gives each mode all its components.
static bool complete(inverse *v, const dc_eigenpairs *pairs, dc_pool *pool, dc_nearby_mode **modes,
                     dc_error *error) {
  const dc_form *form = v->shifted->system->form;
  *modes = DC_NEW(pool, dc_nearby_mode, pairs->count);
  for (int k = 0; *modes && k < pairs->count; k++) {
    dc_complex *fields = DC_NEW(pool, dc_complex, dc_fields_size(form));
    if (!fields) break;
    solve(v, pairs->vectors + (size_t)k * dc_row_size(v->shape), dc_all_components(form), fields);
    (*modes)[k] = (dc_nearby_mode){1 / pairs->values[k], fields};
    dc_combine(form, (*modes)[k].distance, fields, 0, fields);
  }
  return dc_pool_ok(pool, error);
}

bool dc_find_nearby(const dc_shifted *shifted, const dc_wanted *wanted, dc_pool *pool,
                    dc_nearby_mode **modes, int *count, dc_error *error) {
  const dc_form *form = shifted->system->form;
  dc_pool scratch = {0};
  inverse v = {.shifted = shifted};
  for (int place = 0; place < (int)dc_cell_size(form); place++)
    if (dc_has(shifted->components, place / dc_cell_nodes(form))) v.places[v.cell_size++] = place;
  dc_linear_map op = {3 * (size_t)form->domain->count * v.cell_size, apply, &v, form->threads};
  v.shape = dc_row_shape_for(op.size, 2);
  v.scales = DC_NEW(&scratch, double, op.size);
  v.fields = DC_NEW(&scratch, dc_complex, dc_fields_size(form));
  v.load = DC_NEW(&scratch, dc_complex, dc_fields_size(form));
  dc_eigenpairs pairs = {0};
  bool ok = dc_pool_ok(&scratch, error);
  if (ok) choose_scales(&v);
  ok = ok && dc_find_eigenpairs(&op, wanted, &scratch, &pairs, error);
  ok = ok && complete(&v, &pairs, pool, modes, error);
  *count = pairs.count;
  dc_pool_free(&scratch);
  return ok;
}

bool dc_check_search_memory(const dc_form *form, int count, const char *source, dc_error *error) {
  const dc_domain *domain = form->domain;
  bool is_complex = domain->is_complex || dc_first_lossy(domain) >= 0 ||
                    domain->triangles[domain->count - 1].zone == DC_ABSORBING;
  double room = dc_krylov_room(count), share = form->kind == DC_SIX_COMPONENTS ? 2.0 / 3 : 1.0 / 3;
  double needed = dc_system_bytes(form, is_complex, count + (int)(share * room) + 4) +
                  5 * room * room * sizeof(dc_complex),
         available = dc_available_memory();
  return needed <= available ||
         dc_refuse(error,
                   "%s: %d modes on %d triangles of degree %d need about %.3g GB of memory, and "
                   "%.3g GB is available: lower the count or the degree, or raise mesh.size",
                   source, count, domain->count, form->basis->degree, needed / 1e9,
                   available / 1e9);
}
