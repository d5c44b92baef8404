// A place in a stretch is (u, v): the shares of the way along it, and of the row's depth. The
// triangles are straight in these, so they follow the curved outlets exactly.
#include "collar_row.h"

#include <math.h>
#include <string.h>

typedef struct {
  dc_collar *collar;
  const dc_row *row;
  const dc_stretch *stretch;
  int32_t last; // the side that the next triangle joins, or a kind of wall
} layer;

static double place_along(const layer *l, double u, double v) {
  const dc_stretch *s = l->stretch;
  double shift = 0;
  for (int k = sizeof l->row->shift / sizeof(double); k--;)
    shift = shift * v + l->row->shift[k];
  double from = s->span[0] + s->ends[0].slope * shift, to = s->span[1] + s->ends[1].slope * shift;
  return (1 - u) * from + u * to;
}

static void find_point(const layer *l, const double place[2], double x[2]) {
  const dc_row *row = l->row;
  for (int d = 0; d < 2; d++)
    x[d] = place_along(l, place[0], place[1]) * row->along[d] +
           (row->level + place[1] * row->depth) * row->outwards[d];
}

static void bend_triangle(const layer *l, double places[3][2], dc_triangle *t) {
  t->bend = l->collar->bend_count++;
  dc_bend *bend = &l->collar->domain.bends[t->bend];
  bend->order = DC_MAX_ORDER;
  for (int j = 0, node = 0; j <= DC_MAX_ORDER; j++)
    for (int i = 0; i + j <= DC_MAX_ORDER; i++, node++) {
      double r = (double)i / DC_MAX_ORDER, s = (double)j / DC_MAX_ORDER, place[2];
      for (int d = 0; d < 2; d++)
        place[d] = (1 - r - s) * places[0][d] + r * places[1][d] + s * places[2][d];
      find_point(l, place, bend->shift[node]);
      for (int d = 0; d < 2; d++)
        bend->shift[node][d] -=
            (1 - r - s) * t->corner[0][d] + r * t->corner[1][d] + s * t->corner[2][d];
    }
}

static void join(const dc_domain *domain, int32_t side, int32_t other) {
  domain->triangles[side / 3].across[side % 3] = other;
  if (other >= 0) domain->triangles[other / 3].across[other % 3] = side;
}

// Side 0 joins the triangle before, and side 1 or 2 the next. The third meets `other`.
static void add_triangle(layer *l, double places[3][2], int next, int32_t other) {
  dc_domain *domain = &l->collar->domain;
  const dc_stretch *s = l->stretch;
  int32_t first = 3 * domain->count++;
  dc_triangle *t = &domain->triangles[first / 3];
  *t = domain->triangles[s->sides[0] / 3];
  t->bend = -1;
  for (int k = 0; k < 3; k++)
    find_point(l, places[k], t->corner[k]);
  if (l->row->shift[1] != 0 && (s->ends[0].slope != 0 || s->ends[1].slope != 0))
    bend_triangle(l, places, t);
  join(domain, first, l->last);
  join(domain, first + 3 - next, other);
  l->last = first + next;
}

// Of the start of a stretch's side k.
static double share_of(const layer *l, int32_t k) {
  const dc_stretch *s = l->stretch;
  if (k == s->count) return 1;
  const double *x = l->collar->domain.triangles[s->sides[k] / 3].corner[s->sides[k] % 3];
  double place = x[0] * l->row->along[0] + x[1] * l->row->along[1];
  return (place - s->span[0]) / (s->span[1] - s->span[0]);
}

// The outer vertices are the inner ones. Where the stretch narrows, short sides are joined, as far
// as their grading towards its ends allows; where it widens, long ones are halved.
static int32_t choose_vertices(const layer *l, double *shares) {
  const double longest = 1.4; // of the size
  const dc_stretch *s = l->stretch;
  double length = place_along(l, 1, 1) - place_along(l, 0, 1);
  bool narrows = length < (1 - 1e-3) * (s->span[1] - s->span[0]);
  int32_t count = 0;
  shares[0] = 0;
  for (int32_t k = 1; k <= s->count; k++) {
    double from = shares[count], to = share_of(l, k), after = k < s->count ? share_of(l, k + 1) : 1,
           allowed = fmin(s->size, l->row->finest + length * fmin(from, 1 - after));
    if (narrows && k < s->count && length * (after - from) < allowed) continue;
    if (length * (to - from) > longest * s->size) shares[++count] = (from + to) / 2;
    shares[++count] = to;
  }
  return count;
}

static void fill_stretch(layer *l, double *shares) {
  const dc_stretch *s = l->stretch;
  int32_t count = choose_vertices(l, shares);
  if (s->ends[0].beyond != DC_OPEN_BOUNDARY || s->ends[0].is_corner) l->last = s->ends[0].beyond;
  for (int32_t inner = 0, outer = 0; inner < s->count || outer < count;) {
    double places[3][2] = {{share_of(l, inner), 0}, {shares[outer], 1}};
    if (outer == count || (inner < s->count && places[0][0] + share_of(l, inner + 1) <=
                                                   shares[outer] + shares[outer + 1])) {
      places[2][0] = share_of(l, inner + 1);
      add_triangle(l, places, 1, s->sides[inner++]);
    } else {
      places[2][0] = shares[++outer];
      places[2][1] = 1;
      add_triangle(l, places, 2, DC_OPEN_BOUNDARY);
    }
  }
  join(&l->collar->domain, l->last, s->ends[1].beyond);
}

static void *with_room(dc_pool *pool, void *items, int32_t count, int32_t more, int32_t *room,
                       size_t size) {
  if (count + more <= *room) return items;
  *room = count + count / 4 + 16 * more;
  void *larger = dc_pool_alloc(pool, (size_t)*room, size);
  return larger && count ? memcpy(larger, items, (size_t)count * size) : larger;
}

bool dc_add_row(dc_collar *c, const dc_row *row, dc_error *error) {
  dc_domain *d = &c->domain;
  int32_t most = 0;
  for (int32_t k = 0; k < row->count; k++)
    most += 3 * row->stretches[k].count;
  d->triangles = with_room(&c->pool, d->triangles, d->count, most, &c->room, sizeof *d->triangles);
  d->bends = with_room(&c->pool, d->bends, c->bend_count, most, &c->bend_room, sizeof *d->bends);
  double *shares = DC_NEW(&c->pool, double, most);
  if (!dc_pool_ok(&c->pool, error)) return false;
  layer l = {c, row, row->stretches, DC_OPEN_BOUNDARY};
  for (; l.stretch < row->stretches + row->count; l.stretch++)
    fill_stretch(&l, shares);
  return true;
}
