// Case files as users write them, right and wrong.
#include "support/harness.h"

#include <stdio.h>

static const char base[] = "mesh: mesh.msh\nphysics: maxwell-hz\ndegree: 1\ntime: {end: 0.2}\n";

static void copy_mesh(void) {
  write_text("mesh.msh", read_file(source_path("tests/data/two-materials.msh")).data);
}

static void check_refused(const char *text, const char *place, const char *cause) {
  set_context("%.300s", text);
  write_text("case.yaml", text);
  dualcell_simulation *s;
  dualcell_status status = try_create((recipe){.path = "case.yaml"}, &s);
  if (status == DUALCELL_OK) status = dualcell_run(s, "out", DUALCELL_START, &last_error);
  dualcell_free(s);
  CHECK(status == DUALCELL_BAD_INPUT && shell("test -e out") == 1);
  CHECK_TEXT(last_error.message, place);
  CHECK_TEXT(last_error.message, cause);
}

static void refusals(void) {
  static const char *const rows[][2] = {
      {"precison: single", "did you mean 'precision'"},
      {"degree: 2", "repeated key, first given on line 3"},
      {"Degree: 2", "repeated key"},
      {"precision: half", "choose from double, single"},
      {"materials: {north: {epsilon: 2}}", "Those that exist: west (5), east (6)"},
      {"materials: {east: {epsilom: 2}}", "did you mean 'epsilon'"},
      {"materials: {east: {density: 2}}", "The keys here are epsilon, mu"},
      {"materials: {east: {epsilon: -1}}", "must be positive"},
      {"materials: {east: {epsilon: 1/0}}", "must be finite"},
      {"materials: {east: {epsilon: .nan}}", "unknown name 'nan'"},
      {"materials: {east: {epsilon: 2}, 6: {epsilon: 3}}", "'east' and '6' overlap"},
      {"materials: {east: {epsilon: 2,5}}", "decimal comma"},
      {"materials: {east: {epsilon: '2,5'}}", "decimal comma"},
      {"materials: {east: 4}", "or give the material's properties"},
      {"boundaries: {left: hard}", "choose from pmc, pec, pml"},
      {"boundaries: {left: pml}", "needs the layers' thickness"},
      {"boundaries: {lft: pec}", "left (1), right (2)"},
      {"initial: {Ez: x}", "did you mean 'Hz'"},
      {"initial: {Hz: 'sin(x'}", "cannot read 'sin(x'"},
      {"initial: {Hz: 'sqrt(x - 1)'}", "gives NaN"},
      {"initial: {Hz: 'x = 3'}", "cannot assign"},
      {"initial: {Hz: 'sine(x)'}", "did you mean 'sin'"},
      {"initial: {Hz: 't'}", "unknown name 't'"},
      {"initial: {Hz: atan2(y, x)}", "in quotes"},
      {"initial: {Hz: “x”}", "typographic quotes"},
      {"exact: {Hz: 'log(t - 1)'}", "gives NaN"},
      {"constants: {pi: 3}", "a constant's name"},
      {"constants: {a: b, b: 1}", "defined before it"},
      {"probes: {far: [2, 0.5]}", "outside the mesh"},
      {"probes: {a: [0,5, 0,5]}", "decimal comma"},
      {"probes: {a: [0.5]}", "two numbers"},
      {"sources: [{field: Hz, point: [9, 9], signal: t}]", "outside the mesh"},
      {"sources: [{field: Hz, curve: none, signal: t}]", "unknown group"},
      {"sources: [{field: Hz, signal: t}]", "exactly one of"},
      {"sources: [{field: Hz, region: east}]", "'signal' is missing"},
      {"sources: [{field: Hz, region: east, signal: 'sqrt(0.1 - t)'}]", "gives NaN"},
      {"sources: [{field: Hz, region: east, signal: 't/T'}]", "unknown name 'T'"},
      {"fluxes: {f: {curve: left, direction: +y, frequencies: [1]}}", "parallel"},
      {"fluxes: {f: {curve: none, direction: +x, frequencies: [1]}}", "unknown group"},
      {"fluxes: {f: {curve: left, direction: +x, frequencies: [100]}}", "cannot resolve"},
      {"fluxes: {f: {curve: left, direction: +x, frequencies: {from: 0, to: 1, count: 1e9}}}",
       "limit of 100000"},
      {"resonances: {probe: none, from: 1, to: 2}", "no probe 'none'"},
      {"output: {every: 1e-9}", "the limit is 100000"},
      {"output: {formats: [jpg]}", "choose from vtu, png"},
      {"output: [[[[[[[[[[[[[[[[[[1]]]]]]]]]]]]]]]]]]", "deeper than the limit of 16"},
      {"\tprecision: single", "tab"},
      {"# caf\xE9", "legacy code page"},
  };
  copy_mesh();
  for (size_t k = 0; k < sizeof rows / sizeof *rows; k++)
    check_refused(TEXT("%s%s\n", base, rows[k][0]), "case.yaml:5: ", rows[k][1]);
  check_refused("mesh:\u00A0a.msh\ndegree: 1\n", "case.yaml:2", "no-break");
  check_refused("```yaml\ndegree: 1\n```\n", "case.yaml:1", "remove the lines of ```");
  check_refused("", "case.yaml:1", "'physics' is missing");
  check_refused("{mesh: mesh.msh, physics: acoustic, degree: 1}", "case.yaml", "'time' is missing");
  check_refused("{mesh: mesh.msh, physics: acoustic, degree: 18}", "case.yaml:1: degree",
                "from 0 to the limit of 17");
  check_refused("{mesh: mesh.msh, physics: acoustic, degree: 1, time: {end: 1, step: 0.1}}",
                "case.yaml:1: step", "above the stable limit");
  check_refused("{mesh: none.msh, physics: acoustic, degree: 1}", "case.yaml:1: mesh: none.msh",
                "No such file");
  check_refused(TEXT("%s---\n%s", base, base), "case.yaml:6", "second YAML document");
}

static void limits(void) {
  copy_mesh();
  char *large = memset(DC_NEW(&test_pool, char, DC_MAX_CASE_BYTES + 2), '#', DC_MAX_CASE_BYTES + 1);
  check_refused(large, "case.yaml", "the limit is 16777216");
  size_t used = (size_t)snprintf(large, DC_MAX_CASE_BYTES, "%sprobes:\n", base);
  for (int k = 0; k <= 10000; k++)
    used += (size_t)snprintf(large + used, DC_MAX_CASE_BYTES - used, "  p%d: [1, 1]\n", k);
  check_refused(large, "case.yaml:5", "more than the limit of 10000");
  check_refused(TEXT("{mesh: {file: '%s', size: 1e-6}, physics: acoustic, degree: 4}",
                     source_path("meshes/disk.geo")),
                "7.3e+12 triangles", "GB is available");
}

static void formulas(void) {
  static const struct {
    const char *text;
    double value;
  } rows[] = {{"pi", M_PI},
              {"-2^2", -4},
              {"2^3^2", 512},
              {"2^-1", 0.5},
              {"log(exp(2))", 2},
              {"sin (pi/2)", 1},
              {"1 < 2 ? 3 : 4", 3},
              {"pow(2, 10)", 1024},
              {"floor(-1.5)", -2},
              {"erf(1)", 0.84270079294971487},
              {"atan2(1, 0)", M_PI / 2},
              {"besselj(1, 2)", 0.57672480775687339},
              {"bessely(0, 1)", 0.088256964215676956},
              {"1e-3*2E+3", 2},
              {"−3 * big", -15},
              {"2 >= 2 && 1 != 2", 1},
              {"0.5&&1", 1},
              {"0.5 || 0", 1},
              {"0 || 0.5 && 0", 0},
              {"max(1, 2, 3)", 3},
              {"COS(PI)", -1},
              {"minus^2", 4},
              {"1 - minus", 3},
              {"+.5", 0.5}};
  dc_scope scope = {2, (dc_symbol[]){{.name = "big", .value = 5}, {.name = "minus", .value = -2}}};
  for (size_t k = 0; k < sizeof rows / sizeof *rows; k++) {
    dc_error error = {0};
    double value = NAN;
    dc_number_read(&(dc_node){.type = DC_TEXT, .source = "", .key = "", .text = rows[k].text},
                   &scope, &value, &error);
    set_context("%s: %s", rows[k].text, error.message);
    CHECK_NEAR(value, rows[k].value, 4e-16 * fabs(rows[k].value));
  }
}

static void write_utf16(const char *path, const char *text, bool big) {
  unsigned char *bytes = DC_NEW(&test_pool, unsigned char, 2 * strlen(text) + 2);
  size_t size = 0;
  for (int32_t c = 0xFEFF; c; c = dc_next_character(&text), size += 2) {
    bytes[size + big] = (unsigned char)(c & 0xFF);
    bytes[size + !big] = (unsigned char)(c >> 8);
  }
  write_file(path, bytes, size);
}

static void ways_of_saving(void) {
  static const char clean[] =
      "# Größe\nmesh: a b/é.msh\nphysics: maxwell-hz\ndegree: 2\nmaterials: {east: {epsilon: "
      "3}}\nboundaries: {left: pmc}\ninitial: {Hz: sin(x - y)}\nprobes: {é: [1, 0.5]}\n";
  static const char *const others[] = {
      "\xEF\xBB\xBFmesh: a b/é.msh\r\nphysics: maxwell-hz\r\ndegree: 2\r\nmaterials:\r\n  east: "
      "{epsilon: 3}\r\nboundaries: {left: pmc}\r\ninitial: {Hz: sin(x - y)}\r\nprobes: {é: [1, "
      "0.5]}",
      "MESH: {File: a b/é.msh}\nPhysics: Maxwell-Hz\nDegree: 2\nMaterials: {EAST: {Epsilon: "
      "3}}\nBoundaries: {Left: PMC}\nInitial: {hz: SIN(X − Y)}\nProbes: {É: [1,0.5]}\n",
      "---\nmesh: a b/é.msh\nphysics: maxwell-hz\ndegree: &two 2\nconstants: {n: *two}\nmaterials: "
      "{6: {epsilon: n + 1}}\nboundaries: {1: pmc}\ninitial: {Hz: sin(x - y)}\nprobes: {é: [1, "
      "1/2]}\nsources:\n...\n"};
  copy_mesh();
  CHECK(shell("mkdir 'a b' && mv mesh.msh 'a b/é.msh'") == 0);
  write_text("case.yaml", clean);
  outcome expected = simulate((recipe){.path = "case.yaml"}, 5);
  for (int k = 0; k < 5; k++) {
    if (k < 3)
      write_text("case.yaml", others[k]);
    else
      write_utf16("case.yaml", clean, k == 3);
    CHECK(difference(simulate((recipe){.path = "case.yaml"}, 5), expected) == 0);
  }
}

static void overrides(void) {
  write_text("case.yaml", TEXT("mesh: '%s'\nphysics: acoustic\ndegree: 1\nmaterials: {default: &m "
                               "{speed: 2}, inside: *m}\nprobes: {a: [0, 0], b: [1, 1]}\n",
                               source_path("meshes/square.geo")));
  dualcell_simulation *s =
      create((recipe){.path = "case.yaml",
                      .sets = {"mesh.size=0.5", "materials.inside.speed=4",
                               "probes.a=", "probes.b.1=0.5", "time={end: 1, step: 0.003}"}});
  CHECK(s->c.model.mesh.size == 0.5 && s->c.model.default_material.weights[0].base[0] == 0.25 &&
        s->c.model.materials[0].weights[0].base[0] == 0.0625);
  CHECK(s->c.experiment.probe_count == 1 && s->c.experiment.probes[0].point[1] == 0.5 &&
        s->timing.steps == 334 && s->timing.dt == 1.0 / 334);
  dualcell_free(s);
  CHECK(try_create((recipe){.path = "case.yaml", .sets = {"time.ende=1"}}, &s) ==
        DUALCELL_BAD_INPUT);
  CHECK_TEXT(last_error.message, "--set time.ende=1: ende: unknown key: did you mean 'end'");
}

static void remarks(void) {
  dualcell_simulation *s = create(
      (recipe){.path = source_path("cases/slab.yaml"),
               .sets = {"degree=1", "pml.thickness=0.05", "time.end=3", "output.times=[9]"}});
  CHECK_OK(dualcell_run(s, "out", DUALCELL_START, &last_error));
  CHECK_TEXT(notices, "the absorbing layers cut the time step");
  CHECK_TEXT(notices, "the mesh is too coarse for the frequency 1.7");
  CHECK_TEXT(notices, "cut off before the fields decayed");
  CHECK_TEXT(notices, "after time.end");
  dualcell_free(s);
  CHECK(try_create((recipe){.path = source_path("cases/cylinder.yaml"),
                            .sets = {"boundaries.cylinder=pml"}},
                   &s) == DUALCELL_BAD_INPUT);
  CHECK_TEXT(last_error.message, "bounding box");
}

static void command_line(void) {
  copy_mesh();
  write_text("my.case.yaml", base);
  CHECK(
      shell(
          "'%s' run my.case.yaml --json --threads=1 > json && cmp json output/my.case/summary.json",
          PROGRAM) == 0);
  CHECK_TEXT(notices, "back end: ");
  CHECK_TEXT(notices, "100%");
  CHECK(shell("'%s' info my.case.yaml | grep -q 'name west' && '%s' bench my.case.yaml --steps 3 "
              "--json | grep -q dofs_per_second",
              PROGRAM, PROGRAM) == 0);
  CHECK(shell("'%s' --version | grep -q %s && '%s' run --help | grep -q Usage", PROGRAM,
              dualcell_version(), PROGRAM) == 0);
  static const char *const wrong[][2] = {
      {"", "give a command"},
      {"walk my.case.yaml", "unknown command"},
      {"run none.yaml", "none.yaml: cannot open"},
      {"run my.case.yaml --threads 0", "at least 1"},
      {"run my.case.yaml --fast", "unknown option"},
      {"run my.case.yaml --set", "needs a value"},
      {"run my.case.yaml -json", "unknown option '-json'"},
      {"run my.case.yaml --json=yes", "--json takes no value"},
      {"run my.case.yaml -- --json", "one argument too many"},
      {"run my.case.yaml --restart --overwrite", "not both"},
      {"info my.case.yaml --restart", "an option of run, not of info"},
      {"--verify bench my.case.yaml", "an option of run, eigs, modes and bands, not of bench"},
      {"run my.case.yaml --backend gpu", "unknown back end"},
      {"run my.case.yaml --backend cuda --device 99", "cuda back end cannot run"},
      {"run my.case.yaml --output json", "output folder"}};
  for (size_t k = 0; k < sizeof wrong / sizeof *wrong; k++) {
    CHECK(shell("'%s' %s", PROGRAM, wrong[k][0]) == 2);
    CHECK_TEXT(notices, wrong[k][1]);
  }
}

static void blow_up_keeps_what_was_written(void) {
  copy_mesh();
  write_text("case.yaml",
             TEXT("%sinitial: {Hz: x}\noutput: {every: 1000}\nprobes: {a: [1, 1]}\n", base));
  CHECK(shell("'%s' run case.yaml --output out --set 'time={end: 1000, step: 0.1, check: false}'",
              PROGRAM) == 1);
  CHECK_TEXT(notices, "no longer finite");
  CHECK_TEXT(read_file("out/fields.pvd").data, "fields_0000.vtu");
  CHECK_TEXT(read_file("out/probes.csv").data, "\n0.5,");
  CHECK_TEXT(read_file("out/summary.json").data, "\"failed\"");
}

TEST_MAIN(TEST(refusals), TEST(limits), TEST(formulas), TEST(ways_of_saving), TEST(overrides),
          TEST(remarks), TEST(command_line), TEST(blow_up_keeps_what_was_written))
