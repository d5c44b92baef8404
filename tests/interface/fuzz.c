// Damages good input at random. Anything may be refused, but nothing may crash, hang or leak.
// DUALCELL_FUZZ=N multiplies the number of rounds, and moves the seed.
#include "mesh/elements.h"
#include "support/harness.h"

#include <stdlib.h>

static uint64_t seed;

static int rounds(int usual) {
  seed = (uint64_t)fuzz_factor();
  return usual * (int)seed;
}

static size_t below(size_t bound) {
  return (size_t)((random_number(&seed) + 1) / 2 * (double)bound);
}

static const char *mutate(const char *text) {
  static const char *const pieces[] = {
      "",   "",     "0",   "-1", "1e308", "1e-308", "99999999999", "nan",     "{",   "}",
      "[",  "]",    ",",   ": ", "\n",    "\t",     "- ",          "&a ",     "*a",  "'",
      "\"", "\xFF", "é",   "(",  "^",     "?",      "null",        "default", "pml", "1",
      "7",  "e9",   "e-9", " 3", "$",     "\\0",    "!!",          "---\n"};
  for (size_t edits = 1 + below(2); edits > 0; edits--) {
    size_t size = strlen(text), at = below(size), cut = below(3) ? below(3) : below(30);
    while (edits % 2 && at < size &&
           !strchr("0123456789", text[at])) // half the edits change a number
      at++;
    const char *piece = below(6) ? pieces[below(sizeof pieces / sizeof *pieces)]
                                 : TEXT("%.*s", (int)below(30), text + below(size));
    text = TEXT("%.*s%s%s", (int)at, text, piece, text + (at + cut < size ? at + cut : size));
  }
  return text;
}

static int survives(recipe r) {
  dualcell_simulation *s;
  r.options.threads = 1;
  dualcell_status status = try_create(r, &s);
  CHECK(status == DUALCELL_OK || (status == DUALCELL_BAD_INPUT && strlen(last_error.message) > 20));
  if (status == DUALCELL_OK) {
    CHECK(dc_domain_is_valid(&s->problem.mesh.domain) &&
          dc_plan_is_valid(&s->engine.sweeper.placement.plan) && s->timing.dt > 0 &&
          isfinite(s->timing.dt));
    dualcell_step(s, 2, NULL);
    CHECK(dualcell_summary(s, true));
  }
  dualcell_free(s);
  return status == DUALCELL_OK;
}

static void case_reader(void) {
  dualcell_mesh mesh = make_grid((grid){.nx = 2, .ny = 1, .width = 1, .height = 1});
  const char *good =
      TEXT("%sconstants: {a: 2}\ntime: {end: 0.5, step: auto}\nresonances: {probe: edge, from: "
           "0.1, to: 1}\noutput: {every: 0.1, times: [1], formats: [png]}\n",
           busy_case(DC_MAXWELL_HZ, 1, "double"));
  int accepted = 0, count = rounds(3000);
  for (int k = 0; k < count; k++) {
    recipe r = {.yaml = mutate(good),
                .sets = {k % 4 ? NULL : mutate("sources.1.signal=a*t")},
                .mesh = &mesh,
                .levelled = k % 2};
    set_context("%s", r.yaml);
    accepted += survives(r);
  }
  CHECK(accepted > count / 50 && accepted < count / 2);
}

static void solid_case_reader(void) {
  const char *good =
      "physics: maxwell\ndegree: 1\nfrequencies: [0.1, 0.2]\nmesh: {size: 2, z_size: 2, z_degree: "
      "2}\n"
      "geometry:\n  box: [[0, 0, -1], [2, 2, 2]]\n  shapes:\n    - {group: a, z: [-9, 0]}\n"
      "    - {hole: b, rectangle: [[1, 1], [3, 3]], z: [0, 1]}\n"
      "materials: {a: {epsilon: {base: 2, conductivity: 1}}}\n"
      "boundaries: {default: pmc, ceiling: pml, b: pec}\npml: {thickness: 1, layers: 1}\n"
      "sources: [{field: Ex, plane: {z: 1}, profile: z, signal: pulse}]\nprobes: {p: [0.5, 0.5, "
      "1]}\n"
      "fluxes: {f: {plane: {z: 0}, direction: -z}, g: {line: [[1, 0], [1, 2]], z: [1, 2], "
      "direction: +x}}\n"
      "maps: {frequencies: [0.2], plane: {y: 1}}\ntime: {end: 1}\noutput: {slices: [{x: 1}]}\n";
  int accepted = 0, count = rounds(300);
  CHECK(survives((recipe){.yaml = good}));
  for (int k = 0; k < count; k++) {
    recipe r = {.yaml = mutate(good), .levelled = k % 2};
    set_context("%s", r.yaml);
    accepted += survives(r);
  }
  CHECK(accepted > count / 50 && accepted < count / 2);
}

static void mesh_checks(void) {
  static const double odd[] = {0, 1, 0.5, 1e-12, -1e20, 1e300, INFINITY, NAN, 1e-300};
  int accepted = 0, count = rounds(2000);
  for (int k = 0; k < count; k++) {
    dualcell_mesh mesh = make_grid((grid){.nx = 2,
                                          .ny = 2,
                                          .order = 1 + k % 3,
                                          .width = 1,
                                          .height = 1,
                                          .jitter = 0.3,
                                          .seed = seed});
    size_t indices = mesh.triangle_count * (size_t)dc_lattice_size(mesh.order);
    double *nodes =
        memcpy(NUMBERS(2 * mesh.node_count), mesh.nodes, 2 * mesh.node_count * sizeof *nodes);
    int32_t *triangles =
        memcpy(DC_NEW(&test_pool, int32_t, indices), mesh.triangles, indices * sizeof *triangles);
    for (size_t edits = 1 + below(2); edits > 0; edits--)
      if (below(2))
        nodes[below(2 * mesh.node_count)] =
            below(2) ? odd[below(sizeof odd / sizeof *odd)] : random_number(&seed);
      else
        triangles[below(indices)] = (int32_t)below(mesh.node_count + 1);
    mesh.nodes = nodes;
    mesh.triangles = triangles;
    set_context("round %d", k);
    accepted += survives(
        (recipe){.yaml = k % 2 ? busy_case(DC_ACOUSTIC, 1, "single")
                               : "{physics: acoustic, degree: 2, boundaries: {middle: soft}}",
                 .mesh = &mesh});
  }
  CHECK(accepted > count / 50 && accepted < count / 2);
}

static void mesh_files(void) {
  const char *good = read_file(source_path("tests/data/two-materials.msh")).data;
  int accepted = 0, count = rounds(60);
  for (int k = 0; k < count; k++) {
    write_text("mesh.msh", mutate(good));
    set_context("%s", read_file("mesh.msh").data);
    accepted += survives((recipe){
        .yaml = "{mesh: mesh.msh, physics: acoustic, degree: 1, boundaries: {left: soft}}"});
  }
  CHECK(accepted > 0 && accepted < count);
}

static void binary_mesh_files(void) {
  dc_bytes good = read_file(source_path("tests/data/faults/binary-msh2-groups/binary.msh"));
  size_t start = (size_t)((char *)memmem(good.data, good.size, "$Elements", 9) - good.data);
  int accepted = 0, count = rounds(60);
  for (int k = 0; k < count; k++) {
    size_t at = start + below(k % 2 ? 40 : good.size - start);
    char kept = good.data[at];
    good.data[at] = (char)(below(2) ? below(4) : below(256));
    write_file("mesh.msh", good.data, good.size);
    set_context("byte %zu is %d", at, good.data[at]);
    good.data[at] = kept;
    accepted += survives((recipe){.yaml = "{mesh: mesh.msh, physics: acoustic, degree: 1}"});
  }
  CHECK(accepted > 0 && accepted < count);
}

TEST_MAIN(TEST(binary_mesh_files), TEST(case_reader), TEST(mesh_checks), TEST(mesh_files),
          TEST(solid_case_reader))
