// The stable step from a small part of a large mesh, against Lanczos on all of it.
#include "discrete/plane/bottleneck.h"
#include "support/harness.h"

// Both are rounded down to ten bits.
#define ROUNDING 0x1p-9

typedef bool step_search(const dc_step_search *, const dc_domain *, double *, dc_error *);

static double step_by(recipe r, step_search *search, bool without_layers) {
  r.dt_max = 1e-3; // a rough guess, which spares the search of the set-up
  dualcell_simulation *s = create(r);
  dc_error error;
  double step;
  CHECK(search(&(dc_step_search){&s->hardware, &s->problem.basis, "", r.dt_max, without_layers},
               &s->problem.mesh.domain, &step, &error));
  dualcell_free(s);
  return step;
}

static void check_step(recipe r, bool without_layers) {
  CHECK_NEAR(step_by(r, dc_step_of_bottleneck, without_layers) /
                 step_by(r, dc_stable_step, without_layers),
             1, ROUNDING);
}

static void rival_places(void) {
  for (uint64_t seed = 0; seed < 12; seed++) {
    dualcell_mesh mesh = make_pinched_grid(seed);
    set_context("seed %d", (int)seed);
    check_step((recipe){.yaml = "{physics: maxwell-hz, boundaries: {left: pmc},"
                                " materials: {east: {epsilon: 0.6, mu: 1.3}}}",
                        .sets = {TEXT("degree=%d", (int)seed % 4)},
                        .mesh = &mesh},
               false);
  }
}

static void in_the_layers_and_without_them(void) {
  dualcell_mesh mesh = make_pinched_grid(1);
  recipe r = {.yaml = "{physics: acoustic, degree: 1, boundaries: {left: pml},"
                      " pml: {thickness: 0.001, layers: 2}}",
              .mesh = &mesh};
  check_step(r, false);
  check_step(r, true);
  CHECK(step_by(r, dc_step_of_bottleneck, false) < 0.5 * step_by(r, dc_step_of_bottleneck, true));
}

// A curved triangle's map may be worse than its corners show.
static void a_curved_triangle(void) {
  dualcell_mesh mesh = make_pinched_grid(2);
  dualcell_simulation *s =
      create((recipe){.yaml = "{physics: acoustic, degree: 2}", .mesh = &mesh});
  dc_domain *domain = &s->problem.mesh.domain;
  dc_triangle *t = &domain->triangles[domain->count / 2];
  dc_bend bend = {.order = 1};
  for (int k = 0; k < 6; k++) // shrinks it twentyfold
    bend.shift[k / 2][k % 2] = 0.95 * (t->corner[0][k % 2] - t->corner[k / 2][k % 2]);
  t->bend = 0;
  domain->bends = &bend;
  dc_step_search search = {&s->hardware, &s->problem.basis, "", s->timing.dt_max, false};
  dc_error error;
  double part_step, whole_step;
  CHECK(dc_step_of_bottleneck(&search, domain, &part_step, &error));
  CHECK(dc_stable_step(&search, domain, &whole_step, &error));
  CHECK(whole_step < 0.95 * s->timing.dt_max);
  CHECK_NEAR(part_step / whole_step, 1, ROUNDING);
  dualcell_free(s);
}

static void an_even_mesh_has_none(void) {
  dualcell_mesh mesh = make_grid((grid){.nx = 100, .ny = 100, .width = 1, .height = 1});
  recipe r = {.yaml = "{physics: acoustic, degree: 1}", .mesh = &mesh};
  CHECK(step_by(r, dc_step_of_bottleneck, false) == 0);
  dualcell_simulation *s = create(r);
  CHECK_NEAR(s->timing.dt_max / step_by(r, dc_stable_step, false), 1, ROUNDING);
  dualcell_free(s);
}

static void same_on_every_back_end(void) {
  dualcell_mesh mesh = make_pinched_grid(3);
  recipe r = {.yaml = "{physics: acoustic, degree: 1}", .mesh = &mesh};
  r.backend = &dc_reference_backend;
  double expected = step_by(r, dc_step_of_bottleneck, false);
  CHECK(expected > 0);
  for (const dc_backend_type *const *backend = fast_backends(); *backend; backend++) {
    r.backend = *backend;
    set_context("%s", r.backend->name);
    CHECK(step_by(r, dc_step_of_bottleneck, false) == expected);
  }
}

TEST_MAIN(LONG_TEST(rival_places), TEST(in_the_layers_and_without_them), TEST(a_curved_triangle),
          TEST(an_even_mesh_has_none), TEST(same_on_every_back_end))
