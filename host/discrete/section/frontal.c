#include "frontal.h"

#include "front.h"

#include <stdlib.h>
#include <string.h>

static int compare_branches(const void *a, const void *b) {
  const dc_branch *first = a, *second = b;
  return first->level != second->level ? first->level - second->level
                                       : first->first - second->first;
}

// The small subtrees are the lowest level, and each front above them is a branch of its own.
static void find_branches(dc_frontal *f, int *levels) {
  enum { SUBTREES_A_THREAD = 8 };
  const dc_merger *fronts = f->merging.fronts;
  int32_t most = f->merging.count / (f->threads > 1 ? SUBTREES_A_THREAD * f->threads : 1);
  for (int32_t k = 0; k < f->merging.count; k++) {
    const dc_merger *front = &fronts[k];
    if (front->descendants > most) {
      int first = levels[front->children[0]], second = levels[front->children[1]];
      levels[k] = 1 + (first > second ? first : second);
      f->branches[f->branch_count++] = (dc_branch){k, k + 1, levels[k]};
    } else if (front->parent < 0 || fronts[front->parent].descendants > most) {
      f->branches[f->branch_count++] = (dc_branch){k - front->descendants, k + 1, 0};
    }
  }
  qsort(f->branches, (size_t)f->branch_count, sizeof *f->branches, compare_branches);
}

static size_t values_size(const dc_merger *front) {
  return dc_row_size(dc_row_shape_for((size_t)front->size, 2));
}

bool dc_frontal_open(dc_frontal *f, dc_pattern blocks, int threads, dc_error *error) {
  *f = (dc_frontal){.blocks = blocks, .threads = threads};
  if (!dc_plan_merging(blocks, &f->pool, &f->merging, error)) return false;
  int32_t count = f->merging.count;
  size_t size = 0;
  for (int32_t k = 0; k < count; k++)
    size += values_size(&f->merging.fronts[k]);
  f->branches = DC_NEW(&f->pool, dc_branch, count);
  f->panels = DC_NEW(&f->pool, dc_panels, count);
  f->values = DC_NEW(&f->pool, double *, count);
  f->ranked = DC_NEW(&f->pool, dc_complex, blocks.size);
  double *values = DC_NEW(&f->pool, double, size);
  dc_complex *pivots = DC_NEW(&f->pool, dc_complex, blocks.size);
  int *levels = DC_NEW(&f->pool, int, count);
  if (!dc_pool_ok(&f->pool, error)) return false;
  for (int32_t k = 0; k < count; k++) {
    const dc_merger *front = &f->merging.fronts[k];
    f->panels[k] =
        (dc_panels){.size = front->size, .own = front->own, .pivots = pivots + front->first_rank};
    f->values[k] = values;
    values += values_size(front);
  }
  find_branches(f, levels);
  return true;
}

void dc_frontal_close(dc_frontal *f) {
  dc_pool_free(&f->factor_pool);
  dc_pool_free(&f->pool);
}

typedef enum { LEAVES_FIRST, ROOTS_FIRST } direction;

// `threads` are those that the front has to itself.
typedef void front_task(const dc_frontal *f, int32_t front, int threads, void *context);

static void visit_fronts(const dc_frontal *f, direction way, front_task *task, void *context) {
  for (int32_t done = 0, count; done < f->branch_count; done += count) {
    int step = way == LEAVES_FIRST ? 1 : -1;
    const dc_branch *level = f->branches + (step > 0 ? done : f->branch_count - 1 - done);
    count = 1;
    while (done + count < f->branch_count && level[step * count].level == level->level)
      count++;
#pragma omp parallel for num_threads(f->threads) schedule(dynamic) if (count > 1)
    for (int32_t k = 0; k < count; k++) {
      dc_branch b = level[step * k];
      for (int32_t j = 0; j < b.end - b.first; j++)
        task(f, step > 0 ? b.first + j : b.end - 1 - j, count > 1 ? 1 : f->threads, context);
    }
  }
}

static size_t rows_size(const dc_panels *p, int count) {
  return (size_t)(count * p->sides) * dc_row_size(p->shape);
}

// The room is kept while the same fronts are complex.
static bool make_room(dc_frontal *f, dc_block_source source, dc_error *error) {
  size_t size = 0;
  bool same = f->factor_pool.newest != NULL;
  for (int32_t k = 0; k < f->merging.count; k++) {
    const dc_merger *front = &f->merging.fronts[k];
    dc_panels *p = &f->panels[k];
    bool real = front->block >= 0 ? source.is_real(source.context, front->block)
                                  : f->panels[front->children[0]].shape.parts == 1 &&
                                        f->panels[front->children[1]].shape.parts == 1;
    int parts = real ? 1 : 2, sides = source.is_symmetric ? 1 : 2;
    same &= p->shape.parts == parts && p->sides == sides;
    p->shape = dc_row_shape_for((size_t)p->size, parts);
    p->sides = sides;
    size += rows_size(p, p->own);
  }
  if (same) return true;
  dc_pool_free(&f->factor_pool);
  double *rows = DC_NEW(&f->factor_pool, double, size);
  if (!dc_pool_ok(&f->factor_pool, error)) return false;
  for (dc_panels *p = f->panels; p < f->panels + f->merging.count; p++) {
    p->kept = rows;
    rows += rows_size(p, p->own);
  }
  return true;
}

static void add_entry(dc_row_shape shape, double *row, int column, dc_complex value) {
  row[column] += creal(value);
  if (shape.parts > 1) row[shape.length + (size_t)column] += cimag(value);
}

static void add_block(const dc_frontal *f, const dc_merger *front, const dc_block_source *source,
                      const dc_panels *p) {
  int width = f->blocks.width, places[DC_MAX_FRONT];
  const int32_t *unknowns = f->blocks.unknowns + (size_t)front->block * (size_t)width;
  dc_complex values[DC_MAX_FRONT];
  for (int k = 0; k < width; k++)
    places[k] = unknowns[k] < 0 ? -1 : dc_place_in_front(front, f->merging.rank_of[unknowns[k]]);
  for (int i = 0; i < width; i++) {
    if (places[i] < 0) continue;
    source->get_row(source->context, front->block, i, values);
    double *row = dc_panel_row(p, places[i], 0);
    for (int j = 0; j < width; j++)
      if (places[j] >= 0) add_entry(p->shape, row, places[j], values[j]);
    for (int j = 0; p->sides > 1 && j < width; j++)
      if (places[j] >= 0) add_entry(p->shape, dc_panel_row(p, places[j], 1), places[i], values[j]);
  }
}

static void add_complement(const dc_panels *child, const int32_t *places, const dc_panels *p) {
  for (int i = child->own; i < child->size; i++)
    for (int side = 0; side < p->sides; side++)
      for (size_t part = 0; part < (size_t)child->shape.parts; part++) {
        const double *from = dc_panel_row(child, i, side) + part * child->shape.length;
        double *to = dc_panel_row(p, places[i], side) + part * p->shape.length;
        for (int j = i; j < child->size; j++)
          to[places[j]] += from[j];
      }
}

typedef struct {
  dc_block_source source;
  _Atomic bool lacks_memory, is_singular;
} factorisation;

static void drop_complement(dc_panels *p) {
  free(p->rest);
  p->rest = NULL;
}

static void factor_front(const dc_frontal *f, int32_t index, int threads, void *context) {
  factorisation *job = context;
  const dc_merger *front = &f->merging.fronts[index];
  dc_panels *p = &f->panels[index];
  if (job->lacks_memory || job->is_singular) return;
  size_t bytes = rows_size(p, (int)p->shape.length - p->own) * sizeof(double);
  p->rest = aligned_alloc(sizeof(dc_line8), bytes + sizeof(dc_line8));
  if (!p->rest) {
    job->lacks_memory = true;
    return;
  }
  memset(p->rest, 0, bytes);
  memset(p->kept, 0, rows_size(p, p->own) * sizeof(double));
  if (front->block >= 0) add_block(f, front, &job->source, p);
  for (int k = 0; front->block < 0 && k < 2; k++) {
    dc_panels *child = &f->panels[front->children[k]];
    add_complement(child, f->merging.fronts[front->children[k]].in_parent, p);
    drop_complement(child);
  }
  if (!dc_factor_panels(p, threads)) job->is_singular = true;
}

bool dc_frontal_factor(dc_frontal *f, dc_block_source source, dc_error *error) {
  factorisation job = {.source = source};
  if (!make_room(f, source, error)) return false;
  visit_fronts(f, LEAVES_FIRST, factor_front, &job);
  for (int32_t k = 0; k < f->merging.count; k++)
    drop_complement(&f->panels[k]);
  if (job.lacks_memory)
    return dc_fail(error, "out of memory for the factors: use a coarser mesh or a lower degree");
  return !job.is_singular || dc_fail(error, "the matrix is singular");
}

static void pass_up(const dc_frontal *f, int32_t index, int threads, void *context) {
  (void)threads;
  (void)context;
  const dc_merger *front = &f->merging.fronts[index];
  dc_row_shape shape = {f->panels[index].shape.length, 2};
  if (front->block >= 0 && front->own == 0) return;
  double *values = memset(f->values[index], 0, dc_row_size(shape) * sizeof *values);
  for (int k = 0; k < front->own; k++)
    dc_row_set(shape, values, (size_t)k, f->ranked[front->first_rank + k]);
  for (int k = 0; front->block < 0 && k < 2; k++) {
    int32_t own = front->children[k];
    const dc_merger *child = &f->merging.fronts[own];
    dc_row_shape its = {f->panels[own].shape.length, 2};
    if (child->block >= 0 && child->own == 0) continue;
    for (int j = child->own; j < child->size; j++)
      add_entry(shape, values, child->in_parent[j], dc_row_get(its, f->values[own], (size_t)j));
  }
  dc_panels_forward(&f->panels[index], values);
}

static void pass_down(const dc_frontal *f, int32_t index, int threads, void *context) {
  (void)threads;
  (void)context;
  const dc_merger *front = &f->merging.fronts[index];
  dc_row_shape shape = {f->panels[index].shape.length, 2};
  double *values = f->values[index];
  if (front->own == 0) return;
  for (int k = front->own; k < front->size; k++)
    dc_row_set(shape, values, (size_t)k, f->ranked[front->ranks[k]]);
  dc_panels_backward(&f->panels[index], values);
  for (int k = 0; k < front->own; k++)
    f->ranked[front->first_rank + k] = dc_row_get(shape, values, (size_t)k);
}

void dc_frontal_solve(dc_frontal *f, dc_complex *values) {
  for (int32_t k = 0; k < f->blocks.size; k++)
    f->ranked[f->merging.rank_of[k]] = values[k];
  visit_fronts(f, LEAVES_FIRST, pass_up, NULL);
  visit_fronts(f, ROOTS_FIRST, pass_down, NULL);
  for (int32_t k = 0; k < f->blocks.size; k++)
    values[k] = f->ranked[f->merging.rank_of[k]];
}
