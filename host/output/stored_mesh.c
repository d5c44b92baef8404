// The columns are written down once, and walked three ways: to count, to pack and to unpack.
#include "stored_mesh.h"

#include "mesh/elements.h"
#include "prisms/layers.h"

#include <math.h>
#include <string.h>

static const struct {
  const char *name;
  int columns;
} tables[DC_MESH_TABLES] = {{"mesh", 16},        {"mesh_triangles", 22}, {"mesh_paces", 3},
                            {"mesh_bends", 1},   {"mesh_shifts", 2},     {"mesh_media", 17},
                            {"mesh_poles", 5},   {"mesh_walls", 27},     {"mesh_groups", 4},
                            {"mesh_members", 1}, {"mesh_texts", 1},      {"mesh_layers", 1}};

dc_table dc_mesh_table_of(const dc_stored_mesh *stored, dc_mesh_table table) {
  bool text = table == DC_MESH_TEXTS;
  return (dc_table){tables[table].name, text ? DC_BYTE : DC_FLOAT64, stored->rows[table],
                    text ? (int64_t)sizeof(double) : tables[table].columns};
}

int64_t dc_mesh_table_start(const dc_stored_mesh *stored, dc_mesh_table table) {
  int64_t start = 0;
  for (int k = 0; k < (int)table; k++)
    start += stored->rows[k] * tables[k].columns;
  return start;
}

typedef struct {
  enum { COUNT, PACK, UNPACK } way;
  const dc_stored_mesh *stored;
  dc_pool *pool;
  int64_t used[DC_MESH_TABLES]; // words
  dc_mesh_table table;
  bool failed;
} walker;

// The next words of the table; null while counting, and past its end.
static double *take(walker *w, int64_t words) {
  int64_t first = w->used[w->table];
  w->used[w->table] += words;
  if (w->way == COUNT) return NULL;
  w->failed |= first + words > w->stored->rows[w->table] * tables[w->table].columns;
  return w->failed ? NULL : w->stored->words + dc_mesh_table_start(w->stored, w->table) + first;
}

static void reals(walker *w, double *values, int count) {
  double *words = take(w, count);
  if (!words) return;
  memcpy(w->way == PACK ? words : values, w->way == PACK ? values : words,
         (size_t)count * sizeof *words);
}

// Gives the integer, which is refused unless it lies in the range.
static int64_t integer(walker *w, int64_t value, double least, double most) {
  double word = (double)value;
  reals(w, &word, 1);
  if (w->way != UNPACK) return value;
  w->failed |= !(word >= least && word <= most);
  return w->failed ? (int64_t)least : (int64_t)word;
}

static int32_t index_up_to(walker *w, int32_t value, double most) {
  return (int32_t)integer(w, value, 0, most);
}

static bool flag(walker *w, bool value) {
  return integer(w, value, 0, 1);
}

// A text fills whole words, with at least one zero at its end.
static const char *text(walker *w, const char *given) {
  w->table = DC_MESH_TEXTS;
  if (w->way != UNPACK) {
    double *words = take(w, (int64_t)(strlen(given) / sizeof *words + 1));
    if (words) memcpy(words, given, strlen(given) + 1);
    return given;
  }
  const char *start = (const char *)take(w, 0);
  for (const double *word; (word = take(w, 1));)
    if (memchr(word, 0, sizeof *word)) return dc_pool_print(w->pool, "%s", start);
  return "";
}

// The array itself, or when unpacking a new one. Each item takes at least a word of the tables.
static void *array(walker *w, const void *items, int64_t count, size_t size) {
  union {
    const void *given;
    void *taken; // packing only puts back the values that it has read
  } result = {items};
  if (w->way != UNPACK) return result.taken;
  w->failed |= count > dc_mesh_table_start(w->stored, DC_MESH_TABLES);
  result.taken = w->failed ? NULL : dc_pool_alloc(w->pool, (size_t)count, size);
  w->failed |= !result.taken;
  return result.taken;
}

// What a mesh has only as the greatest of its triangles' indices.
typedef struct {
  int32_t bends, media, walls;
  bool levelled;
} extents;

static extents extents_of(const dc_domain *domain) {
  extents e = {.levelled = domain->paces != NULL};
  for (const dc_triangle *t = domain->triangles; t < domain->triangles + domain->count; t++) {
    e.bends = (int32_t)fmax(e.bends, t->bend + 1);
    e.media = (int32_t)fmax(e.media, t->medium);
    for (int k = 0; k < 3; k++)
      e.walls = (int32_t)fmax(e.walls, fmax(t->sheet[k], DC_FIRST_IMPEDANCE - t->across[k] + 1));
  }
  for (int end = 0; domain->layers && end < 2; end++)
    e.walls = (int32_t)fmax(e.walls, DC_FIRST_IMPEDANCE - domain->layers->ends[end] + 1);
  return e;
}

static void walk_facts(walker *w, dc_mesh *mesh, extents *e, int *warning_count) {
  dc_domain *domain = &mesh->domain;
  w->table = DC_MESH_FACTS;
  domain->count = (int32_t)integer(w, domain->count, 1, DC_MAX_TRIANGLES);
  domain->inner_count = (int32_t)integer(w, domain->inner_count, 1, domain->count);
  e->bends = index_up_to(w, e->bends, INT32_MAX);
  e->media = index_up_to(w, e->media, UINT16_MAX);
  e->walls = index_up_to(w, e->walls, UINT16_MAX);
  e->levelled = flag(w, e->levelled);
  mesh->group_count = index_up_to(w, mesh->group_count, INT32_MAX);
  *warning_count = index_up_to(w, *warning_count, DC_MAX_WARNINGS);
  mesh->period_count = index_up_to(w, mesh->period_count, 2);
  for (int k = 0; k < 2; k++)
    reals(w, mesh->periods[k], 2);
  domain->is_complex = flag(w, domain->is_complex);
  reals(w, domain->bloch, 2);
}

static void walk_triangles(walker *w, dc_mesh *mesh, extents e) {
  dc_domain *domain = &mesh->domain;
  domain->triangles = array(w, domain->triangles, domain->count, sizeof(dc_triangle));
  mesh->tags = array(w, mesh->tags, domain->inner_count, sizeof(int64_t));
  w->table = DC_MESH_TRIANGLES;
  for (int32_t k = 0; !w->failed && k < domain->count; k++) {
    dc_triangle *t = &domain->triangles[k];
    for (int corner = 0; corner < 3; corner++)
      reals(w, t->corner[corner], 2);
    for (int side = 0; side < 3; side++)
      t->across[side] = (int32_t)integer(w, t->across[side], DC_FIRST_IMPEDANCE + 1 - e.walls,
                                         3.0 * domain->count - 1);
    t->bend = (int32_t)integer(w, t->bend, -1, e.bends - 1);
    reals(w, &t->scalar_weight, 1);
    reals(w, &t->vector_weight, 1);
    t->medium = (uint16_t)index_up_to(w, t->medium, e.media);
    t->zone = (uint8_t)index_up_to(w, t->zone, DC_ZONES - 1);
    reals(w, t->sigma, 2);
    t->damped = flag(w, t->damped);
    t->stands_for = (uint16_t)index_up_to(w, t->stands_for, e.media);
    for (int side = 0; side < 3; side++)
      t->sheet[side] = (uint16_t)index_up_to(w, t->sheet[side], e.walls);
    int64_t tag = integer(w, k < domain->inner_count ? mesh->tags[k] : 0, -9e18, 9e18);
    if (k < domain->inner_count) mesh->tags[k] = tag;
  }
}

static void walk_paces(walker *w, dc_domain *domain) {
  domain->paces = array(w, domain->paces, domain->count, sizeof(dc_pace));
  w->table = DC_MESH_PACES;
  for (int32_t k = 0; !w->failed && k < domain->count; k++) {
    dc_pace *pace = &domain->paces[k];
    pace->level = (int)integer(w, pace->level, 1, DC_MAX_LEVEL);
    reals(w, &pace->first, 1);
    reals(w, &pace->ratio, 1);
  }
}

static void walk_bends(walker *w, dc_domain *domain, int32_t count) {
  domain->bends = array(w, domain->bends, count, sizeof(dc_bend));
  for (int32_t k = 0; !w->failed && k < count; k++) {
    dc_bend *bend = &domain->bends[k];
    w->table = DC_MESH_BENDS;
    bend->order = (int)integer(w, bend->order, 1, DC_MAX_ORDER);
    w->table = DC_MESH_SHIFTS;
    for (int node = 0; node < dc_lattice_size(bend->order); node++)
      reals(w, bend->shift[node], 2);
  }
}

// All but its poles go into the table of its owner.
static void walk_dispersion(walker *w, dc_dispersion *d) {
  dc_mesh_table owner = w->table;
  reals(w, &d->conductivity, 1);
  reals(w, &d->trim.lines_below, 1);
  reals(w, &d->trim.strength, 1);
  reals(w, &d->trim.frequency, 1);
  reals(w, &d->trim.constant, 1);
  reals(w, &d->trim.least_constant, 1);
  d->pole_count = index_up_to(w, d->pole_count, DC_MAX_POLES);
  d->poles = array(w, d->poles, d->pole_count, sizeof(dc_pole));
  w->table = DC_MESH_POLES;
  for (int k = 0; !w->failed && k < d->pole_count; k++) {
    dc_pole *pole = &d->poles[k];
    pole->kind = (dc_pole_kind)index_up_to(w, (int32_t)pole->kind, DC_DEBYE);
    reals(w, &pole->strength, 1);
    reals(w, &pole->frequency, 1);
    reals(w, &pole->damping, 1);
    reals(w, &pole->time, 1);
  }
  w->table = owner;
}

static void walk_media(walker *w, dc_domain *domain, int32_t count) {
  dc_medium *media = array(w, domain->media, count, sizeof *media);
  domain->media = media;
  w->table = DC_MESH_MEDIA;
  for (int32_t k = 0; !w->failed && k < count; k++) {
    reals(w, &media[k].shape.xx, 1);
    reals(w, &media[k].shape.xy, 1);
    reals(w, &media[k].shape.yy, 1);
    for (int field = 0; field < 2; field++)
      walk_dispersion(w, &media[k].dispersion[field]);
  }
}

static void walk_walls(walker *w, dc_domain *domain, int32_t count) {
  dc_wall *walls = array(w, domain->walls, count, sizeof *walls);
  domain->walls = walls;
  w->table = DC_MESH_WALLS;
  for (int32_t k = 0; !w->failed && k < count; k++) {
    reals(w, &walls[k].impedance, 1);
    walls[k].relative = flag(w, walls[k].relative);
    walls[k].channel_count = index_up_to(w, walls[k].channel_count, DC_CHANNELS);
    for (int channel = 0; channel < DC_CHANNELS; channel++) {
      reals(w, &walls[k].channels[channel].base, 1);
      walk_dispersion(w, &walls[k].channels[channel].dispersion);
    }
  }
}

static void walk_filling(walker *w, dc_filling *f) {
  reals(w, f->weights, 2);
  reals(w, &f->shape.xx, 1);
  reals(w, &f->shape.xy, 1);
  reals(w, &f->shape.yy, 1);
  reals(w, &f->axial, 1);
  reals(w, &f->thickness, 1);
  f->material = index_up_to(w, f->material, DC_MAX_KEYS);
  f->group = index_up_to(w, f->group, INT32_MAX);
  f->is_block = flag(w, f->is_block);
  f->varies = flag(w, f->varies);
  for (int field = 0; field < 2; field++)
    walk_dispersion(w, &f->dispersion[field]);
}

static uint16_t *walk_indices(walker *w, uint16_t *items, int64_t count, int most) {
  items = array(w, items, count, sizeof *items);
  for (int64_t k = 0; !w->failed && k < count; k++)
    items[k] = (uint16_t)index_up_to(w, items[k], most);
  return items;
}

static void walk_layers(walker *w, dc_domain *domain, int32_t walls) {
  dc_layers *l = array(w, domain->layers, 1, sizeof *l);
  if (!(domain->layers = l)) return;
  w->table = DC_MESH_LAYERS;
  l->acoustic = flag(w, l->acoustic);
  l->count = (int)integer(w, l->count, 1, DC_MOST_LAYERS);
  l->degree = (int)integer(w, l->degree, 1, DC_MAX_PRISM_DEGREE);
  l->inner[0] = index_up_to(w, l->inner[0], l->count - 1);
  l->inner[1] = (int)integer(w, l->inner[1], l->inner[0] + 1, l->count);
  reals(w, l->sigmas, 2);
  for (int end = 0; end < 2; end++)
    l->ends[end] = (int32_t)integer(w, l->ends[end], DC_FIRST_IMPEDANCE + 1 - walls, DC_FREE_WALL);
  l->filling_count = (int)integer(w, l->filling_count, 1, UINT16_MAX);
  l->stack_count = (int)integer(w, l->stack_count, 1, UINT16_MAX);
  l->heights = array(w, l->heights, l->count + 1, sizeof(double));
  if (!w->failed) reals(w, l->heights, l->count + 1);
  l->fillings = array(w, l->fillings, l->filling_count, sizeof(dc_filling));
  for (int k = 0; !w->failed && k < l->filling_count; k++)
    walk_filling(w, &l->fillings[k]);
  l->stacks = walk_indices(w, l->stacks, (int64_t)l->stack_count * l->count, l->filling_count - 1);
  l->sheets =
      walk_indices(w, l->sheets, (int64_t)l->stack_count * (l->count + 1), l->filling_count);
  for (int32_t k = 0; !w->failed && k < domain->count; k++)
    domain->triangles[k].stack =
        (uint16_t)index_up_to(w, domain->triangles[k].stack, l->stack_count - 1);
  // A table that ends here has a plain PML.
  if (w->way == UNPACK && w->used[DC_MESH_LAYERS] == w->stored->rows[DC_MESH_LAYERS]) return;
  reals(w, &l->shift, 1);
  reals(w, l->losses, 2);
  for (int k = 0; !w->failed && k < l->filling_count; k++)
    l->fillings[k].in_pml = flag(w, l->fillings[k].in_pml);
}

static void walk_groups(walker *w, dc_mesh *mesh) {
  mesh->groups = array(w, mesh->groups, mesh->group_count, sizeof(dc_group));
  for (int k = 0; !w->failed && k < mesh->group_count; k++) {
    dc_group *group = &mesh->groups[k];
    group->name = text(w, group->name);
    w->table = DC_MESH_GROUPS;
    group->dimension = index_up_to(w, group->dimension, 3);
    group->number = (int)integer(w, group->number, INT32_MIN, INT32_MAX);
    group->count = index_up_to(w, group->count, INT32_MAX);
    group->strays = index_up_to(w, group->strays, INT32_MAX);
    group->members = array(w, group->members, group->count, sizeof(int32_t));
    w->table = DC_MESH_MEMBERS;
    for (int32_t m = 0; !w->failed && m < group->count; m++)
      group->members[m] = index_up_to(w, group->members[m],
                                      (group->dimension == 2 ? 1.0 : 3.0) * mesh->domain.count - 1);
  }
}

static void walk(walker *w, dc_mesh *mesh, dc_warnings *warnings) {
  extents e = w->way == UNPACK ? (extents){0} : extents_of(&mesh->domain);
  walk_facts(w, mesh, &e, &warnings->count);
  walk_triangles(w, mesh, e);
  if (e.levelled) walk_paces(w, &mesh->domain);
  if (e.bends) walk_bends(w, &mesh->domain, e.bends);
  if (e.media) walk_media(w, &mesh->domain, e.media);
  if (e.walls) walk_walls(w, &mesh->domain, e.walls);
  if (w->way == UNPACK ? w->stored->rows[DC_MESH_LAYERS] > 0 : mesh->domain.layers != NULL)
    walk_layers(w, &mesh->domain, e.walls);
  walk_groups(w, mesh);
  for (int k = 0; k < warnings->count; k++) {
    const char *warning = text(w, warnings->texts[k]);
    if (w->way == UNPACK && warning) snprintf(warnings->texts[k], DC_WARNING_BYTES, "%s", warning);
  }
}

dc_stored_mesh dc_pack_mesh(const dc_mesh *mesh, const dc_warnings *warnings, dc_pool *pool) {
  dc_mesh own_mesh = *mesh;
  dc_warnings own_warnings = *warnings;
  dc_stored_mesh stored = {0};
  walker counter = {.way = COUNT};
  walk(&counter, &own_mesh, &own_warnings);
  for (int k = 0; k < DC_MESH_TABLES; k++)
    stored.rows[k] = counter.used[k] / tables[k].columns;
  stored.words = DC_NEW(pool, double, dc_mesh_table_start(&stored, DC_MESH_TABLES));
  if (stored.words) walk(&(walker){.way = PACK, .stored = &stored}, &own_mesh, &own_warnings);
  return stored;
}

bool dc_unpack_mesh(const dc_stored_mesh *stored, dc_pool *pool, dc_mesh *mesh,
                    dc_warnings *warnings) {
  walker w = {.way = UNPACK, .stored = stored, .pool = pool};
  *mesh = (dc_mesh){0};
  walk(&w, mesh, warnings);
  return !w.failed && pool->refused == 0 && dc_domain_is_valid(&mesh->domain);
}
