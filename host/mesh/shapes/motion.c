// Interfaces and walls move along their normals, and all else stays. Only around a corner, where
// the field is singular, does the mesh move as a whole.
#include "motion.h"

#include "mesh/locate.h"

#include <float.h>
#include <string.h>

enum { ORDER = 4, BUBBLES = ORDER - 1 };

typedef struct {
  const dc_moorings *moorings;
  dc_arcs strokes;
  double (*forces)[2], (*moves)[2]; // [vertex]
  dc_pool *pool;
  dc_motion *motion;
} mover;

static double dot(const double a[2], const double b[2]) {
  return a[0] * b[0] + a[1] * b[1];
}

// How far a stroke has moved along the mooring's normal. Rounding counts as nothing.
static double advance_of(const mover *m, int32_t stroke, const dc_mooring *at) {
  const dc_arc *old = &m->moorings->strokes.items[stroke], *moved = &m->strokes.items[stroke];
  if (dc_distance(old->ends[0], moved->ends[0]) + dc_distance(old->ends[1], moved->ends[1]) == 0 &&
      old->turn == moved->turn)
    return 0;
  double t = dc_arc_share(old, at->x), from[2], to[2];
  dc_arc_point(old, t, from);
  dc_arc_point(moved, t, to);
  double advance = dot(to, at->normal) - dot(from, at->normal);
  return fabs(advance) > 64 * DBL_EPSILON * (old->length + hypot(from[0], from[1])) ? advance : 0;
}

// Changes the vertex's move as little as gives each of its sides the right advance.
static void settle(const mover *m, int32_t vertex) {
  const double slack = 1e-5;
  dc_symmetric a = m->moorings->joints[vertex].normals,
               inverse = dc_symmetric_inverse((dc_symmetric){a.xx + slack, a.xy, a.yy + slack});
  double *w = m->moves[vertex], x = m->forces[vertex][0] - a.xx * w[0] - a.xy * w[1],
         y = m->forces[vertex][1] - a.xy * w[0] - a.yy * w[1];
  w[0] += inverse.xx * x + inverse.xy * y;
  w[1] += inverse.xy * x + inverse.yy * y;
}

static void spread_corner(const mover *m, int32_t corner) {
  const dc_moorings *all = m->moorings;
  const dc_joint *own = &all->joints[corner];
  settle(m, corner);
  for (int32_t v = 0; v < 3 * all->domain->inner_count; v++) {
    double share = 1 - dc_distance(own->x, all->joints[v].x) / own->reach;
    for (int d = 0; d < 2 && share > 1e-9 && all->joints[v].reach == 0; d++)
      m->moves[v][d] += share * m->moves[corner][d];
  }
}

static void move_vertices(const mover *m) {
  const dc_moorings *all = m->moorings;
  for (const dc_rim_side *r = all->rim; r < all->rim + all->rim_count; r++)
    for (int end = 0; end < 2; end++) {
      int32_t vertex = dc_end_vertex(all, r->side, end);
      double advance = advance_of(m, r->ends[end].stroke, &r->ends[end]);
      if (advance != 0 && all->joints[vertex].is_held) m->motion->torn = all->joints[vertex].x;
      for (int d = 0; d < 2; d++)
        m->forces[vertex][d] += advance * r->ends[end].normal[d];
    }
  for (int32_t v = 0; v < 3 * all->domain->count; v++)
    if (all->joints[v].reach > 0 && dot(m->forces[v], m->forces[v]) > 0) spread_corner(m, v);
  for (int32_t v = 0; v < 3 * all->domain->count; v++)
    if (all->joints[v].reach == 0) settle(m, v);
}

static void drag_pml(const mover *m, dc_box box, int32_t vertex) {
  const double slant = 3e-3;
  const dc_moorings *all = m->moorings;
  const double *own = all->joints[vertex].x, *move = m->moves[vertex],
               near = 1e-9 * dc_distance(box.low, box.high);
  for (int32_t cell = 3 * all->domain->inner_count; cell < 3 * all->domain->count; cell++) {
    const double *x = all->joints[cell].x;
    double foot[2], depth[2];
    for (int d = 0; d < 2; d++) {
      foot[d] = fmin(fmax(x[d], box.low[d]), box.high[d]);
      depth[d] = x[d] - foot[d];
    }
    if (dc_distance(foot, own) > near || dc_distance(foot, x) <= near) continue;
    memcpy(m->moves[all->vertices[cell]], move, sizeof *m->moves);
    if (fabs(dot(move, depth)) > slant * sqrt(dot(move, move) * dot(depth, depth)))
      m->motion->slanted = own;
  }
}

static void move_pml(const mover *m) {
  const dc_domain *domain = m->moorings->domain;
  dc_box box = dc_inner_box(domain);
  for (int32_t v = 0; v < 3 * domain->count; v++)
    if (m->moorings->joints[v].is_held && dot(m->moves[v], m->moves[v]) > 0) drag_pml(m, box, v);
}

// Null if the memory runs out.
static dc_displacement *displacement_of(const mover *m, int32_t triangle) {
  dc_displacement **own = &m->motion->triangles[triangle];
  if (!*own) *own = DC_NEW(m->pool, dc_displacement, 1);
  if (*own) (*own)->bend.order = ORDER;
  return *own;
}

// They are orthogonal with the weight 1 - s².
static double bubble(int k, double s) {
  return k == 0 ? 1 : k == 1 ? s : s * s - 0.2;
}

// What the side's ends leave of its advance, as bubbles with the same first moments.
static bool fit_bubbles(const mover *m, const dc_rim_side *r, double terms[BUBBLES][2]) {
  const double *from = m->moves[dc_end_vertex(m->moorings, r->side, 0)],
               *to = m->moves[dc_end_vertex(m->moorings, r->side, 1)];
  double norms[BUBBLES] = {0};
  bool moves = false;
  for (int k = 0; k < DC_RIM_SAMPLES; k++) {
    const dc_mooring *at = &r->samples[k];
    double u = (k + 0.5) / DC_RIM_SAMPLES, advance = advance_of(m, at->stroke, at),
           left = advance - (1 - u) * dot(from, at->normal) - u * dot(to, at->normal);
    if (at->twin >= 0 && fabs(advance_of(m, at->twin, at) - advance) > 1e-3 * fabs(advance))
      m->motion->parting = at->x;
    moves |= left != 0;
    for (int b = 0; b < BUBBLES; b++) {
      norms[b] += u * (1 - u) * pow(bubble(b, 2 * u - 1), 2);
      for (int d = 0; d < 2; d++)
        terms[b][d] += left * at->normal[d] * bubble(b, 2 * u - 1);
    }
  }
  for (int k = 0; k < 2 * BUBBLES; k++)
    terms[k / 2][k % 2] /= norms[k / 2];
  return moves;
}

static void bend_side(const mover *m, const dc_rim_side *r) {
  double terms[BUBBLES][2] = {{0}};
  dc_displacement *own = fit_bubbles(m, r, terms) ? displacement_of(m, r->side / 3) : NULL;
  for (int j = 0, node = 0; own && j <= ORDER; j++)
    for (int i = 0; i + j <= ORDER; i++, node++) {
      const int shares[3] = {ORDER - i - j, i, j};
      double from = (double)shares[r->side % 3] / ORDER,
             to = (double)shares[(r->side + 1) % 3] / ORDER;
      for (int k = 0; k < 2 * BUBBLES; k++)
        own->bend.shift[node][k % 2] += from * to * bubble(k / 2, to - from) * terms[k / 2][k % 2];
    }
}

bool dc_move_mesh(const dc_moorings *all, const dc_geometry_case *changed, dc_pool *pool,
                  dc_motion *motion, dc_error *error) {
  int32_t cells = 3 * all->domain->count;
  *motion = (dc_motion){.triangles = DC_NEW(pool, dc_displacement *, all->domain->count)};
  mover m = {.moorings = all,
             .forces = dc_pool_alloc(pool, (size_t)cells, sizeof *m.forces),
             .moves = dc_pool_alloc(pool, (size_t)cells, sizeof *m.moves),
             .pool = pool,
             .motion = motion};
  if (!dc_all_strokes(changed, pool, &m.strokes, error)) return false;
  motion->has_other_strokes = m.strokes.count != all->strokes.count;
  if (motion->has_other_strokes) return true;
  move_vertices(&m);
  if (all->domain->layers) move_pml(&m);
  for (int32_t cell = 0; cell < 3 * dc_movable_count(all->domain); cell++) {
    const double *w = m.moves[all->vertices[cell]];
    dc_displacement *own = dot(w, w) > 0 ? displacement_of(&m, cell / 3) : NULL;
    for (int d = 0; own && d < 2; d++)
      own->corner[cell % 3][d] = w[d];
  }
  for (int32_t k = 0; k < all->rim_count; k++)
    bend_side(&m, &all->rim[k]);
  return dc_pool_ok(pool, error);
}

// The displacement is linear in its numbers, as a map is.
dc_frame dc_displaced(dc_frame f, const dc_displacement *d, int cell, double xi, double eta) {
  if (!d) return f;
  dc_triangle t = {0};
  dc_bend bend = d->bend;
  memcpy(t.corner, d->corner, sizeof t.corner);
  dc_frame w = dc_cell_frame(&(dc_domain){.triangles = &t, .bends = &bend}, cell, xi, eta);
  for (int k = 0; k < 2; k++) {
    f.x[k] += w.x[k];
    f.tangent[0][k] += w.tangent[0][k];
    f.tangent[1][k] += w.tangent[1][k];
  }
  f.jacobian = f.tangent[0][0] * f.tangent[1][1] - f.tangent[0][1] * f.tangent[1][0];
  return f;
}
