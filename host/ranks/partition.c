#include "partition.h"

void dc_fit_weights(int32_t *weights, int32_t count, int stride) {
  int64_t total = 0, carried = 0;
  for (int64_t k = 0; k < count; k++)
    total += weights[k * stride];
  int64_t divisor = total / (INT32_MAX / 4) + 1;
  for (int64_t k = 0; k < count; k++) {
    carried += weights[k * stride];
    weights[k * stride] = (int32_t)(carried / divisor);
    carried %= divisor;
  }
}

// Each level is balanced by itself, as ranks wait for each other after every sweep. One that has
// too few triangles to share out is counted with the next. Gives the number of constraints.
static int group_levels(const dc_domain *domain, int parts, int constraint[DC_MAX_LEVEL + 1]) {
  enum { FEWEST_ON_A_RANK = 64 };
  int64_t counts[DC_MAX_LEVEL + 1] = {0}, gathered = 0;
  int groups = 0;
  for (int32_t t = 0; t < domain->count; t++)
    counts[dc_level_of(domain, t)]++;
  for (int level = 0; level <= DC_MAX_LEVEL; level++) {
    constraint[level] = groups;
    gathered += counts[level];
    if (gathered < (int64_t)FEWEST_ON_A_RANK * parts) continue;
    gathered = 0;
    groups++;
  }
  for (int level = 0; groups && level <= DC_MAX_LEVEL; level++)
    if (constraint[level] == groups) constraint[level]--;
  return groups ? groups : 1;
}

bool dc_partition(const dc_ranks_module *module, const dc_domain *domain, int parts, int32_t *part,
                  dc_error *error) {
  if (domain->count < 8 * parts) { // too few for METIS, which then prints complaints
    for (int32_t t = 0; t < domain->count; t++)
      part[t] = (int32_t)((int64_t)t * parts / domain->count);
    return true;
  }
  dc_pool pool = {0};
  int constraint[DC_MAX_LEVEL + 1], constraints = group_levels(domain, parts, constraint);
  dc_graph graph = {domain->count, constraints, DC_NEW(&pool, int32_t, domain->count + 1),
                    DC_NEW(&pool, int32_t, 3 * domain->count),
                    DC_NEW(&pool, int32_t, (int64_t)constraints * domain->count)};
  bool ok = dc_pool_ok(&pool, error);
  int64_t work = 0;
  for (int32_t t = 0, edges = 0; ok && t < domain->count; t++) {
    const dc_triangle *triangle = &domain->triangles[t];
    for (int k = 0; k < 3; k++) {
      bool is_new =
          triangle->across[k] >= 0; // two sides can meet one triangle, across a periodic wall
      for (int32_t e = graph.first[t]; is_new && e < edges; e++)
        is_new = graph.adjacent[e] != triangle->across[k] / 3;
      if (is_new) graph.adjacent[edges++] = triangle->across[k] / 3;
    }
    graph.first[t + 1] = edges;
    work += dc_step_cost(dc_triangle_cost(domain, t), dc_level_of(domain, t));
  }
  for (int32_t t = 0; ok && t < domain->count; t++) { // METIS cannot place what outweighs a part
    int level = dc_level_of(domain, t);
    int64_t cost = dc_step_cost(dc_triangle_cost(domain, t), level),
            most = work / parts / 8 + DC_PLAIN_COST;
    graph.weight[(int64_t)t * constraints + constraint[level]] =
        (int32_t)(cost < most ? cost : most);
  }
  for (int k = 0; ok && k < constraints; k++)
    dc_fit_weights(graph.weight + k, domain->count, constraints);
  ok = ok && (module->partition(graph, parts, part) ||
              dc_fail(error, "METIS could not partition the mesh: it may be out of memory"));
  dc_pool_free(&pool);
  return ok;
}
