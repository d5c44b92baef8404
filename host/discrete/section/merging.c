// The next merger is always the one that leaves the shortest outline. That is the order of minimum
// degree, for unknowns that only two blocks share.
#include "merging.h"

#include <stdlib.h>
#include <string.h>

// Consecutive unknowns of the same two blocks, which may be one.
typedef struct {
  int32_t blocks[2], first, count;
} bond;

// The blocks come first, and then the mergers as they are made.
typedef struct {
  int32_t children[2], whole; // the last leads to the cluster that it is now part of
  int32_t blocks, outline;    // the second counts unknowns
  int32_t shared;             // with the newest cluster, while that is being offered
  int32_t open, count;        // of its bonds: the first lead outwards, and the rest are its own
  int32_t *bonds;
} cluster;

typedef struct {
  int64_t cost;
  int32_t pair[2];
} offer;

typedef struct {
  dc_pool pool;
  int32_t bond_count, cluster_count;
  bond *bonds;
  cluster *clusters;
  int64_t offer_count, room;
  offer *offers; // a heap
} planner;

static void find_bonds(planner *p, dc_pattern blocks) {
  int32_t(*users)[2] = dc_pool_alloc(&p->pool, (size_t)blocks.size, sizeof *users); // from 1
  p->bonds = DC_NEW(&p->pool, bond, blocks.size);
  if (!users || !p->bonds) return;
  for (int64_t k = 0; k < (int64_t)blocks.count * blocks.width; k++) {
    if (blocks.unknowns[k] < 0) continue;
    int32_t *own = users[blocks.unknowns[k]];
    own[1] = (int32_t)(k / blocks.width) + 1;
    if (own[0] == 0) own[0] = own[1];
  }
  for (int32_t k = 0; k < blocks.size; k++) {
    if (k == 0 || memcmp(users[k], users[k - 1], sizeof *users) != 0)
      p->bonds[p->bond_count++] = (bond){{users[k][0] - 1, users[k][1] - 1}, k, 0};
    p->bonds[p->bond_count - 1].count++;
  }
}

static int32_t whole_of(const planner *p, int32_t k) {
  cluster *c = p->clusters;
  while (c[k].whole != k)
    k = c[k].whole = c[c[k].whole].whole;
  return k;
}

// The cluster at the bond's other end, which may be this one.
static int32_t beyond(const planner *p, int32_t own, int32_t index) {
  int32_t first = whole_of(p, p->bonds[index].blocks[0]);
  return first != own ? first : whole_of(p, p->bonds[index].blocks[1]);
}

static void push(planner *p, offer o) {
  if (p->offer_count == p->room) {
    offer *larger = dc_pool_grow(&p->pool, p->offers, (size_t)p->room, sizeof *larger);
    if (!larger) return;
    p->offers = larger;
    p->room++;
  }
  int64_t k = p->offer_count++;
  for (; k > 0 && p->offers[(k - 1) / 2].cost > o.cost; k = (k - 1) / 2)
    p->offers[k] = p->offers[(k - 1) / 2];
  p->offers[k] = o;
}

static offer pop(planner *p) {
  offer best = p->offers[0], last = p->offers[--p->offer_count];
  int64_t k = 0;
  for (int64_t child = 1; child < p->offer_count; k = child, child = 2 * k + 1) {
    child += child + 1 < p->offer_count && p->offers[child + 1].cost < p->offers[child].cost;
    if (p->offers[child].cost >= last.cost) break;
    p->offers[k] = p->offers[child];
  }
  p->offers[k] = last;
  return best;
}

// Moves the bonds that lead outwards to the front.
static void find_outline(const planner *p, int32_t index) {
  cluster *c = &p->clusters[index];
  for (int32_t k = 0; k < c->count; k++) {
    int32_t own = c->bonds[k];
    if (beyond(p, index, own) == index) continue;
    c->bonds[k] = c->bonds[c->open];
    c->bonds[c->open++] = own;
    c->outline += p->bonds[own].count;
  }
}

// Of equal outlines, the smaller cluster comes first, which keeps a long duct's tree shallow.
static void offer_to_neighbours(planner *p, int32_t index) {
  const cluster *c = &p->clusters[index];
  for (int32_t k = 0; k < c->open; k++)
    p->clusters[beyond(p, index, c->bonds[k])].shared += p->bonds[c->bonds[k]].count;
  for (int32_t k = 0; k < c->open; k++) {
    int32_t neighbour = beyond(p, index, c->bonds[k]);
    cluster *other = &p->clusters[neighbour];
    int64_t outline = c->outline + other->outline - 2 * other->shared;
    if (other->shared && neighbour < index)
      push(p, (offer){(outline << 32) + c->blocks + other->blocks, {neighbour, index}});
    other->shared = 0;
  }
}

static void begin_clusters(planner *p, dc_pattern blocks) {
  p->clusters = DC_NEW(&p->pool, cluster, 2 * (size_t)blocks.count);
  int32_t *lists = DC_NEW(&p->pool, int32_t, (size_t)blocks.count * (size_t)blocks.width);
  if (p->pool.refused != 0) return;
  p->cluster_count = blocks.count;
  for (int32_t k = 0; k < blocks.count; k++, lists += blocks.width)
    p->clusters[k] = (cluster){.children = {-1, -1}, .whole = k, .blocks = 1, .bonds = lists};
  for (int32_t k = 0; k < p->bond_count; k++)
    for (int end = p->bonds[k].blocks[0] == p->bonds[k].blocks[1]; end < 2; end++) {
      cluster *c = &p->clusters[p->bonds[k].blocks[end]];
      c->bonds[c->count++] = k;
    }
  for (int32_t k = 0; k < blocks.count; k++) {
    find_outline(p, k);
    offer_to_neighbours(p, k);
  }
}

// A bond between the two is taken from the first alone.
static void merge(planner *p, const int32_t pair[2]) {
  cluster *first = &p->clusters[pair[0]], *second = &p->clusters[pair[1]];
  if (first->whole != pair[0] || second->whole != pair[1]) return;
  int32_t *bonds = DC_NEW(&p->pool, int32_t, first->open + second->open), count = first->open;
  if (!bonds) return;
  memcpy(bonds, first->bonds, (size_t)count * sizeof *bonds);
  for (int32_t k = 0; k < second->open; k++)
    if (beyond(p, pair[1], second->bonds[k]) != pair[0]) bonds[count++] = second->bonds[k];
  int32_t index = first->whole = second->whole = p->cluster_count++;
  p->clusters[index] = (cluster){.children = {pair[0], pair[1]},
                                 .whole = index,
                                 .blocks = first->blocks + second->blocks,
                                 .count = count,
                                 .bonds = bonds};
  find_outline(p, index);
  offer_to_neighbours(p, index);
}

// A cluster of n blocks has 2n - 1 fronts, of which its own is the last.
static void order_fronts(const planner *p, dc_merging *m, int32_t *places, int32_t *cluster_at) {
  int32_t end = m->count;
  for (int32_t k = m->count - 1; k >= 0; k--) {
    const cluster *c = &p->clusters[k];
    if (c->whole == k) {
      places[k] = end - 1;
      end -= 2 * c->blocks - 1;
      m->fronts[places[k]].parent = -1;
    }
    dc_merger *front = &m->fronts[places[k]];
    cluster_at[places[k]] = k;
    front->block = c->blocks == 1 ? k : -1;
    front->descendants = 2 * c->blocks - 2;
    if (c->blocks == 1) continue;
    front->children[1] = places[k] - 1;
    front->children[0] = places[k] - 2 * p->clusters[c->children[1]].blocks;
    for (int child = 0; child < 2; child++) {
      places[c->children[child]] = front->children[child];
      m->fronts[front->children[child]].parent = places[k];
    }
  }
}

static int64_t rank_unknowns(const planner *p, dc_merging *m, const int32_t *cluster_at) {
  int64_t sizes = 0;
  for (int32_t k = 0, rank = 0; k < m->count; k++) {
    const cluster *c = &p->clusters[cluster_at[k]];
    dc_merger *front = &m->fronts[k];
    front->first_rank = rank;
    for (int32_t own = c->open; own < c->count; own++)
      for (int32_t j = 0; j < p->bonds[c->bonds[own]].count; j++)
        m->rank_of[p->bonds[c->bonds[own]].first + j] = rank++;
    front->own = rank - front->first_rank;
    front->size = front->own + c->outline;
    sizes += front->size;
  }
  return sizes;
}

static int compare_ranks(const void *a, const void *b) {
  return *(const int32_t *)a - *(const int32_t *)b;
}

static void list_block(const planner *p, const dc_merging *m, const dc_merger *front) {
  const cluster *c = &p->clusters[front->block];
  int size = 0;
  for (int32_t k = 0; k < c->count; k++)
    for (int32_t j = 0; j < p->bonds[c->bonds[k]].count; j++)
      front->ranks[size++] = m->rank_of[p->bonds[c->bonds[k]].first + j];
  qsort(front->ranks, (size_t)size, sizeof *front->ranks, compare_ranks);
}

static void list_merger(const dc_merging *m, const dc_merger *front) {
  const dc_merger *a = &m->fronts[front->children[0]], *b = &m->fronts[front->children[1]];
  for (int k = 0, i = a->own, j = b->own; k < front->size; k++) {
    int32_t left = i < a->size ? a->ranks[i] : INT32_MAX,
            right = j < b->size ? b->ranks[j] : INT32_MAX;
    front->ranks[k] = left < right ? left : right;
    if (left <= right) a->in_parent[i++] = k;
    if (right <= left) b->in_parent[j++] = k;
  }
}

static bool list_fronts(planner *p, dc_pattern blocks, dc_pool *pool, dc_merging *m,
                        dc_error *error) {
  *m = (dc_merging){p->cluster_count, DC_NEW(pool, dc_merger, p->cluster_count),
                    DC_NEW(pool, int32_t, blocks.size)};
  int32_t *places = DC_NEW(&p->pool, int32_t, 2 * (size_t)m->count);
  if (!dc_pool_ok(pool, error) || !dc_pool_ok(&p->pool, error)) return false;
  order_fronts(p, m, places, places + m->count);
  int32_t *lists = DC_NEW(pool, int32_t, 2 * rank_unknowns(p, m, places + m->count));
  if (!dc_pool_ok(pool, error)) return false;
  for (dc_merger *front = m->fronts; front < m->fronts + m->count; front++) {
    front->ranks = lists;
    front->in_parent = lists + front->size;
    lists += 2 * front->size;
    if (front->block >= 0)
      list_block(p, m, front);
    else
      list_merger(m, front);
  }
  return true;
}

bool dc_plan_merging(dc_pattern blocks, dc_pool *pool, dc_merging *merging, dc_error *error) {
  planner p = {0};
  find_bonds(&p, blocks);
  begin_clusters(&p, blocks);
  while (p.offer_count > 0 && p.pool.refused == 0) {
    offer next = pop(&p);
    merge(&p, next.pair);
  }
  bool ok = dc_pool_ok(&p.pool, error) && list_fronts(&p, blocks, pool, merging, error);
  dc_pool_free(&p.pool);
  return ok;
}

int dc_place_in_front(const dc_merger *front, int32_t rank) {
  const int32_t *found =
      bsearch(&rank, front->ranks, (size_t)front->size, sizeof rank, compare_ranks);
  return (int)(found - front->ranks);
}
