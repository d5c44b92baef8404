// The faces grow in turn, a row at a time. Over a face's bend, the slope of each of its outlets
// falls as 1 - 3w² + 2w³, with w from 0 to 1. A face without a slant grows only to make room,
// for an outlet or for a port's mode.
#include "collar.h"

#include "collar_row.h"
#include "mesh/locate.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { FACES = 4, MOST_ROWS = 600 };
enum { WIDEST_MARGIN = 12 }; // wavelengths

// Counter-clockwise, from the bottom.
static const double directions[FACES][2] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};

typedef struct {
  dc_collar collar;
  double depth;            // of a row: it resolves the slowest material
  double slowest, fastest; // speeds on the open sides
  double longest, finest;  // the open sides, and those at an outlet
  double length;           // of a bend
  double left[FACES];      // of each face's bend
  double levels[FACES];    // along its outward normal
  bool clear;              // the outlets have a continuation so far
  dc_error *error;
} builder;

static double along_face(int face, const double x[2]) {
  return x[0] * directions[face % FACES][0] + x[1] * directions[face % FACES][1];
}

static const double *end_of(const dc_domain *domain, int32_t side, int end) {
  return domain->triangles[side / 3].corner[(side + end) % 3];
}

static bool is_open(const dc_domain *domain, int32_t side) {
  return domain->triangles[side / 3].across[side % 3] == DC_OPEN_BOUNDARY;
}

// Or -1, if it lies on none. The outward normal of a face is the direction of the one before it.
static int face_of(const builder *b, int32_t side) {
  const dc_domain *domain = &b->collar.domain;
  double near = 1e-6 * dc_side_length(&domain->triangles[side / 3], side % 3);
  for (int face = 0; face < FACES; face++)
    if (fabs(along_face(face + 3, end_of(domain, side, 0)) - b->levels[face]) < near &&
        fabs(along_face(face + 3, end_of(domain, side, 1)) - b->levels[face]) < near &&
        fabs(along_face(face + 3, dc_cell_frame(domain, side, 1, 0).x) - b->levels[face]) < near)
      return face;
  return -1;
}

// A kink reflects about the square of its angle. The bend's echo falls as its length's square.
static void survey(const dc_model *model, builder *b) {
  const double steepest = 3.8, wavelengths = 2, rows = 12; // the slope is that of 75 degrees
  const dc_domain *domain = &b->collar.domain;
  double slopes[FACES] = {0}, time = 0;
  for (int32_t side = 0; b->clear && side < 3 * domain->count; side++) {
    if (!is_open(domain, side)) continue;
    int face = face_of(b, side);
    double length = dc_side_length(&domain->triangles[side / 3], side % 3),
           speed = dc_wave_speed(&domain->triangles[side / 3]);
    b->slowest = fmin(b->slowest, speed);
    b->fastest = fmax(b->fastest, speed);
    b->longest = fmax(b->longest, length);
    time = fmax(time, length / speed);
    b->clear = face >= 0;
    for (int end = 0; b->clear && end < 2; end++) {
      dc_outlet outlet = dc_outlet_at(domain, side, end);
      if (outlet.count) b->finest = fmin(b->finest, length);
      slopes[face] = fmax(slopes[face], fabs(outlet.slope));
      b->clear = outlet.count + outlet.is_corner < 2 && slopes[face] < steepest;
    }
  }
  b->depth = time * b->slowest;
  b->length = (model->band.place ? wavelengths * b->fastest / model->band.low : rows * b->depth) *
              fmax(0.5, sqrt(DC_USUAL_ACCURACY / model->accuracy));
  for (int face = 0; face < FACES; face++)
    b->left[face] = slopes[face] > fmin(0.05, sqrt(model->accuracy)) ? b->length : 0;
}

typedef struct {
  double place;
  int32_t side;
} placed_side;

static int by_place(const void *a, const void *b) {
  double first = ((const placed_side *)a)->place, second = ((const placed_side *)b)->place;
  return (first > second) - (first < second);
}

static int32_t *sides_of_face(builder *b, int face, int32_t *count) {
  const dc_domain *domain = &b->collar.domain;
  placed_side *placed = NULL;
  *count = 0;
  for (int32_t side = 0; side < 3 * domain->count; side++) {
    if (!is_open(domain, side)) continue;
    int found = face_of(b, side);
    b->clear &= found >= 0;
    if (found != face) continue;
    if (!DC_GROW(&b->collar.pool, placed, *count)) return NULL;
    placed[(*count)++] = (placed_side){along_face(face, end_of(domain, side, 0)), side};
  }
  int32_t *sides = DC_NEW(&b->collar.pool, int32_t, *count);
  if (placed) qsort(placed, (size_t)*count, sizeof *placed, by_place);
  for (int32_t k = 0; sides && k < *count; k++)
    sides[k] = placed[k].side;
  return sides;
}

static bool begin_row(builder *b, int face, dc_row *row) {
  const dc_domain *domain = &b->collar.domain;
  int32_t count, *sides = sides_of_face(b, face, &count);
  *row = (dc_row){.level = b->levels[face], .depth = b->depth, .finest = b->finest};
  memcpy(row->along, directions[face], sizeof row->along);
  memcpy(row->outwards, directions[(face + 3) % FACES], sizeof row->outwards);
  row->stretches = DC_NEW(&b->collar.pool, dc_stretch, count);
  if (!dc_pool_ok(&b->collar.pool, b->error)) return false;
  for (int32_t k = 0, first = 0; k < count; k++) {
    dc_outlet end = dc_outlet_at(domain, sides[k], 1);
    if (end.count == 0 && end.beyond == DC_OPEN_BOUNDARY && !end.is_corner) continue;
    double speed = dc_wave_speed(&domain->triangles[sides[k] / 3]);
    row->stretches[row->count++] =
        (dc_stretch){.sides = sides + first,
                     .count = k + 1 - first,
                     .span = {along_face(face, end_of(domain, sides[first], 0)),
                              along_face(face, end_of(domain, sides[k], 1))},
                     .ends = {dc_outlet_at(domain, sides[first], 0), end},
                     .size = fmin(b->longest, b->depth * speed / b->slowest)};
    first = k + 1;
  }
  return true;
}

static bool add_row(builder *b, int face, const dc_row *row) {
  b->levels[face] += row->depth;
  return dc_add_row(&b->collar, row, b->error);
}

// The face beyond a corner that an outlet is closing in on, if it will not grow by itself; or -1.
static int face_in_the_way(const builder *b, int face, const dc_row *row) {
  for (const dc_stretch *s = row->stretches; s < row->stretches + row->count; s++)
    for (int end = 0; end < 2; end++) {
      int other = (face + (end ? 1 : 3)) % FACES;
      double closing = (s->ends[0].slope - s->ends[1].slope) * row->depth;
      if (s->ends[end].is_corner && b->left[other] == 0 && closing > 0 &&
          s->span[1] - s->span[0] < 2 * closing + b->depth)
        return other;
    }
  return -1;
}

// No stretch loses over half of its length in a row.
static void choose_depth(const builder *b, int face, dc_row *row) {
  for (const dc_stretch *s = row->stretches; s < row->stretches + row->count; s++) {
    double closing = s->ends[0].slope - s->ends[1].slope;
    row->depth =
        fmin(row->depth, b->depth / hypot(1, fmax(fabs(s->ends[0].slope), fabs(s->ends[1].slope))));
    if (closing > 0) row->depth = fmin(row->depth, (s->span[1] - s->span[0]) / (2 * closing));
  }
  row->depth = b->left[face] / ceil(b->left[face] / row->depth);
}

// The integral of the slope, over the slope at the row's start. With z = 1 - w it is z² (3 - 2z).
static void choose_shift(const builder *b, int face, dc_row *row) {
  double z = b->left[face] / b->length, step = row->depth / b->length;
  const double terms[] = {z * z * (3 - 2 * z), -6 * z * (1 - z) * step, (3 - 6 * z) * step * step,
                          2 * step * step * step};
  for (int k = 0; k < 4; k++)
    row->shift[k + 1] = row->depth * terms[k] / terms[0] / (k + 1);
}

static bool bend_further(builder *b, int face) {
  const double shallowest = 0.03; // of the usual depth
  dc_row row;
  if (!begin_row(b, face, &row)) return false;
  int other = face_in_the_way(b, face, &row);
  if (other >= 0) return begin_row(b, other, &row) && add_row(b, other, &row);
  choose_depth(b, face, &row);
  b->clear &= row.depth > shallowest * b->depth;
  choose_shift(b, face, &row);
  b->left[face] -= row.depth;
  return !b->clear || add_row(b, face, &row);
}

// The face goes on straight, if it has open sides.
static bool grow_to(builder *b, int face, double level) {
  while (b->clear && b->levels[face] < level) {
    dc_row row;
    if (!begin_row(b, face, &row)) return false;
    if (row.count == 0) break;
    row.depth = INFINITY;
    for (int32_t k = 0; k < row.count; k++)
      row.depth = fmin(row.depth, row.stretches[k].size);
    if (!add_row(b, face, &row)) return false;
  }
  return true;
}

static bool is_bent(const builder *b) {
  return b->left[0] + b->left[1] + b->left[2] + b->left[3] == 0;
}

static void find_levels(builder *b) {
  dc_domain all = b->collar.domain;
  all.inner_count = all.count;
  dc_box box = dc_inner_box(&all);
  const double levels[FACES] = {-box.low[1], box.high[0], box.high[1], -box.low[0]};
  memcpy(b->levels, levels, sizeof levels);
}

// The PML needs that, and a wall that went on may have passed an open face.
static bool ends_on_its_box(builder *b) {
  find_levels(b);
  for (int32_t side = 0; side < 3 * b->collar.domain.count; side++)
    if (is_open(&b->collar.domain, side) && face_of(b, side) < 0) return false;
  return true;
}

static bool keep_collar(const dc_collar *collar, dc_pool *pool, dc_domain *domain,
                        dc_error *error) {
  size_t count = (size_t)collar->domain.count, bend_count = (size_t)collar->bend_count;
  dc_triangle *triangles = DC_NEW(pool, dc_triangle, count);
  dc_bend *bends = DC_NEW(pool, dc_bend, bend_count);
  if (!dc_pool_ok(pool, error)) return false;
  domain->count = collar->domain.count;
  domain->triangles = memcpy(triangles, collar->domain.triangles, count * sizeof *triangles);
  if (bend_count) domain->bends = memcpy(bends, collar->domain.bends, bend_count * sizeof *bends);
  return true;
}

// A plane wave and an extended source need the PML at the mesh's own sides.
static bool allows_a_collar(const dc_model *model) {
  return !model->demands.extends && !dc_has_plane_wave(&model->demands);
}

bool dc_add_collar(const dc_model *model, dc_margin_finder margins, dc_pool *pool, dc_mesh *mesh,
                   dc_error *error) {
  builder b = {.collar = {.domain = mesh->domain},
               .slowest = INFINITY,
               .finest = INFINITY,
               .clear = allows_a_collar(model),
               .error = error};
  find_levels(&b);
  survey(model, &b);
  if (!b.clear || b.longest == 0) return true;
  double aims[FACES] = {0};
  margins.find(margins.context, WIDEST_MARGIN * b.fastest / model->band.low, aims);
  for (int face = 0; face < FACES; face++)
    aims[face] += b.levels[face];
  for (int32_t k = 0; k < mesh->domain.count; k++)
    b.collar.bend_count = (int32_t)fmax(b.collar.bend_count, mesh->domain.triangles[k].bend + 1);
  bool ok = true;
  for (int k = 0; ok && b.clear && !is_bent(&b) && k < FACES * MOST_ROWS; k++)
    if (b.left[k % FACES] > 0) ok = bend_further(&b, k % FACES);
  for (int face = 0; ok && face < FACES; face++)
    ok = grow_to(&b, face, aims[face]);
  bool grown = b.collar.domain.count > mesh->domain.count;
  if (ok && grown && b.clear && is_bent(&b) && ends_on_its_box(&b))
    ok = keep_collar(&b.collar, pool, &mesh->domain, error);
  dc_pool_free(&b.collar.pool);
  return ok;
}
