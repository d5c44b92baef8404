// Long runs lose nothing.
#include "output/checkpoint_layout.h"
#include "support/harness.h"

#include <signal.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

static void write_case(void) {
  write_text("mesh.msh", read_file(source_path("tests/data/two-materials.msh")).data);
  write_text("case.yaml", read_file(source_path("tests/data/checkpoint-1.yaml")).data);
  CHECK(shell("sed -i s/two-materials.msh/mesh.msh/ case.yaml") == 0);
}

static void check_same_results(const char *a, const char *b) {
  CHECK(shell("for d in %s %s; do grep -v -e second -e first_step -e threads $d/summary.json "
              "> $d/results; done",
              a, b) == 0);
  CHECK(shell("diff -r -x summary.json -x checkpoint.h5 %s %s >&2", a, b) == 0);
}

static int run(const char *options) {
  return shell("'%s' run case.yaml --backend cpu %s >/dev/null", PROGRAM, options);
}

static const char long_run[] =
    "--set 'time={end: 400, scheme: auto}' --set 'output={every: 99, checkpoint: 10}'";

// Restarts the run, and signals it some time after its next checkpoint.
static int interrupt(int signal_number, unsigned microseconds) {
  char *words[] = {
      TEXT("sh"), TEXT("-c"),
      TEXT("exec '%s' run case.yaml --backend cpu --output broken --restart %s >/dev/null 2>&1",
           PROGRAM, long_run),
      NULL};
  pid_t child;
  int status = 0;
  CHECK(shell("touch started") == 0 &&
        posix_spawn(&child, "/bin/sh", NULL, NULL, words, environ) == 0);
  CHECK(shell("for i in $(seq 6000); do [ broken/checkpoint.h5 -nt started ] && exit; sleep 0.005; "
              "done; exit 1") == 0);
  usleep(microseconds);
  CHECK(kill(child, signal_number) == 0 && waitpid(child, &status, 0) == child);
  return status;
}

static void killed_and_restarted(void) {
  write_case();
  CHECK(run(TEXT("--output whole %s", long_run)) == 0);
  for (unsigned k = 0; k < 4; k++)
    CHECK(WIFSIGNALED(interrupt(SIGKILL, 3100 * k)));
  for (int k = 0; k < 2; k++) {
    CHECK(WEXITSTATUS(interrupt(k ? SIGINT : SIGTERM, 1000)) == 1);
    CHECK_TEXT(read_file("broken/summary.json").data, "\"stopped\"");
  }
  CHECK(run(TEXT("--output broken %s", long_run)) == 2);
  CHECK_TEXT(notices, "unfinished run");
  CHECK(run(TEXT("--output broken --restart --threads 1 %s", long_run)) == 0);
  CHECK(!strstr(read_file("broken/summary.json").data, "\"first_step\": 0,"));
  check_same_results("whole", "broken");
}

static bool stop_at_forty(int64_t step, int64_t last, void *user) {
  (void)last;
  (void)user;
  return step < 40;
}

static void any_back_end_goes_on(void) {
  write_case();
  for (int k = 0; k < 4; k++) {
    bool single = k % 2, levelled = k / 2;
    recipe r = {.path = "case.yaml",
                .sets = {single ? "precision=single" : NULL,
                         "output=", levelled ? "time={scheme: auto, end: 20, step: 0.2}" : NULL}};
    outcome expected = simulate(r, 100);
    for (const dc_backend_type *const *backend = fast_backends(); *backend; backend++) {
      r.backend = *backend;
      r.options.progress = stop_at_forty;
      dualcell_simulation *s = create(r);
      CHECK(dualcell_run(s, "out", DUALCELL_OVERWRITE, &last_error) == DUALCELL_STOPPED &&
            s->engine.step < 100);
      dualcell_free(s);
      r.options.progress = NULL;
      CHECK(shell("rm -rf copy; cp -r out copy") == 0);
      for (int other = 0; other < 2; other++) {
        r.backend = other ? &dc_reference_backend : *backend;
        s = create(r);
        CHECK_OK(dualcell_run(s, other ? "copy" : "out", DUALCELL_RESTART, &last_error));
        CHECK(s->findings.first_step >= 40);
        CHECK_NEAR(difference(outcome_of(s), other ? expected : simulate(r, 100)), 0,
                   !other   ? 0
                   : single ? 1e-4
                            : 1e-12);
        dualcell_free(s);
      }
    }
  }
}

static void version_one_opens_and_extends(void) {
  write_case();
  CHECK(shell("mkdir old && cp '%s' old/checkpoint.h5",
              source_path("tests/data/checkpoint-1.h5")) == 0);
  recipe r = {.path = "case.yaml", .sets = {"time={end: 2}"}}; // the stored step holds
  dualcell_simulation *s = create(r);
  CHECK_OK(dualcell_run(s, "old", DUALCELL_RESTART, &last_error));
  CHECK(s->findings.first_step == 100 && s->timing.steps == 200 && s->timing.dt == 0.01);
  static const double released[] = {-0.006472584762632638, 0.06599846342444413,
                                    0.024908023174774238, 0.24296038593970098, 0.1809047859174202};
  for (int k = 0; k < 5; k++)
    CHECK_NEAR(k < 3 ? dc_probe_value(&s->engine.monitors, 200, k) : fluxes_of(s).power[k - 3],
               released[k], 1e-13);
  CHECK_TEXT(read_file("old/fields.pvd").data,
             "timestep=\"2\" part=\"0\" file=\"fields_0004.vtu\"");
  dualcell_free(s);
}

// With layers, curved triangles, a flux and a probe. The numbers are those that the release which
// wrote each checkpoint went on to. The case names no scheme, so each keeps its own.
static void every_version_goes_on_as_it_would_have(void) {
  static const struct {
    int layer_triangles, steps;
    double probe[3], power[2], energy;
  } versions[] = {{224,
                   374,
                   {0.006864457936102303, -0.001767603348098853, 0.008036151467448958},
                   {0.007703229062132286, 0.013663690938499895},
                   0.1019522134320454},
                  {432,
                   140,
                   {0.006863950400414158, -0.0017660565855603058, 0.008034976537739226},
                   {0.007679189118827576, 0.01360261462299733},
                   0.10198256644421479}};
  for (int k = 0; k < 2; k++) {
    set_context("version %d", k + 1);
    CHECK(shell("mkdir -p old && cp '%s-%d.h5' old/checkpoint.h5",
                source_path("tests/released/ring"), k + 1) == 0);
    for (int end = 9; end <= 12; end += 3) { // it is written in the newest version on the way
      dualcell_simulation *s = create((recipe){.path = source_path("tests/released/ring.yaml"),
                                               .sets = {TEXT("time.end=%d", end)},
                                               .levelled = k == 0});
      CHECK_OK(dualcell_run(s, "old", DUALCELL_RESTART, &last_error));
      const dc_domain *domain = &s->problem.mesh.domain;
      CHECK(domain->count - domain->inner_count == versions[k].layer_triangles);
      for (int c = 0; end == 12 && c < 3; c++) {
        CHECK(s->engine.step == versions[k].steps);
        CHECK_NEAR(dc_probe_value(&s->engine.monitors, s->engine.step, c), versions[k].probe[c],
                   1e-14);
        CHECK_NEAR(fluxes_of(s).power[c % 2], versions[k].power[c % 2], 1e-13);
        CHECK_NEAR(s->findings.final_energy.total, versions[k].energy, 1e-13);
      }
      dualcell_free(s);
    }
  }
}

static dualcell_status restart(const char *set, outcome *result) {
  dualcell_simulation *s = create((recipe){.path = "case.yaml", .sets = {set, "output="}});
  dualcell_status status = dualcell_run(s, "out", DUALCELL_RESTART, &last_error);
  if (status == DUALCELL_OK) *result = outcome_of(s);
  dualcell_free(s);
  return status;
}

static void wrong_checkpoints_are_refused(void) {
  static const char *const changes[] = {
      "degree=2",           "precision=single", "materials.east.mu=2",
      "boundaries.top=pmc", "initial.Hz=x",     "sources.0.signal=t",
      "probes.a=[1, 1]",    "fluxes=",          "pml.thickness=2"};
  write_case();
  outcome expected = {0}, result = {0};
  CHECK(run("--output out") == 0);
  dc_bytes whole = read_file("out/checkpoint.h5");
  for (size_t k = 0; k < sizeof changes / sizeof *changes; k++) {
    CHECK(restart(changes[k], &result) == DUALCELL_BAD_INPUT);
    CHECK_TEXT(last_error.message, "from another case");
  }
  CHECK(restart("time.end=0.5", &result) == DUALCELL_BAD_INPUT);
  CHECK_TEXT(last_error.message, "after time.end");
  CHECK_OK(restart(NULL, &expected));
  int refused = 0;
  for (size_t k = 0; k < 40; k++) { // a bit in unused space does no harm
    char *byte = whole.data + k * k * whole.size / 1600;
    *byte ^= 4;
    write_file("out/checkpoint.h5", whole.data,
               k % 8 == 7 ? (size_t)(byte - whole.data) : whole.size);
    *byte ^= 4;
    dualcell_status status = restart(NULL, &result);
    CHECK(status == DUALCELL_BAD_INPUT
              ? strstr(last_error.message, "damaged") != NULL
              : status == DUALCELL_OK && difference(result, expected) == 0);
    refused += status != DUALCELL_OK;
  }
  CHECK(refused > 30);
}

static void full_disk_leaves_earlier_output(void) {
  write_case();
  CHECK(run("--output out") == 0 &&
        shell("echo mine > out/fields_0099.vtu; cp -r out before") == 0);
  static const char *const formats[] = {"vtu", "png", ""};
  for (int k = 0; k < 3; k++) {
    CHECK(shell("ulimit -f 22; '%s' run case.yaml --output out --restart --set time.end=2 --set "
                "'output.formats=[%s]'",
                PROGRAM, formats[k]) == 1);
    CHECK_TEXT(notices, "results are incomplete");
    CHECK(!strstr(read_file("out/summary.json").data, "\"done\""));
    CHECK(same_files("before/checkpoint.h5", "out/checkpoint.h5"));
    CHECK(shell("cd before; for f in f*; do cmp -s $f ../out/$f || cmp $f ../out/outdated/$f || "
                "exit 1; done") == 0);
  }
  CHECK(run("--output out --restart --set time.end=2") == 0 && run("--output out") == 0);
  CHECK(same_files("out/fields_0099.vtu", "before/fields_0099.vtu"));
}

TEST_MAIN(TEST(killed_and_restarted), TEST(any_back_end_goes_on),
          TEST(version_one_opens_and_extends), TEST(every_version_goes_on_as_it_would_have),
          TEST(wrong_checkpoints_are_refused), TEST(full_disk_leaves_earlier_output))
