#include "moorings.h"

#include "outline.h"

bool dc_all_strokes(const dc_geometry_case *g, dc_pool *pool, dc_arcs *strokes, dc_error *error) {
  dc_strokes drawn = {0};
  for (int k = 0; k < g->shape_count; k++)
    if (!dc_outline_shape(&g->shapes[k], pool, &drawn, error)) return false;
  *strokes = (dc_arcs){0};
  for (int k = 0; g->place && k < 4; k++)
    DC_APPEND(pool, strokes->items, strokes->count,
              dc_arc_between(g->corners[k], g->corners[(k + 1) % 4], 0));
  for (int32_t k = 0; k < drawn.count; k++)
    DC_APPEND(pool, strokes->items, strokes->count, drawn.items[k].arc);
  return dc_pool_ok(pool, error);
}

// Its first tangent runs along the side.
static dc_frame frame_on(const dc_domain *domain, int32_t side, double u) {
  static const double corners[4][2] = {{0, 0}, {1, 0}, {0, 1}, {0, 0}};
  const double *from = corners[side % 3], *to = corners[side % 3 + 1];
  double r = to[0] - from[0], s = to[1] - from[1];
  dc_frame f = dc_triangle_frame(domain, side / 3, from[0] + u * r, from[1] + u * s);
  for (int d = 0; d < 2; d++)
    f.tangent[0][d] = r * f.tangent[0][d] + s * f.tangent[1][d];
  return f;
}

static dc_mooring moor_to(const dc_moorings *m, int32_t stroke, int32_t twin, const double x[2]) {
  const dc_arc *arc = &m->strokes.items[stroke];
  double heading = dc_arc_heading(arc, dc_arc_share(arc, x));
  return (dc_mooring){stroke, twin, {x[0], x[1]}, {-sin(heading), cos(heading)}};
}

// The nearest stroke that runs along the side. Of two at one place, the later covers the earlier.
static dc_mooring moor(const dc_moorings *m, const dc_segment_tree *tree, dc_frame f) {
  double length = hypot(f.tangent[0][0], f.tangent[0][1]), least = INFINITY, tie = 1e-7 * length,
         heading = atan2(f.tangent[0][1], f.tangent[0][0]);
  int32_t best = -1, twin = -1;
  dc_search search = dc_search_near(tree, f.x, length / 2);
  for (int32_t k = dc_next_found(&search); k >= 0; k = dc_next_found(&search)) {
    const dc_arc *arc = &m->strokes.items[k];
    double slant = sin(dc_arc_heading(arc, dc_arc_share(arc, f.x)) - heading),
           cost = dc_arc_distance(arc, f.x) + 0.02 * length * slant * slant;
    if (cost > least + tie) continue;
    twin = cost < least - tie ? -1 : k < best ? k : best;
    best = twin == k ? best : k;
    least = cost;
  }
  return best < 0 ? (dc_mooring){.stroke = -1} : moor_to(m, best, twin, f.x);
}

// Says whether it lies on the outlines at all.
static bool moor_side(const dc_moorings *m, const dc_segment_tree *tree, dc_rim_side *r) {
  for (int k = 0; k < DC_RIM_SAMPLES; k++) {
    r->samples[k] = moor(m, tree, frame_on(m->domain, r->side, (k + 0.5) / DC_RIM_SAMPLES));
    if (r->samples[k].stroke < 0) return false;
  }
  for (int end = 0; end < 2; end++) {
    dc_joint *joint = &m->joints[dc_end_vertex(m, r->side, end)];
    r->ends[end] = moor_to(m, r->samples[end ? DC_RIM_SAMPLES - 1 : 0].stroke, -1, joint->x);
    const double *n = r->ends[end].normal;
    joint->normals.xx += n[0] * n[0];
    joint->normals.xy += n[0] * n[1];
    joint->normals.yy += n[1] * n[1];
  }
  return true;
}

static bool is_rim(const dc_domain *domain, int32_t side) {
  const dc_triangle *t = &domain->triangles[side / 3];
  int32_t other = t->across[side % 3];
  return other < 0 || dc_is_sheet(domain, side) ||
         !dc_same_material(t, &domain->triangles[other / 3]);
}

static bool is_corner(const dc_joint *joint) {
  const double least_turn = 0.2;
  return dc_least_eigenvalue(joint->normals) > least_turn * least_turn / 2;
}

static void find_reaches(const dc_moorings *m) {
  const dc_domain *domain = m->domain;
  double longest = 0;
  for (int32_t side = 0; side < 3 * domain->inner_count; side++)
    longest = fmax(longest, dc_side_length(&domain->triangles[side / 3], side % 3));
  const dc_joint *end = m->joints + 3 * domain->count;
  for (dc_joint *own = m->joints; own < end; own++)
    own->reach = is_corner(own) ? longest / 2 : 0;
  for (dc_joint *own = m->joints; own < end; own++)
    for (const dc_joint *other = m->joints; own->reach > 0 && other < end; other++)
      if ((other->is_held || other->reach > 0) && dc_distance(own->x, other->x) > 0)
        own->reach = fmin(own->reach, dc_distance(own->x, other->x));
}

bool dc_moor_mesh(const dc_geometry_case *geometry, const dc_domain *domain, const bool *held,
                  dc_pool *pool, dc_moorings *m, dc_error *error) {
  *m = (dc_moorings){.domain = domain,
                     .vertices = DC_NEW(pool, int32_t, 3 * domain->count),
                     .joints = DC_NEW(pool, dc_joint, 3 * domain->count)};
  if (!dc_all_strokes(geometry, pool, &m->strokes, error)) return false;
  for (int32_t cell = 0; cell < 3 * domain->count; cell++) {
    m->vertices[cell] = dc_first_of_fan(domain, cell);
    m->joints[cell].x = domain->triangles[cell / 3].corner[cell % 3];
    m->joints[m->vertices[cell]].is_held |= held[cell] || cell / 3 >= domain->inner_count;
  }
  if (m->strokes.count == 0) return true;
  dc_segment *boxes = DC_NEW(pool, dc_segment, m->strokes.count);
  dc_segment_tree tree;
  if (!dc_pool_ok(pool, error)) return false;
  for (int32_t k = 0; k < m->strokes.count; k++)
    boxes[k] = dc_arc_box(&m->strokes.items[k], 0, k);
  if (!dc_segment_tree_build(boxes, m->strokes.count, pool, &tree, error)) return false;
  for (dc_rim_side r = {0}; r.side < 3 * domain->inner_count; r.side++)
    if (is_rim(domain, r.side) && moor_side(m, &tree, &r)) DC_APPEND(pool, m->rim, m->rim_count, r);
  find_reaches(m);
  return dc_pool_ok(pool, error);
}
