#include "export.h"

#include "domain.h"
#include "mesh/elements.h"

#include <gmshc.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  size_t tag;
  int64_t index;
} tagged_node;

// The elements of one type on one entity.
typedef struct {
  int dimension, entity, order, width, corners;
  bool incomplete;
  double *local; // [width][2]: the nodes on the reference element
  size_t count, *tags, *nodes;
} part;

typedef struct {
  const char *path;
  bool only_grouped, takes_incomplete;
  dc_pool *pool;
  dc_error *error;
  size_t node_count, part_count, group_count;
  double *coordinates;
  tagged_node *by_tag;
  part *parts;
  int *groups; // [group][dimension, number]
} model;

static int compare_tags(const void *a, const void *b) {
  size_t p = ((const tagged_node *)a)->tag, q = ((const tagged_node *)b)->tag;
  return (p > q) - (p < q);
}

static bool gmsh_ok(const model *m, int failed) {
  return !failed ||
         dc_refuse(m->error,
                   "%s: Gmsh cannot list the mesh, so the file is damaged: write it again",
                   m->path);
}

static bool read_nodes(model *m) {
  size_t *tags, values, parameter_count;
  double *parameters;
  int failed;
  gmshModelMeshGetNodes(&tags, &m->node_count, &m->coordinates, &values, &parameters,
                        &parameter_count, -1, -1, 0, 0, &failed);
  if (!gmsh_ok(m, failed)) return false;
  m->by_tag = DC_NEW(m->pool, tagged_node, m->node_count);
  if (!dc_pool_ok(m->pool, m->error)) return false;
  for (size_t k = 0; k < m->node_count; k++)
    m->by_tag[k] = (tagged_node){tags[k], (int64_t)k};
  qsort(m->by_tag, m->node_count, sizeof *m->by_tag, compare_tags);
  for (size_t k = 1; k < m->node_count; k++)
    if (m->by_tag[k].tag == m->by_tag[k - 1].tag)
      return dc_refuse(m->error, "%s: two nodes have the tag %zu: write the mesh again", m->path,
                       m->by_tag[k].tag);
  return true;
}

// Replaces the tags of a part's nodes with their indices.
static bool index_nodes(const model *m, part *p) {
  for (size_t k = 0; k < p->count * (size_t)p->width; k++) {
    tagged_node key = {.tag = p->nodes[k]};
    bool in_place = key.tag - 1 < m->node_count && m->by_tag[key.tag - 1].tag == key.tag;
    const tagged_node *node =
        in_place ? &m->by_tag[key.tag - 1]
                 : bsearch(&key, m->by_tag, m->node_count, sizeof key, compare_tags);
    if (!node)
      return dc_refuse(
          m->error, "%s: element %zu has the node %zu, which does not exist: write the mesh again",
          m->path, p->tags[k / (size_t)p->width], key.tag);
    p->nodes[k] = (size_t)node->index;
  }
  return true;
}

static bool add_part(model *m, int type, part p) {
  char *name;
  size_t local_count;
  int failed;
  gmshModelMeshGetElementProperties(type, &name, &p.dimension, &p.order, &p.width, &p.local,
                                    &local_count, &p.corners, &failed);
  if (!gmsh_ok(m, failed)) return false;
  if (p.dimension == 0 || p.count == 0) return true;
  if (p.dimension == 3)
    return dc_refuse(m->error,
                     "%s: element %zu is a volume element (%s), and the solver is two-dimensional: "
                     "mesh a plane surface",
                     m->path, p.tags[0], name);
  p.incomplete =
      p.width != (p.corners == 3 ? dc_lattice_size(p.order) : (p.order + 1) * (p.order + 1));
  if (p.dimension == 2
          ? !m->takes_incomplete && (p.order < 1 || p.order > DC_MAX_ORDER || p.incomplete)
          : p.width < 2)
    return dc_refuse(m->error,
                     "%s: element %zu is a %s: use complete elements of order 1 to %d "
                     "(Mesh.SecondOrderIncomplete = 0)",
                     m->path, p.tags[0], name, DC_MAX_ORDER);
  if (!index_nodes(m, &p)) return false;
  if (!DC_GROW(m->pool, m->parts, m->part_count)) return dc_pool_ok(m->pool, m->error);
  m->parts[m->part_count++] = p;
  return true;
}

static bool read_model(model *m) {
  int *entities, failed;
  size_t entity_values;
  gmshModelGetPhysicalGroups(&m->groups, &m->group_count, -1, &failed);
  m->group_count /= 2;
  if (!gmsh_ok(m, failed) || !read_nodes(m)) return false;
  gmshModelGetEntities(&entities, &entity_values, -1, &failed);
  for (size_t e = 0; !failed && e < entity_values; e += 2) {
    int *types, *groups;
    size_t group_count = 1;
    if (m->only_grouped)
      gmshModelGetPhysicalGroupsForEntity(entities[e], entities[e + 1], &groups, &group_count,
                                          &failed);
    if (group_count == 0) continue;
    size_t type_count, **tags, *counts, lists, **nodes, *node_counts;
    gmshModelMeshGetElements(&types, &type_count, &tags, &counts, &lists, &nodes, &node_counts,
                             &lists, entities[e], entities[e + 1], &failed);
    for (size_t k = 0; !failed && k < type_count; k++)
      if (!add_part(m, types[k],
                    (part){.entity = entities[e + 1],
                           .count = counts[k],
                           .tags = tags[k],
                           .nodes = nodes[k]}))
        return false;
  }
  return gmsh_ok(m, failed);
}

static double twice_area(const model *m, size_t a, size_t b, size_t c) {
  const double *p = m->coordinates + 3 * a, *q = m->coordinates + 3 * b,
               *r = m->coordinates + 3 * c;
  return (q[0] - p[0]) * (r[1] - p[1]) - (q[1] - p[1]) * (r[0] - p[0]);
}

bool dc_survey_mesh(const char *path, dc_pool *pool, dc_mesh_survey *survey, dc_error *error) {
  model m = {.path = path, .takes_incomplete = true, .pool = pool, .error = error};
  if (!read_model(&m)) return false;
  *survey = (dc_mesh_survey){0};
  for (const part *p = m.parts; p && p < m.parts + m.part_count; p++)
    for (size_t e = 0; p->dimension == 2 && e < p->count; e++) {
      const size_t *v = p->nodes + e * (size_t)p->width;
      survey->order = p->order > survey->order ? p->order : survey->order;
      survey->incomplete |= p->incomplete;
      for (int k = 0; k < p->corners; k++) {
        const double *from = m.coordinates + 3 * v[k],
                     *to = m.coordinates + 3 * v[(k + 1) % p->corners];
        survey->longest = fmax(survey->longest, hypot(to[0] - from[0], to[1] - from[1]));
        if (k >= 2) survey->area += fabs(twice_area(&m, v[0], v[k - 1], v[k])) / 2;
      }
    }
  return true;
}

// Whether the diagonal from corner 1 to 3 is the better: inside the quadrilateral, and shorter.
static bool cuts_across(const model *m, const size_t *v) {
  if (twice_area(m, v[0], v[1], v[2]) * twice_area(m, v[0], v[2], v[3]) <= 0) return true;
  if (twice_area(m, v[1], v[2], v[3]) * twice_area(m, v[1], v[3], v[0]) <= 0) return false;
  double length[2];
  for (int k = 0; k < 2; k++)
    length[k] = hypot(m->coordinates[3 * v[k]] - m->coordinates[3 * v[k + 2]],
                      m->coordinates[3 * v[k] + 1] - m->coordinates[3 * v[k + 2] + 1]);
  return length[1] < length[0];
}

// A quadrilateral's nodes form a square lattice, of which each half is a triangle's.
static void write_surface_element(const model *m, const part *p, size_t e, FILE *out) {
  const size_t *nodes = p->nodes + e * (size_t)p->width;
  int order = p->order;
  bool quadrilateral = p->corners == 4, mirrored = quadrilateral && !cuts_across(m, nodes);
  int64_t halves[2][1 + DC_MAX_LATTICE] = {{(int64_t)p->tags[e]}, {(int64_t)p->tags[e]}};
  for (size_t k = 0; k < (size_t)p->width; k++) {
    double r = p->local[2 * k], s = p->local[2 * k + 1];
    int i = (int)lround(order * (quadrilateral ? (1 + (mirrored ? -r : r)) / 2 : r)),
        j = (int)lround(order * (quadrilateral ? (1 + s) / 2 : s));
    if (i + j <= order) halves[0][1 + dc_lattice_node(order, i, j)] = (int64_t)nodes[k];
    if (i + j >= order)
      halves[1][1 + dc_lattice_node(order, order - i, order - j)] = (int64_t)nodes[k];
  }
  for (int half = 0; half <= quadrilateral; half++)
    fwrite(halves[half], sizeof(int64_t), 1 + (size_t)dc_lattice_size(order), out);
}

static bool write_part(const model *m, const part *p, FILE *out) {
  int *numbers, failed;
  size_t count;
  gmshModelGetPhysicalGroupsForEntity(p->dimension, p->entity, &numbers, &count, &failed);
  int64_t *groups = DC_NEW(m->pool, int64_t, m->group_count);
  if (!gmsh_ok(m, failed) || !dc_pool_ok(m->pool, m->error)) return false;
  dc_elements_block block = {p->dimension, p->order, (int64_t)p->count * (p->corners == 4 ? 2 : 1),
                             0};
  for (size_t g = 0; g < m->group_count; g++) {
    bool member = false;
    for (size_t k = 0; k < count; k++) // a negative number is the group, reversed
      member |= m->groups[2 * g] == p->dimension && abs(numbers[k]) == m->groups[2 * g + 1];
    if (member) groups[block.group_count++] = (int64_t)g;
  }
  fwrite(&block, sizeof block, 1, out);
  fwrite(groups, sizeof *groups, (size_t)block.group_count, out);
  for (size_t e = 0; e < p->count; e++) {
    const size_t *nodes = p->nodes + e * (size_t)p->width;
    if (p->dimension == 2)
      write_surface_element(m, p, e, out);
    else
      fwrite((int64_t[]){(int64_t)p->tags[e], (int64_t)nodes[0], (int64_t)nodes[1]},
             sizeof(int64_t), 3, out);
  }
  return true;
}

static bool follows_a_master(const part *p) {
  int master = p->entity, failed;
  size_t *nodes, *masters, count;
  double *transform;
  gmshModelMeshGetPeriodicNodes(p->dimension, p->entity, &master, &nodes, &count, &masters, &count,
                                &transform, &count, 0, &failed);
  return !failed && master != p->entity;
}

bool dc_export_elements(dc_mesh_job *job, FILE *out) {
  model m = {.path = job->path,
             .only_grouped = job->only_grouped,
             .pool = &job->pool,
             .error = &job->error};
  if (!read_model(&m)) return false;
  dc_elements_header header = job->header;
  header.node_count = (int64_t)m.node_count;
  header.group_count = (int64_t)m.group_count;
  header.block_count = (int64_t)m.part_count;
  header.untagged &= m.group_count == 0;
  for (size_t k = 0; k < 3 * m.node_count; k++)
    m.coordinates[k] *= job->scale;
  for (size_t k = 0; k < m.part_count; k++) {
    if (m.parts[k].corners == 4) header.quadrilaterals += (int64_t)m.parts[k].count;
    header.periodic |= follows_a_master(&m.parts[k]);
  }
  fwrite(&header, sizeof header, 1, out);
  fwrite(m.coordinates, 3 * sizeof(double), m.node_count, out);
  for (size_t g = 0; g < m.group_count; g++) {
    dc_elements_group group = {m.groups[2 * g], m.groups[2 * g + 1], ""};
    char *name;
    int failed;
    gmshModelGetPhysicalName(group.dimension, group.number, &name, &failed);
    if (!failed) snprintf(group.name, sizeof group.name, "%s", name);
    fwrite(&group, sizeof group, 1, out);
  }
  bool ok = true;
  for (size_t k = 0; ok && k < m.part_count; k++)
    ok = write_part(&m, &m.parts[k], out);
  return ok;
}
