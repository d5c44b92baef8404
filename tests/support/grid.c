#include "harness.h"
#include "mesh/elements.h"

typedef struct {
  grid g;
  int order;
  double *nodes;
  int32_t *triangles, *halves[2];
  size_t node_count, count, half_count[2];
} builder;

static int32_t vertex(const grid *g, int i, int j) {
  return i + (g->nx + 1) * j;
}

// A smooth shift of the eastern half that vanishes on its outline.
static void bend(const grid *g, double point[2]) {
  double size = point[0] > g->width / 2
                    ? 0.04 * sin(2 * M_PI * point[0] / g->width) * sin(M_PI * point[1] / g->height)
                    : 0;
  point[0] += size * g->width / 2;
  point[1] -= size * g->height;
}

static void add_triangle(builder *b, const int32_t corners[3], bool east) {
  int order = b->order, flip = random_number(&b->g.seed) > 0;
  const int32_t v[3] = {corners[0], corners[1 + flip], corners[2 - flip]};
  int32_t *lattice = b->triangles + b->count * (size_t)dc_lattice_size(order);
  for (int j = 0; j <= order; j++)
    for (int i = 0; i + j <= order; i++) {
      bool corner = i == order || j == order || i + j == 0;
      *lattice++ = corner ? v[i ? 1 : j ? 2 : 0] : (int32_t)b->node_count;
      for (int d = 0; !corner && d < 2; d++)
        b->nodes[2 * b->node_count + (size_t)d] =
            ((order - i - j) * b->nodes[2 * v[0] + d] + i * b->nodes[2 * v[1] + d] +
             j * b->nodes[2 * v[2] + d]) /
            order;
      b->node_count += !corner;
    }
  b->halves[east][b->half_count[east]++] = (int32_t)b->count++;
}

static dualcell_group curve(const grid *g, const char *name, int i, int j, bool vertical) {
  int count = vertical ? g->ny : g->nx;
  int32_t *ends = DC_NEW(&test_pool, int32_t, 2 * count);
  for (int k = 0; k < 2 * count; k++)
    ends[k] = vertical ? vertex(g, i, (k + 1) / 2) : vertex(g, (k + 1) / 2, j);
  return (dualcell_group){name, 1, (size_t)count, ends};
}

dualcell_mesh make_grid(grid g) {
  int order = g.order ? g.order : 1, triangles = 2 * g.nx * g.ny,
      most = triangles * (3 + dc_lattice_size(order));
  builder b = {
      .g = g,
      .order = order,
      .nodes = NUMBERS(2 * most),
      .triangles = DC_NEW(&test_pool, int32_t, most),
      .halves = {DC_NEW(&test_pool, int32_t, triangles), DC_NEW(&test_pool, int32_t, triangles)}};
  for (int j = 0; j <= g.ny; j++)
    for (int i = 0; i <= g.nx; i++, b.node_count++) {
      b.nodes[2 * b.node_count] =
          (i + (i % (g.nx / 2) ? g.jitter * random_number(&b.g.seed) : 0)) * g.width / g.nx;
      b.nodes[2 * b.node_count + 1] =
          (j + (j % g.ny ? g.jitter * random_number(&b.g.seed) : 0)) * g.height / g.ny;
      b.nodes[2 * b.node_count + 1] *= pow(b.nodes[2 * b.node_count + 1] / g.height, g.grading);
    }
  for (int k = 0; k < g.nx * g.ny; k++) {
    int i = k % g.nx, j = k / g.nx, turn = random_number(&b.g.seed) > 0;
    const int32_t v[5] = {vertex(&g, i, j), vertex(&g, i + 1, j), vertex(&g, i + 1, j + 1),
                          vertex(&g, i, j + 1), vertex(&g, i, j)};
    add_triangle(&b, v + turn, 2 * i >= g.nx);
    add_triangle(&b, (int32_t[]){v[turn + 2], v[turn + 3], v[turn]}, 2 * i >= g.nx);
  }
  for (size_t k = 0; order > 1 && k < b.node_count; k++)
    bend(&g, b.nodes + 2 * k);
  const dualcell_group groups[] = {{"west", 2, b.half_count[0], b.halves[0]},
                                   {"east", 2, b.half_count[1], b.halves[1]},
                                   curve(&g, "left", 0, 0, true),
                                   curve(&g, "right", g.nx, 0, true),
                                   curve(&g, "middle", g.nx / 2, 0, true),
                                   curve(&g, "bottom", 0, 0, false),
                                   curve(&g, "top", 0, g.ny, false)};
  return (dualcell_mesh){
      b.node_count,
      b.nodes,
      b.count,
      b.triangles,
      order,
      sizeof groups / sizeof *groups,
      memcpy(dc_pool_alloc(&test_pool, 1, sizeof groups), groups, sizeof groups)};
}

dualcell_mesh graded_mesh(int nx, int ny, uint64_t seed) {
  return make_grid((grid){.nx = nx,
                          .ny = ny,
                          .order = 2,
                          .width = 1,
                          .height = 1,
                          .jitter = 0.1,
                          .grading = log(12) / log(ny),
                          .seed = seed});
}

dualcell_mesh make_pinched_grid(uint64_t seed) {
  enum { CELLS = 100, PINCHES = 5 };
  grid g = {.nx = CELLS, .ny = CELLS, .width = 1, .height = 1, .jitter = 0.05, .seed = seed};
  dualcell_mesh mesh = make_grid(g);
  size_t bytes = 2 * mesh.node_count * sizeof(double);
  double *nodes = memcpy(dc_pool_alloc(&test_pool, 1, bytes), mesh.nodes, bytes);
  for (int k = 0; k < PINCHES; k++) { // a node moves most of the way to its neighbour
    int32_t node = vertex(&g, 1 + 19 * k, CELLS / 2 + (int)(48 * random_number(&seed)));
    nodes[2 * node + k % 2] -= (0.75 + 0.05 * random_number(&seed)) / CELLS;
  }
  mesh.nodes = nodes;
  return mesh;
}
