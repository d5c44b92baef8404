// The mesh of a geometry of shapes is the drawing, whatever touches or covers what.
#include "case/defaults.h"
#include "instruments/rack.h"
#include "mesh/corners.h"
#include "mesh/load.h"
#include "support/harness.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct {
  dc_pool pool;
  dc_case c;
  dc_bytes elements;
  dc_mesh mesh;
} meshed;

static void mesh_case(meshed *m, const char *yaml) {
  dc_node root;
  dc_error error = {0};
  dc_log log = {0};
  *m = (meshed){0};
  char *text = dc_pool_print(&m->pool, "%s", yaml);
  bool ok = dc_document_parse((dc_bytes){text, strlen(text)}, "case", &m->pool, &root, &error) &&
            dc_read_case(&root, &(dc_scope){0}, false, &m->pool, &m->c, &error) &&
            dc_choose_defaults(&m->c, &m->pool, &error) &&
            dc_elements_from_file(&m->c.model, (dc_mesh_budget){1e9, 1e3}, 0, &log, &m->pool,
                                  &m->elements, &error) &&
            dc_mesh_build(m->elements, "case", &log, &m->pool, &m->mesh, &error);
  if (!ok) fail_test(__FILE__, __LINE__, "%s", error.message);
}

static const char *case_with(const char *box, const char *shapes, const char *more) {
  return TEXT("{physics: maxwell-hz, frequencies: [0.5], geometry: {box: %s, shapes: [%s]}, "
              "materials: {a: {epsilon: 4}, b: {epsilon: 2}}%s}",
              box, shapes, more);
}

// The integral of exp(i q x) over a group, by its real and imaginary parts.
static void transform_of(const dc_mesh *mesh, const char *name, double q, double sum[2]) {
  dc_basis basis;
  dc_error error;
  dc_basis_init(&basis, 6);
  const dc_group *group = dc_mesh_group(mesh, &(dc_name){name, "test"}, 2, &error);
  CHECK(group);
  sum[0] = sum[1] = 0;
  for (int32_t k = 0; k < 3 * group->count; k++)
    for (int node = 0; node < basis.n * basis.n; node++) {
      int i = node % basis.n, j = node / basis.n;
      dc_frame f = dc_cell_frame(&mesh->domain, 3 * group->members[k / 3] + k % 3,
                                 basis.primal.x[i], basis.primal.x[j]);
      sum[0] += basis.primal.w[i] * basis.primal.w[j] * f.jacobian * cos(q * f.x[0]);
      sum[1] += basis.primal.w[i] * basis.primal.w[j] * f.jacobian * sin(q * f.x[0]);
    }
}

static double area_of(const dc_mesh *mesh, const char *name) {
  double sum[2];
  transform_of(mesh, name, 0, sum);
  return sum[0];
}

static double shortest_side(const dc_mesh *mesh) {
  double least = INFINITY;
  for (int32_t side = 0; side < 3 * mesh->domain.count; side++)
    least = fmin(least, dc_side_length(&mesh->domain.triangles[side / 3], side % 3));
  return least;
}

// Round numbers make shapes touch and coincide, and a slight error makes them only just miss.
static double coordinate(uint64_t *seed, double reach, double error) {
  return round(8 * reach * random_number(seed)) / 8 + error * random_number(seed);
}

static const char *random_shape(uint64_t *seed, double error) {
  static const char *const kinds[] = {"group: a", "group: b", "group: a", "hole: h"};
  const char *kind = kinds[(int)(2 + 2 * random_number(seed))];
  double x = coordinate(seed, 0.9, error), y = coordinate(seed, 0.9, error),
         size = 0.375 + coordinate(seed, 0.3, error), form = random_number(seed);
  if (form < -0.2)
    return TEXT("{%s, disk: {centre: [%.17g, %.17g], radius: %.17g}}", kind, x, y, size);
  if (form < 0.1)
    return TEXT("{%s, ring: {centre: [%.17g, %.17g], radius: %.17g, width: 0.25}}", kind, x, y,
                size + 0.125);
  if (form < 0.5)
    return TEXT("{%s, rectangle: [[%.17g, %.17g], [%.17g, %.17g]]}", kind, x - size, y - 0.125,
                x + size, y + size);
  int count = form < 0.7 ? 3 : (int)(4 + 300 * (form - 0.7));
  const char *points = "";
  for (int k = 0; k < count; k++) {
    double angle = 2 * M_PI * k / count, radius = size * (1 + 0.2 * cos(3 * angle));
    points = TEXT("%s[%.17g, %.17g], ", points, x + radius * cos(angle), y + radius * sin(angle));
  }
  return TEXT("{%s, polygon: [%s]}", kind, points);
}

static bool covers(const dc_shape *s, double x, double y) {
  double radius = hypot(x - s->points[0][0], y - s->points[0][1]);
  if (s->kind == DC_RING) return radius >= s->radii[0] && radius < s->radii[1];
  bool inside = false;
  for (int k = 0; k < s->count; k++) {
    const double *a = s->points[k], *b = s->points[(k + 1) % s->count];
    inside ^= (a[1] > y) != (b[1] > y) && x < a[0] + (y - a[1]) * (b[0] - a[0]) / (b[1] - a[1]);
  }
  return inside;
}

// Every shape here is narrower than the period, which is 2.
static const char *drawn_at(const dc_geometry_case *g, bool periodic, double x, double y) {
  for (int k = g->shape_count; k-- > 0;)
    for (int cell = periodic ? 0 : 4; cell < (periodic ? 9 : 5); cell++) {
      int i = cell % 3 - 1, j = cell / 3 - 1;
      if (covers(&g->shapes[k], x + 2 * i, y + 2 * j)) return g->shapes[k].group.name;
    }
  return "default";
}

// A triangle's group is what was drawn at its middle, or within the tolerance of that.
static void check_groups(const meshed *m, bool periodic) {
  enum { TRIALS = 200 };
  for (const dc_group *g = m->mesh.groups; g < m->mesh.groups + m->mesh.group_count; g++)
    for (int32_t k = 0; g->dimension == 2 && k < g->count; k++) {
      dc_frame f = dc_triangle_frame(&m->mesh.domain, g->members[k], 1.0 / 3, 1.0 / 3);
      int trial = 0;
      for (; trial < TRIALS; trial++) {
        double reach = 3e-3 * pow((double)trial / TRIALS, 3);
        if (!strcmp(g->name, drawn_at(&m->c.model.geometry, periodic, f.x[0] + reach * cos(trial),
                                      f.x[1] + reach * sin(trial))))
          break;
      }
      CHECK(trial < TRIALS || f.jacobian < 1e-5);
    }
}

static int32_t edges_on(const dc_mesh *mesh, const char *side) {
  dc_error error;
  const dc_group *group = dc_mesh_group(mesh, &(dc_name){side, "test"}, 1, &error);
  return group ? group->count : 0;
}

static void random_drawings(void) {
  static const double errors[] = {0, 0, 1e-9, 1e-5, 1e-2};
  const char *more = getenv("DUALCELL_FUZZ");
  uint64_t seed = more ? strtoull(more, NULL, 10) + 1 : 1;
  for (uint64_t k = 0, count = 100 * (more ? seed - 1 : 1); k < count; k++) {
    const char *shapes = "";
    bool periodic = k % 3 == 0;
    for (uint64_t j = 0; j < 2 + k % 7; j++)
      shapes = TEXT("%s%s, ", shapes, random_shape(&seed, errors[k % 5]));
    const char *yaml = case_with("[[-1, -1], [1, 1]]", shapes,
                                 periodic ? ", boundaries: {default: periodic}" : "");
    set_context("%s", yaml);
    meshed first, second;
    mesh_case(&first, yaml);
    CHECK(dc_domain_is_valid(&first.mesh.domain));
    check_groups(&first, periodic);
    CHECK(!periodic || edges_on(&first.mesh, "left") == edges_on(&first.mesh, "right"));
    CHECK(!periodic || edges_on(&first.mesh, "bottom") == edges_on(&first.mesh, "top"));
    if (k % 10 == 0) {
      mesh_case(&second, yaml);
      CHECK(first.elements.size == second.elements.size);
      CHECK(!memcmp(first.elements.data, second.elements.data, first.elements.size));
      dc_pool_free(&second.pool);
    }
    dc_pool_free(&first.pool);
  }
}

static void round_shapes_stay_round(void) {
  static const struct {
    const char *shapes;
    double area;
  } rows[] = {
      {"{group: a, disk: {centre: [0, 0.25], radius: 0.25}}, "
       "{group: a, disk: {centre: [0, -0.25], radius: 0.25}}",
       M_PI / 8},
      {"{group: a, disk: {centre: [0, 0], radius: 0.5}}, "
       "{group: b, disk: {centre: [0.03, 0.04], radius: 0.45}}",
       M_PI * (0.25 - 0.2025)},
      {"{group: a, disk: {centre: [0, 0], radius: 1}}", M_PI},
      {"{group: a, disk: {centre: [0, 0.30001], radius: 0.3}}, "
       "{group: b, rectangle: [[-9, -9], [9, 0]]}",
       M_PI * 0.09},
      {"{group: a, ring: {centre: [0, 0], radius: 0.5, width: 0.001}}", M_PI * 0.001},
      {"{group: a, path: {points: [[-9, 0], [0, 0], [0, 9]], width: 0.2, bend: 0.1}}",
       0.2 * (1.8 + M_PI * 0.05)},
  };
  for (size_t k = 0; k < sizeof rows / sizeof *rows; k++) {
    meshed m;
    set_context("%s", rows[k].shapes);
    mesh_case(&m, case_with("[[-1, -1], [1, 1]]", rows[k].shapes, ""));
    CHECK_NEAR(area_of(&m.mesh, "a") / rows[k].area, 1, 5e-5);
    dc_pool_free(&m.pool);
  }
}

// The wall is y = amplitude × sin(q x), from x = 0 to 6, and one vertex is raised further.
static const char *wavy_wall(int count, double amplitude, double q, double raised) {
  const char *points = "[9, 0], [9, -9], [-9, -9], [-9, 0]";
  for (int k = 0; k <= count; k++)
    points = TEXT("%s, [%.17g, %.17g]", points, 6.0 * k / count,
                  amplitude * sin(q * 6 * k / count) + (k == 2 * count / 5 ? raised : 0));
  return case_with("[[-1, -1], [7, 1]]", TEXT("{group: a, polygon: [%s]}", points), "");
}

static void faint_gratings_are_kept(void) {
  enum { COUNT = 384 };
  const double q = 4 * M_PI, half_step = q * 3 / COUNT; // the first is that of Bragg's reflection
  for (int k = 0; k < 3; k++) {
    double amplitude = 0.02 / pow(4, k), sum[2];
    meshed m;
    mesh_case(&m, wavy_wall(COUNT, amplitude, q, 0));
    transform_of(&m.mesh, "a", q, sum);
    CHECK_NEAR(sum[1], 3 * amplitude * pow(sin(half_step) / half_step, 2), 2e-4);
    CHECK(shortest_side(&m.mesh) > 3 * 6.0 / COUNT);
    dc_pool_free(&m.pool);
  }
}

static void meshes_follow_a_vertex(void) {
  const double step = 1e-7;
  for (int count = 5; count <= 320; count *= 4) {
    meshed still, moved;
    set_context("%d sides", count);
    mesh_case(&still, wavy_wall(count, count > 20 ? 0.1 : 0, M_PI / 3, 0));
    mesh_case(&moved, wavy_wall(count, count > 20 ? 0.1 : 0, M_PI / 3, step));
    CHECK(still.mesh.domain.count == moved.mesh.domain.count);
    CHECK_NEAR((area_of(&moved.mesh, "a") - area_of(&still.mesh, "a")) / step, 6.0 / count,
               0.01 * 6 / count);
    dc_pool_free(&still.pool);
    dc_pool_free(&moved.pool);
  }
}

// A slab with a row of holes, as a layout has it: one cut runs through them all, and the way back
// has other vertices than the way there.
static void layouts_at_any_angle(void) {
  static const double outline[][2] = {
      {-1.5, -1},  {1.5, -1},   {1.5, 1},     {-1.5, 1},    {-1.5, 0.2}, {0.9, 0.2},
      {0.9, -0.2}, {0.5, -0.2}, {0.5, 0.2},   {0.2, 0.2},   {0.2, -0.2}, {-0.2, -0.2},
      {-0.2, 0.2}, {-0.5, 0.2}, {-0.5, -0.2}, {-0.9, -0.2}, {-0.9, 0.2}, {-1.5, 0.2}};
  for (int degrees = 0; degrees < 90; degrees++) {
    const char *points = "";
    double c = cos(degrees * M_PI / 180), s = sin(degrees * M_PI / 180);
    for (size_t k = 0; k < sizeof outline / sizeof *outline; k++)
      points = TEXT("%s[%.3f, %.3f], ", points, c * outline[k][0] - s * outline[k][1],
                    s * outline[k][0] + c * outline[k][1]);
    meshed m;
    set_context("%d degrees", degrees);
    mesh_case(
        &m, case_with("[[-2.5, -2.5], [2.5, 2.5]]", TEXT("{group: a, polygon: [%s]}", points), ""));
    CHECK_NEAR(area_of(&m.mesh, "a"), 6 - 3 * 0.16, 0.01);
    CHECK(shortest_side(&m.mesh) > 0.1);
    dc_pool_free(&m.pool);
  }
}

static void ten_thousand_squares(void) {
  enum { SIDE = 140, ROOM = 64 };
  char *shapes = DC_NEW(&test_pool, char, ROOM *DC_MAX_SHAPES);
  uint64_t seed = 1;
  int count = 0;
  for (int k = 0, used = 0; k < SIDE * SIDE && count < DC_MAX_SHAPES; k++) {
    int i = k % SIDE, j = k / SIDE;
    if (random_number(&seed) < -0.03) continue;
    used += snprintf(shapes + used, ROOM, "{group: a, rectangle: [[%g, %g], [%g, %g]]}, ", 0.12 * i,
                     0.12 * j, 0.12 * (i + 1), 0.12 * (j + 1));
    count++;
  }
  meshed m;
  mesh_case(&m, case_with("[[-1, -1], [18, 18]]", shapes, ""));
  CHECK(count == DC_MAX_SHAPES && m.mesh.domain.count < 3 * SIDE * SIDE);
  CHECK_NEAR(area_of(&m.mesh, "a"), count * 0.12 * 0.12, 1e-8);
  dc_pool_free(&m.pool);
}

// The area of the triangles at whose middle the formula holds is that of the formula's shape.
static void jumps_become_edges(void) {
  static const struct {
    const char *condition;
    double area;
  } rows[] = {{"hypot(x - 0.1, y) < 0.3", M_PI * 0.09},
              {"abs(x) + 2 * abs(y - 0.1) < 0.7", 0.49},
              {"sin(5 * pi * x) * sin(5 * pi * y) > 0", 2},
              {"x + 0.3 * y > 0.5", 1},
              {"abs(y - 0.2 * sin(pi * x)) < 0.02", 0.08}};
  for (size_t k = 0; k < sizeof rows / sizeof *rows; k++) {
    meshed m;
    set_context("%s", rows[k].condition);
    mesh_case(&m, TEXT("{physics: maxwell-ez, frequencies: [0.5], geometry: {box: [[-1, -1], [1, "
                       "1]], shapes: []}, materials: {default: {epsilon: '%s ? 4 : 1'}}}",
                       rows[k].condition));
    dc_evaluator formula;
    dc_error error;
    dc_evaluator_open(&formula, &m.c.model.default_material.weights[DC_SCALAR].formulas[0]);
    dc_group *inside = &m.mesh.groups[0];
    inside->count = 0;
    for (int32_t t = 0; t < m.mesh.domain.count; t++) {
      dc_frame f = dc_triangle_frame(&m.mesh.domain, t, 1.0 / 3, 1.0 / 3);
      double epsilon;
      CHECK(dc_evaluate(&formula, f.x[0], f.x[1], 0, &epsilon, &error));
      if (epsilon > 2) inside->members[inside->count++] = t;
    }
    dc_evaluator_close(&formula);
    CHECK_NEAR(area_of(&m.mesh, "default"), rows[k].area, 3e-5);
    CHECK(shortest_side(&m.mesh) > 0.005);
    dc_pool_free(&m.pool);
  }
}

static double least_exponent(const dc_domain *domain) {
  double least = INFINITY;
  for (int32_t cell = 0; cell < 3 * domain->count; cell++)
    least = fmin(least, dc_corner_exponent(domain, dc_first_of_fan(domain, cell), 1));
  return least;
}

// A dielectric's right angle has cos(ν π / 2) = (ε - 1) / (2 (ε + 1)).
static void rings_keep_the_shapes(void) {
  for (int hole = 0; hole < 2; hole++) {
    meshed m;
    dc_error error;
    mesh_case(&m, case_with("[[-1, -1], [1, 1]]",
                            TEXT("{group: a, disk: {centre: [0, 0], radius: 0.8}}, "
                                 "{%s: b, rectangle: [[0, 0], [0.3, 0.2]]}",
                                 hole ? "hole" : "group"),
                            ""));
    const dc_group *b = dc_mesh_group(&m.mesh, &(dc_name){"b", "test"}, 2 - hole, &error);
    for (int32_t k = 0; !hole && k < b->count; k++)
      m.mesh.domain.triangles[b->members[k]].vector_weight = 12;
    CHECK_NEAR(least_exponent(&m.mesh.domain), hole ? 2.0 / 3 : 2 / M_PI * acos(11.0 / 26), 1e-4);
    double area = area_of(&m.mesh, "a"), shortest = shortest_side(&m.mesh), length = 0;
    CHECK(dc_grade_corners(&m.mesh, &(dc_corner_goal){0.5, 1e-6, 4}, &m.pool, &error));
    CHECK(dc_domain_is_valid(&m.mesh.domain) && shortest_side(&m.mesh) < shortest / 100);
    CHECK_NEAR(area_of(&m.mesh, "a"), area, 1e-12);
    for (int32_t k = 0; hole && k < b->count; k++)
      length += dc_side_length(&m.mesh.domain.triangles[b->members[k] / 3], b->members[k] % 3);
    CHECK_NEAR(hole ? length : area_of(&m.mesh, "b"), hole ? 1 : 0.06, 1e-12);
    dc_pool_free(&m.pool);
  }
}

TEST_MAIN(TEST(random_drawings), TEST(round_shapes_stay_round), TEST(faint_gratings_are_kept),
          TEST(meshes_follow_a_vertex), TEST(layouts_at_any_angle), TEST(ten_thousand_squares),
          TEST(jumps_become_edges), TEST(rings_keep_the_shapes))
