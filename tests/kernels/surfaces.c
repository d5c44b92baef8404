// Sheets, the walls of conductors, trims and stand-ins, on every back end and from a rough start.
#include "support/harness.h"
#include "surface.h"

static recipe surface_recipe(int which, int degree, bool levelled) {
  return (recipe){.yaml = surface_case(which, degree), .levelled = levelled};
}

static void check_contents(recipe r) {
  dualcell_simulation *s = create(r);
  const dc_domain *domain = &s->problem.mesh.domain;
  int sheets = 0, walls = 0;
  for (int32_t side = 0; side < 3 * domain->count; side++) {
    const dc_wall *surface = dc_surface_of(domain, &domain->triangles[side / 3], side % 3);
    sheets += surface && surface->channel_count == DC_CHANNELS;
    walls += surface && surface->channel_count == 1;
  }
  CHECK(sheets > 0 && walls > 0);
  dualcell_free(s);
}

static void agree_with_the_reference(void) {
  static const int degrees[] = {2, 3, 1, 4, 2, 1};
  for (int k = 0; k < 2 * SURFACE_CASES; k++) {
    set_context("case %d", k);
    recipe r = surface_recipe(k / 2, degrees[k], k % 2);
    check_contents(r);
    check_against_reference(r, 12, TEXT("case %d", k));
  }
}

static void same_bits_on_any_threads_and_after_a_restart(void) {
  for (int k = 0; k < SURFACE_CASES; k++) {
    set_context("case %d", k);
    recipe r = surface_recipe(k, 2, true);
    r.sets[0] = "time={scheme: auto, step: 0.03125, end: 0.5}";
    r.sets[1] = "output.checkpoint=0.5";
    r.options = (dualcell_options){.threads = 3, .depth = 5};
    dualcell_simulation *s = create(r);
    CHECK_OK(dualcell_run(s, TEXT("run%d", k), DUALCELL_START, &last_error));
    dualcell_free(s);
    r.sets[2] = "time.end=1";
    s = create(r);
    CHECK_OK(dualcell_run(s, TEXT("run%d", k), DUALCELL_RESTART, &last_error));
    r.options = (dualcell_options){.threads = 1, .depth = 1};
    dualcell_simulation *whole = solve(r);
    CHECK(s->findings.first_step > 0 && difference(outcome_of(s), outcome_of(whole)) == 0);
    dualcell_free(s);
    dualcell_free(whole);
  }
}

// The source is one sharp kick, which reaches every frequency that the step holds.
static void check_bounded(recipe r, int steps) {
  double early, late;
  r.sets[0] = "sources.0.signal=(t < 0.2) * sin(1000 * t)";
  dualcell_simulation *s = create(r);
  CHECK_OK(dualcell_step(s, 300, &last_error));
  CHECK_OK(dualcell_energy(s, &early, &last_error));
  CHECK_OK(dualcell_step(s, steps, &last_error));
  CHECK_OK(dualcell_energy(s, &late, &last_error));
  CHECK(early > 0);
  CHECK_NEAR(late / early, 0, 2);
  dualcell_free(s);
}

static void surfaces_stay_bounded(void) {
  for (int k = 0; k < 2 * SURFACE_CASES; k++) {
    set_context("case %d", k);
    recipe r = surface_recipe(k / 2, 2, k % 2);
    r.sets[1] = k % 3 ? NULL : "precision=single";
    check_bounded(r, 20000);
  }
}

static void stand_ins_stay_bounded(void) {
  static const char *const cores[] = {"{index: 2.85, group_index: 3.85}", "silicon",
                                      "{index: 2, extinction: 1e-3, group_index: 2.3}"};
  for (int k = 0; k < 3; k++) {
    set_context("case %d", k);
    recipe r = {.yaml = TEXT("{physics: maxwell-hz, unit: um, wavelengths: [1.45, 1.6], degree: 2,"
                             " accuracy: 0.01, mesh: {size: 0.3}, geometry: {box: [[-0.5, -0.7], "
                             "[0.5, 0.7]], shapes: [{group: core,"
                             " rectangle: [[-9, -0.1], [9, 0.2]]}]}, materials: {core: %s},"
                             " boundaries: {left: pml, right: pml, top: %s},"
                             " sources: [{field: Hz, point: [0.3, 0.15]}], time: {end: 1e4}}",
                             cores[k], k % 2 ? "pml" : "pmc"),
                .levelled = k > 0};
    check_bounded(r, 4000);
    CHECK(!strstr(notices, "sends back"));
  }
}

TEST_MAIN(TEST(agree_with_the_reference), TEST(same_bits_on_any_threads_and_after_a_restart),
          LONG_TEST(surfaces_stay_bounded), LONG_TEST(stand_ins_stay_bounded))
