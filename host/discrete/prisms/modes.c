#include "modes.h"

#include "dense.h"
#include "energy.h"
#include "evaluate.h"
#include "hash.h"
#include "initial.h"
#include "system.h"

#include <math.h>
#include <string.h>

// A filter amplifies the lowest modes over the highest in the block by the cosh of twice this.
#define STRENGTH 2.5

// Rounding brings static fields back, and the filter amplifies them most. In so many rounds they
// stay below 1e-5.
enum { ROUNDS_BETWEEN_PURGES = 5, MOST_ROUNDS = 200, MOST_FIELDS = 400 };

static int parts_of(const dc_mode_search *s) {
  return s->domain.is_complex ? 2 : 1;
}

static double *field_at(const dc_mode_search *s, double *block, int index) {
  return block + (size_t)index * s->size;
}

// Between a field of the block and h in the back end.
static void move_field(const dc_mode_search *s, double *field, bool to_state) {
  const dc_plan *plan = &s->sweeper.placement.plan;
  size_t rows = (size_t)plan->block_width[DC_SCALAR], lanes = (size_t)plan->op.lanes,
         parts = (size_t)parts_of(s);
  for (size_t slot = 0; slot < dc_plan_slots(plan); slot++) {
    if (plan->triangle[slot] < 0) continue;
    size_t twin = (size_t)plan->triangle[slot];
    double *own = field + twin / parts * rows * parts + twin % parts,
           *held = (double *)s->sweeper.backend->state.block[DC_SCALAR] +
                   slot / lanes * rows * lanes + slot % lanes;
    for (size_t row = 0; row < rows; row++)
      *(to_state ? &held[row * lanes] : &own[row * parts]) =
          to_state ? own[row * parts] : held[row * lanes];
  }
}

// Two sweeps turn h into (1 - 2 A / highest) h.
static bool sweep_twice(dc_mode_search *s, dc_error *error) {
  return dc_sweep_once(&s->sweeper, DC_CLEAR | DC_DRIFT, error) &&
         dc_sweep_once(&s->sweeper, DC_PROJECT | DC_CLOSE, error);
}

static bool apply_operator(dc_mode_search *s, double *field, double *result, dc_error *error) {
  move_field(s, field, true);
  if (!sweep_twice(s, error)) return false;
  move_field(s, result, false);
  for (size_t k = 0; k < s->size; k++)
    result[k] = (field[k] - result[k]) * s->highest / 2;
  return true;
}

// Gives T(A) field / T(0), where T is within ±1 above `cut`. `room` is for two states.
static bool filter(dc_mode_search *s, double cut, double *field, double *result, double *room,
                   dc_error *error) {
  size_t count = dc_plan_values(&s->sweeper.placement.plan, DC_SCALAR);
  double *h = s->sweeper.backend->state.block[DC_SCALAR], *now = room, *before = room + count;
  int degree = (int)ceil(STRENGTH * sqrt(s->highest / cut));
  double own = cut / (s->highest - cut), swept = s->highest / (s->highest - cut);
  move_field(s, field, true);
  memcpy(now, h, count * sizeof *h);
  for (int k = 0; k < degree; k++) {
    double twice = k ? 2 : 1, older = k ? 1 : 0, *spare = before;
    if (!sweep_twice(s, error)) return false;
    for (size_t m = 0; m < count; m++)
      h[m] = before[m] = twice * (own * now[m] + swept * h[m]) - older * before[m];
    before = now;
    now = spare;
  }
  move_field(s, result, false);
  double gain = cosh(degree * acosh(own + swept));
  for (size_t k = 0; k < s->size; k++)
    result[k] /= gain;
  return true;
}

static void weigh(const dc_mode_search *s, const double *field, double *weighted, double *room) {
  size_t parts = (size_t)parts_of(s), rows = s->size / parts / (size_t)s->domain.count;
  for (size_t twin = 0; twin < parts * (size_t)s->domain.count; twin++) {
    size_t first = twin / parts * rows * parts + twin % parts;
    for (size_t row = 0; row < rows; row++)
      room[row] = field[first + row * parts];
    dc_weigh_column(s->problem, (int32_t)(twin / parts), room, room + rows);
    for (size_t row = 0; row < rows; row++)
      weighted[first + row * parts] = room[rows + row];
  }
}

// conj(a)·b
static double complex dot(const dc_mode_search *s, const double *a, const double *b) {
  double real = 0, imaginary = 0;
#pragma omp simd reduction(+ : real)
  for (size_t k = 0; k < s->size; k++)
    real += a[k] * b[k];
  for (size_t k = 0; s->domain.is_complex && k < s->size; k += 2)
    imaginary += a[k] * b[k + 1] - a[k + 1] * b[k];
  return real + imaginary * (double complex)I;
}

static void add_multiple(const dc_mode_search *s, double complex factor, const double *x,
                         double *sum) {
  for (size_t k = 0; k < s->size; k++)
    sum[k] += creal(factor) * x[k];
  for (size_t k = 0; s->domain.is_complex && k < s->size; k += 2) {
    sum[k] -= cimag(factor) * x[k + 1];
    sum[k + 1] += cimag(factor) * x[k];
  }
}

// The arrays of one search.
typedef struct {
  double *weighted; // like the block
  double *field, *room;
  double complex *matrix;
} workspace;

// Gram and Schmidt's steps, taken twice. A field that the others span is dropped.
static void make_orthonormal(dc_mode_search *s, const workspace *w) {
  int kept = 0;
  for (int index = 0; index < s->count; index++) {
    double *own = field_at(s, s->block, kept), *weighted = field_at(s, w->weighted, kept), lost = 0;
    memmove(own, field_at(s, s->block, index), s->size * sizeof *own);
    for (int turn = 0; turn < 2 * kept; turn++) {
      double complex share = dot(s, field_at(s, w->weighted, turn % kept), own);
      add_multiple(s, -share, field_at(s, s->block, turn % kept), own);
      lost += creal(share * conj(share));
    }
    weigh(s, own, weighted, w->room);
    double square = creal(dot(s, weighted, own));
    if (!(square > 1e-20 * lost)) continue;
    for (size_t k = 0; k < s->size; k++) {
      own[k] /= sqrt(square);
      weighted[k] /= sqrt(square);
    }
    kept++;
  }
  s->count = kept;
}

static bool sort_block(dc_mode_search *s, const workspace *w, dc_error *error) {
  make_orthonormal(s, w);
  int count = s->count;
  for (int j = 0; j < count; j++) {
    if (!apply_operator(s, field_at(s, s->block, j), w->field, error)) return false;
    for (int i = 0; i < count; i++)
      w->matrix[j * count + i] = dot(s, field_at(s, w->weighted, i), w->field);
  }
  if (!dc_hermitian_eigenpairs(count, w->matrix, s->squares, error)) return false;
  memset(w->weighted, 0, (size_t)count * s->size * sizeof *w->weighted);
  for (int k = 0; k < count * count; k++)
    add_multiple(s, w->matrix[k], field_at(s, s->block, k % count),
                 field_at(s, w->weighted, k / count));
  memcpy(s->block, w->weighted, (size_t)count * s->size * sizeof *s->block);
  return true;
}

// Noise on the prisms that are no blocks. For Maxwell it is taken through the operator, which
// leaves no static field.
static bool add_noise(dc_mode_search *s, const workspace *w, int index, dc_error *error) {
  dc_column_shape shape = dc_shape_in(s->problem);
  size_t parts = (size_t)parts_of(s), rows = (size_t)dc_column_size(shape, DC_SCALAR);
  double *field = shape.acoustic ? field_at(s, s->block, index) : w->field;
  for (size_t twin = 0; twin < parts * (size_t)s->domain.count; twin++)
    for (int plane = 0; plane < dc_plane_count(shape); plane++) {
      dc_plane_weights weights = dc_weights_on(&s->domain, &s->problem->basis,
                                               (int32_t)(twin / parts), DC_SCALAR, plane, 0);
      int size = 3 * weights.components * shape.n * shape.n;
      for (int k = 0; k < size; k++) {
        uint64_t hash = 0;
        dc_hash(&hash, (int64_t[]){index, (int64_t)twin, plane, k}, 4);
        w->room[k] = shape.acoustic && weights.mixture.fillings[0]->is_block
                         ? 0
                         : ldexp((double)(hash >> 11), -52) - 1;
      }
      if (size) dc_join_inner_lines(shape.n, weights.components, w->room);
      for (int k = 0; k < size; k++)
        field[(twin / parts * rows + (size_t)(dc_plane_row(shape, DC_SCALAR, plane) + k)) * parts +
              twin % parts] = w->room[k];
    }
  return shape.acoustic || apply_operator(s, field, field_at(s, s->block, index), error);
}

static bool make_room(dc_mode_search *s, int count, workspace *w, dc_error *error) {
  size_t state = dc_plan_values(&s->sweeper.placement.plan, DC_SCALAR);
  double bytes = (3.0 * count + 8) * (double)s->size * sizeof(double),
         available = dc_available_memory();
  if (count > MOST_FIELDS || bytes > available)
    return dc_refuse(error,
                     "%s: in 3D all modes up to those that are asked for are found, and %d of them "
                     "on %.3g unknowns are too many: ask for fewer or lower ones, use a mirror, or "
                     "run the case with 'resonances'",
                     s->problem->source, count, dc_dofs(s->problem));
  dc_pool pool = {0};
  double *block = DC_NEW(&pool, double, (size_t)count * s->size),
         *squares = DC_NEW(&pool, double, count);
  *w = (workspace){DC_NEW(&pool, double, (size_t)count * s->size), DC_NEW(&pool, double, s->size),
                   DC_NEW(&pool, double, 2 * state), DC_NEW(&pool, double complex, count *count)};
  bool ok = dc_pool_ok(&pool, error);
  if (ok && s->count) memcpy(block, s->block, (size_t)s->count * s->size * sizeof *block);
  dc_pool_free(&s->pool);
  s->pool = pool;
  s->block = block;
  s->squares = squares;
  for (; ok && s->count < count; s->count++)
    ok = add_noise(s, w, s->count, error);
  return ok;
}

static double cut_of(const dc_mode_search *s) {
  return fmin(s->squares[s->count - 1], 0.9 * s->highest);
}

// A purge takes the filtered field from the field, which leaves nothing at ω = 0.
static bool filter_block(dc_mode_search *s, const workspace *w, double cut, bool purges,
                         dc_error *error) {
  for (int index = 0; index < s->count; index++) {
    double *own = field_at(s, s->block, index);
    if (purges && !filter(s, cut, own, w->field, w->room, error)) return false;
    if (purges) add_multiple(s, -1, w->field, own);
    if (!filter(s, cut, own, own, w->room, error)) return false;
  }
  return true;
}

static int first_nearest(const dc_mode_search *s, int count) {
  int first = 0;
  while (first + count < s->count &&
         s->squares[first + count] - s->near < s->near - s->squares[first])
    first++;
  return first;
}

static bool open_sweeper(dc_mode_search *s, const double bloch[2], dc_error *error) {
  const dc_problem *problem = s->problem;
  double dt = 0;
  dc_sweeper_close(&s->sweeper);
  s->domain = problem->mesh.domain;
  s->domain.paces = NULL;
  s->domain.is_complex = bloch != NULL;
  if (bloch) memcpy(s->domain.bloch, bloch, sizeof s->domain.bloch);
  if (!problem->discretisation->steps.find_limit(problem, s->hardware, NULL, false, &dt, error))
    return false;
  dt *= DC_STEP_SAFETY;
  s->highest = 4 / (dt * dt);
  s->size = (size_t)(parts_of(s) * dc_column_size(dc_shape_in(problem), DC_SCALAR)) *
            (size_t)s->domain.count;
  return dc_sweeper_open(&s->sweeper, problem->discretisation, s->hardware, &s->domain,
                         &problem->basis, NULL, error) &&
         dc_sweeper_renew(&s->sweeper, (dc_stepping){.dt = dt}, error);
}

// The block grows until all that is wanted lies well below its highest mode, or it spans all there
// is. The wanted ω² have settled when their sum has.
static bool search(dc_mode_search *s, const double bloch[2], int count, dc_error *error) {
  const double tolerance = 1e-9, clear = 0.7;
  workspace w;
  double cut = s->count ? cut_of(s) : 0, sum = INFINITY;
  int room = s->count ? s->count : count + 4 + count / 2,
      next_purge = cut > 0 ? 0 : ROUNDS_BETWEEN_PURGES;
  if (!open_sweeper(s, bloch, error) || !make_room(s, room, &w, error)) return false;
  if (cut == 0) cut = s->highest / 10;
  for (int round = 0; round < MOST_ROUNDS; round++) {
    bool purges = round == next_purge && !s->domain.layers->acoustic;
    if (purges) next_purge += ROUNDS_BETWEEN_PURGES;
    if (!filter_block(s, &w, cut, purges, error) || !sort_block(s, &w, error)) return false;
    if (s->count < count)
      return dc_refuse(error, "%s: the mesh holds only %d modes, and not %d: lower the count",
                       s->problem->source, s->count, count);
    bool is_steady = cut_of(s) > 0.85 * cut;
    double before = sum;
    cut = cut_of(s);
    s->first = first_nearest(s, count);
    double top = s->squares[s->first + count - 1];
    sum = 0;
    for (int k = s->first; k < s->first + count; k++)
      sum += s->squares[k];
    if (s->count == room && fmax(top, s->first ? s->near : 0) > clear * cut) {
      if (!is_steady) continue;
      room += 2 + room / 2;
      if (!make_room(s, room, &w, error)) return false;
      sum = INFINITY;
      cut *= 1.3;
    } else if (is_steady && fabs(sum - before) <= tolerance * fmax(top, cut / 100)) {
      return true;
    }
  }
  return dc_fail(error, "%s: the search for the modes has not converged", s->problem->source);
}

// Near the zone's centre Maxwell's lowest bands are nearly static, and the noise holds next to
// nothing of them. So a first search follows them from further out.
bool dc_search_prism_modes(dc_mode_search *s, const double bloch[2], int count, dc_error *error) {
  const dc_mesh *mesh = &s->problem->mesh;
  if (bloch && !s->count && !mesh->domain.layers->acoustic && dc_zone_phase(mesh, bloch) < 0.3) {
    const double *a = mesh->periods[0], shift = 0.6 / (a[0] * a[0] + a[1] * a[1]);
    if (!search(s, (double[]){bloch[0] + shift * a[0], bloch[1] + shift * a[1]}, count, error))
      return false;
  }
  return search(s, bloch, count, error);
}

double dc_zone_phase(const dc_mesh *mesh, const double k[2]) {
  double phase = mesh->period_count ? 0 : M_PI;
  for (int m = 0; m < mesh->period_count; m++)
    phase = fmax(
        phase, fabs(remainder(k[0] * mesh->periods[m][0] + k[1] * mesh->periods[m][1], 2 * M_PI)));
  return phase;
}

double dc_mode_square(const dc_mode_search *s, int mode) {
  double square = s->squares[s->first + mode];
  return square > 1e-12 * s->highest ? square : 0;
}

static bool copy_records(void *context, const dc_chunk *chunk, dc_error *error) {
  (void)error;
  const dc_chunk *whole = context;
  for (int32_t t = chunk->first; t < chunk->first + chunk->count; t++)
    memcpy(dc_record(whole, t), dc_record(chunk, t), chunk->stride * sizeof *chunk->records);
  return true;
}

// Of E or of the pressure, at the centres of the prisms.
static double complex peak_of(const dc_mode_search *s, const dc_chunk *chunk) {
  const dc_layers *layers = s->domain.layers;
  double complex peak = 0;
  for (int32_t t = 0; t < chunk->count; t++)
    for (const double *z = layers->heights; z < layers->heights + layers->count; z++) {
      dc_hit centre = {.cell = 3 * t, .xi = 1, .eta = 1, .z = (z[0] + z[1]) / 2};
      double values[2][DC_MAX_COMPONENTS];
      for (int part = 0; part < 2; part++)
        dc_column_at_point(s->problem, dc_part_record(chunk, t, part), centre, values[part]);
      for (int c = 0; c < dc_shown_components(s->problem->physics); c++)
        if (hypot(values[0][c], values[1][c]) > cabs(peak))
          peak = __builtin_complex(values[0][c], values[1][c]);
    }
  return peak != 0 ? peak : 1;
}

// The numbers from `first` on, in each part of a record.
static void multiply(const dc_chunk *chunk, size_t first, double complex factor) {
  for (int32_t t = 0; t < chunk->count; t++) {
    double *re = dc_part_record(chunk, t, 0), *im = dc_part_record(chunk, t, 1);
    for (size_t k = first; k < chunk->stride / 2; k++) {
      double complex value = factor * __builtin_complex(re[k], im[k]);
      re[k] = creal(value);
      im[k] = cimag(value);
    }
  }
}

// One drift gives dt times the rate of e, which is -iω e.
bool dc_mode_records(dc_mode_search *s, int mode, dc_pool *pool, dc_chunk *chunk, dc_error *error) {
  const dc_plan *plan = &s->sweeper.placement.plan;
  *chunk = (dc_chunk){0, s->domain.count, 2 * dc_record_offset(plan, DC_BLOCKS), NULL, 2};
  chunk->records = DC_NEW(pool, double, chunk->stride *(size_t)chunk->count);
  if (!dc_pool_ok(pool, error)) return false;
  move_field(s, field_at(s, s->block, s->first + mode), true);
  if (!dc_sweep_once(&s->sweeper, DC_CLEAR | DC_DRIFT, error)) return false;
  if (!dc_sweep_once(&s->sweeper, DC_PROJECT, error)) return false;
  if (!dc_fields_read(&(dc_view){.sweeper = &s->sweeper}, chunk->count, copy_records, chunk, error))
    return false;
  double phase = plan->stepping.dt * sqrt(dc_mode_square(s, mode));
  multiply(chunk, dc_record_offset(plan, DC_VECTOR), phase > 0 ? (double complex)I / phase : 0);
  multiply(chunk, 0, 1 / peak_of(s, chunk));
  return true;
}

void dc_close_mode_search(dc_mode_search *s) {
  dc_sweeper_close(&s->sweeper);
  dc_pool_free(&s->pool);
}
