#include "shapes.h"

#include "draw.h"
#include "export.h"
#include "field.h"
#include "front.h"
#include "marks.h"

typedef struct {
  int order;
  dc_pool pool;
  dc_drawing drawing;
  dc_chains chains;
  dc_border border;
  dc_segment_tree features;
  dc_triangulation triangles;
} mesher;

// Refuses sizes that cannot fit, before any time is spent on them.
static bool check_count(const mesher *m, dc_mesh_budget budget, dc_error *error) {
  enum { BESIDE_AN_EDGE = 8, LEAST_BYTES = 700 };
  double count = 0, least = INFINITY;
  for (int32_t k = 0; k < m->drawing.region_count; k++) {
    if (!dc_is_meshed(&m->drawing, k)) continue;
    count += m->chains.areas[k] / (sqrt(3) / 4 * pow(m->drawing.regions[k].size, 2));
    least = fmin(least, m->drawing.regions[k].surface_size);
  }
  count += m->chains.detail_count / 2.0;
  for (const dc_chain *c = m->chains.items; c < m->chains.items + m->chains.count; c++)
    for (const dc_piece *p = c->pieces; p < c->pieces + c->count; p++)
      count += BESIDE_AN_EDGE * p->arc.length / dc_demand_between(&m->drawing, p->regions).size;
  double bytes = count * fmax(LEAST_BYTES, budget.bytes_per_triangle);
  return bytes <= budget.available_bytes ||
         dc_refuse(error,
                   "%s: a mesh size of %g makes about %.2g triangles, which need %.3g GB of "
                   "memory, and %.3g GB is available: raise mesh.size to %.2g, or lower the degree",
                   m->drawing.geometry->place, least, count, bytes / 1e9,
                   budget.available_bytes / 1e9,
                   1.1 * least * sqrt(bytes / budget.available_bytes));
}

// The first pass finds what the outlines ask for. The second spaces the nodes evenly by that, on
// the outlines nearby too.
static bool lay_border(mesher *m, dc_error *error) {
  m->border.chains = &m->chains;
  for (int pass = 0; pass < 2; pass++) {
    if (!dc_border_features(&m->border, &m->pool, &m->features, error)) return false;
    if (!dc_mark_chains(&m->chains, &m->features, &m->pool, error)) return false;
    m->border.edge_count = 0;
    if (!dc_settle_border(&m->border, &m->pool, error)) return false;
  }
  return true;
}

// What still folds after some rounds lies on edges so short that it may be flattened.
static bool fill(mesher *m, dc_error *error) {
  enum { MOST_ROUNDS = 3 };
  for (int round = 0;; round++) {
    if (!dc_border_features(&m->border, &m->pool, &m->features, error)) return false;
    if (!dc_triangulate(&m->border, &m->triangles, error)) return false;
    if (!dc_fill_regions(&m->border, &m->features, &m->triangles, error)) return false;
    dc_finish_curves(&m->border, m->order);
    if (round == MOST_ROUNDS || dc_find_folds(&m->border, &m->triangles, m->order) == 0)
      return true;
    if (!dc_settle_border(&m->border, &m->pool, error)) return false;
  }
}

static bool mesh_drawing(mesher *m, dc_mesh_budget budget, dc_error *error) {
  m->border.edge_count = 0;
  if (!dc_find_chains(&m->drawing, &m->pool, &m->chains, error)) return false;
  if (!check_count(m, budget, error)) return false;
  if (!lay_border(m, error)) return false;
  return fill(m, error);
}

// Where many outlines pass within a few resolutions of each other, joining some can contradict the
// others. Then a coarser resolution joins them all.
static bool mesh_shapes(mesher *m, const dc_model *model, dc_mesh_budget budget, const dc_log *log,
                        dc_error *error) {
  enum { MORE_TRIALS = 3 };
  if (!dc_draw_geometry(model, log, &m->pool, &m->drawing, error)) return false;
  if (mesh_drawing(m, budget, error)) return true;
  for (int trial = 0; trial < MORE_TRIALS; trial++) {
    dc_error ignored;
    m->drawing.resolution *= 2.3;
    if (mesh_drawing(m, budget, &ignored)) return true;
  }
  return false;
}

bool dc_elements_from_shapes(const dc_model *model, dc_mesh_budget budget, const dc_log *log,
                             dc_pool *pool, dc_bytes *elements, dc_error *error) {
  mesher m = {.order = model->mesh.order ? model->mesh.order : DC_MAX_ORDER};
  bool ok = mesh_shapes(&m, model, budget, log, error) &&
            dc_export_triangles(&m.border, &m.triangles, m.order, pool, elements, error);
  dc_pool_free(&m.triangles.pool);
  dc_pool_free(&m.border.pool);
  dc_pool_free(&m.pool);
  return ok;
}
