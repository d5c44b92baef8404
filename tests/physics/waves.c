// Solutions of the wave equations that are known in closed form.
#include "analysis/spectra.h"
#include "support/harness.h"

#include <complex.h>

static bool levelled; // the scheme of the cases that name none

static dualcell_simulation *run(recipe r) {
  r.levelled = levelled;
  dualcell_simulation *s = create(r);
  CHECK_OK(dualcell_run(s, "out", DUALCELL_START, &last_error));
  return s;
}

static double probe_at(const dualcell_simulation *s, int64_t step, int probe, int component) {
  return dc_probe_value(&s->engine.monitors, step, 3 * probe + component);
}

static dualcell_mesh rectangle(int nx, int ny, double width, double height) {
  return make_grid(
      (grid){.nx = nx, .ny = ny, .width = width, .height = height, .jitter = 0.15, .seed = 1});
}

static void pulse_matches_its_series(void) {
  const double a = 100;
  dualcell_simulation *s =
      run((recipe){.path = source_path("cases/pulse.yaml"),
                   .sets = {"mesh.size=0.05", "degree=6", "time.end=0.8",
                            "output=", "initial.Hz=exp(-100*((x-0.5)^2+(y-0.5)^2))"}});
  for (int p = 0; p < 2; p++) {
    double sum = 0, *point = s->c.experiment.probes[p].point;
    for (int m = 1; m < 60; m++)
      for (int n = 1; n < 60; n++) {
        double omega = M_PI * hypot(m, n),
               seen = levelled ? omega : 2 / s->timing.dt * asin(omega * s->timing.dt / 2);
        sum += 4 * M_PI / a * exp(-omega * omega / (4 * a)) * sin(m * M_PI / 2) *
               sin(n * M_PI / 2) * sin(m * M_PI * point[0]) * sin(n * M_PI * point[1]) *
               cos(seen * 0.8);
      }
    CHECK(fabs(sum) > 1e-3);
    CHECK_NEAR(probe_at(s, s->timing.steps, p, 0), sum, 1e-7);
  }
  dualcell_free(s);
}

// Started in mid-swing, so the signs of the vector and its initial data both count.
static void standing_wave_in_each_physics(void) {
  static const char *const fields[3][3] = {
      {"Hz: 'cos(pi*x)*cos(pi*y)*cos(w*%s+1)'", "Ex: '-pi/(4*w)*cos(pi*x)*sin(pi*y)*sin(w*%s+1)'",
       "Ey: 'pi/(4*w)*sin(pi*x)*cos(pi*y)*sin(w*%s+1)'"},
      {"Ez: 'sin(pi*x)*sin(pi*y)*cos(w*%s+1)'", "Hx: '-pi/w*sin(pi*x)*cos(pi*y)*sin(w*%s+1)'",
       "Hy: 'pi/w*cos(pi*x)*sin(pi*y)*sin(w*%s+1)'"},
      {"p: 'cos(pi*x)*cos(pi*y)*cos(w*%s+1)'", "vx: 'pi/(3*w)*sin(pi*x)*cos(pi*y)*sin(w*%s+1)'",
       "vy: 'pi/(3*w)*cos(pi*x)*sin(pi*y)*sin(w*%s+1)'"}};
  dualcell_mesh mesh = make_grid(
      (grid){.nx = 6, .ny = 6, .order = 4, .width = 1, .height = 1, .jitter = 0.2, .seed = 8});
  for (int physics = 0; physics < 3; physics++) {
    const char *at[2] = {"", ""};
    for (int k = 0; k < 6; k++) {
      const char *field = fields[physics][k % 3], *time = strstr(field, "%s");
      at[k / 3] = TEXT("%s\n  %.*s%s%s", at[k / 3], (int)(time - field), field, k < 3 ? "0" : "t",
                       time + 2);
    }
    dualcell_simulation *s = run(
        (recipe){.mesh = &mesh,
                 .yaml = TEXT("physics: %s\ndegree: 5\nconstants: {w: pi/sqrt(2)}\nmaterials: "
                              "{default: %s}\ntime: {end: 0.5, step: 0.0005}\ninitial:%s\nexact:%s",
                              dc_physics_names[physics],
                              physics == DC_ACOUSTIC ? "{density: 3, speed: 0.5}" : "{epsilon: 4}",
                              at[0], at[1])});
    for (int k = 0; k < 3; k++)
      CHECK(s->findings.error[k] > 0 && s->findings.error[k] < 1e-6);
    dualcell_free(s);
  }
}

static double open_pulse(double a, double r, double t) {
  double sum = 0, step = sqrt(a) / 2;
  dc_rule rule = dc_gauss_rule(24);
  for (int k = 0; k < 24 * 24; k++) {
    int panel = k / 24;
    double wave = step * (panel + rule.x[k % 24]);
    sum += step * rule.w[k % 24] * exp(-wave * wave / (4 * a)) / (2 * a) * j0(wave * r) *
           cos(wave * t) * wave;
  }
  return sum;
}

static void layers_send_nothing_back(void) {
  for (int physics = 0; physics < 3; physics++) {
    dualcell_simulation *s = run((recipe){
        .yaml =
            TEXT("mesh: {file: '%s', size: 0.07}\nphysics: %s\ndegree: 4\nboundaries: {default: "
                 "pml}\npml: {thickness: 0.25}\n"
                 "initial: {%s: 'exp(-60*((x-0.5)^2+(y-0.5)^2))'}\ntime: {end: 2, step: "
                 "0.0002}\nprobes: {side: [0.95, 0.52], corner: [0.93, 0.94], centre: [0.5, 0.5]}",
                 source_path("meshes/square.geo"), dc_physics_names[physics],
                 dc_all_physics[physics].components[0]),
        .sets = {levelled ? "time.step=" : NULL}});
    double arriving = 0, worst = 0;
    for (int64_t step = 0; step <= s->timing.steps; step += s->timing.steps / 100) {
      double t = (double)step * s->timing.dt;
      arriving = fmax(arriving, fabs(open_pulse(60, 0.5, t)));
      for (int p = 0; p < 3; p++)
        worst = fmax(worst, fabs(probe_at(s, step, p, 0) -
                                 open_pulse(60,
                                            hypot(s->c.experiment.probes[p].point[0] - 0.5,
                                                  s->c.experiment.probes[p].point[1] - 0.5),
                                            t)));
    }
    CHECK_NEAR(worst / arriving, 0, 1e-4);
    CHECK(s->findings.final_energy.total < 1e-3 * s->findings.initial_energy);
    dualcell_free(s);
  }
}

static double sheet_error(int physics, int component, double step) {
  const dc_physics *p = &dc_all_physics[physics];
  dualcell_mesh mesh = rectangle(16, 2, 2, 0.25);
  dualcell_simulation *s = run((recipe){
      .mesh = &mesh,
      .yaml = TEXT("physics: %s\ndegree: 6\nboundaries: {default: %s, left: pml, right: pml}\npml: "
                   "{thickness: 0.5}\ntime: {end: 2.5, step: %g}\n"
                   "sources: [{field: %s, curve: middle, signal: 'exp(-((t-1)/0.22)^2)'}]\nprobes: "
                   "{west: [0.4, 0.1], east: [1.6, 0.2]}",
                   dc_physics_names[physics], p->boundaries[1], step, p->components[component])});
  double worst = 0;
  for (int64_t k = 0; k <= 2 * s->timing.steps; k++) {
    int64_t at = k / 2;
    double expected = p->source_sign * exp(-pow(((double)at * s->timing.dt - 1.6) / 0.22, 2)) / 2;
    worst = fmax(worst, fabs(probe_at(s, at, (int)(k % 2), component) - expected));
  }
  dualcell_free(s);
  return worst;
}

static void current_sheets(void) {
  for (int physics = 0; physics < 3; physics++) {
    set_context("%s", dc_physics_names[physics]);
    CHECK_NEAR(sheet_error(physics, 0, 0.0002), 0, 1e-5);
    CHECK_NEAR(sheet_error(physics, physics == DC_ACOUSTIC ? 1 : 2, 0.0002), 0, 1e-5);
  }
}

static void sources_keep_second_order(void) {
  dualcell_mesh mesh =
      make_grid((grid){.nx = 2, .ny = 2, .width = 1, .height = 1, .jitter = 0.2, .seed = 1});
  outcome results[3];
  for (int k = 0; k < 3; k++) {
    results[k] = simulate((recipe){.yaml = busy_case(DC_ACOUSTIC, 1, "double"),
                                   .sets = {TEXT("time.step=%g", 0.002 / (1 << k)),
                                            "probes=", "fluxes=", "initial={p: sin(3*x + y)}"},
                                   .mesh = &mesh},
                          200 << k);
    results[k].count[0] = 16 * (size_t)dc_layer_size(2); // the records of the user's triangles
  }
  CHECK_NEAR(difference(results[0], results[1]) / difference(results[1], results[2]), 4, 0.05);
}

static void region_source_fills_evenly(void) {
  dualcell_mesh mesh = make_grid(
      (grid){.nx = 2, .ny = 2, .order = 3, .width = 1, .height = 1, .jitter = 0.2, .seed = 1});
  dualcell_simulation *s = run((recipe){
      .mesh = &mesh,
      .yaml =
          "physics: acoustic\ndegree: 3\nmaterials: {default: {density: 2, speed: 3}}\ntime: {end: "
          "0.5}\nprobes: {a: [0.7, 0.2]}\n"
          "sources: [{field: p, region: west, signal: t}, {field: p, region: east, signal: t}]"});
  CHECK_NEAR(probe_at(s, s->timing.steps, 0, 0), 18 * 0.125, 1e-11);
  dualcell_free(s);
}

// Through a closed curve inside the mesh, and through the mesh's outline.
static void point_sources_radiate(void) {
  write_text("box.geo", "SetFactory(\"OpenCASCADE\");\nRectangle(1) = {-1, -1, 0, 2, 2};\nDisk(2) "
                        "= {0, 0, 0, 0.7};\nBooleanFragments{Surface{1, 2}; Delete;}{}\n"
                        "circle() = Curve In BoundingBox{-0.8, -0.8, -1, 0.8, 0.8, 1};\nbox() = "
                        "Curve{:};\nbox() -= circle();\n"
                        "Physical Surface(1) = Surface{:};\nPhysical Curve(\"circle\") = "
                        "circle();\nPhysical Curve(\"box\") = box();\n");
  for (int k = 0; k < 6; k++) {
    int physics = k / 2, component = k % 2 ? 1 + physics % 2 : 0;
    set_context("%s, component %d", dc_physics_names[physics], component);
    dualcell_simulation *s = run((recipe){
        .yaml = TEXT("mesh: {file: box.geo, size: 0.25, order: 4}\nphysics: %s\ndegree: "
                     "5\nboundaries: {default: pml}\npml: {thickness: 0.75}\ntime: {end: 12}\n"
                     "sources: [{field: %s, point: [0.03, 0.06], signal: 'exp(-((t-3)/0.7)^2) * "
                     "sin(2*pi*0.8*(t-3))'}]\nfluxes:\n"
                     "  circle: {curve: circle, direction: outward, frequencies: [0.6, 1]}\n  box: "
                     "{curve: box, direction: outward, frequencies: [0.6, 1]}",
                     dc_physics_names[physics], dc_all_physics[physics].components[component])});
    double spectrum[4], g[4][2];
    dualcell_spectrum found = fluxes_of(s);
    dc_error error;
    CHECK(dc_source_spectrum(&s->engine.signals, 0, s->engine.step, 4, found.frequency, g[0],
                             &error));
    for (int f = 0; f < 4; f++)
      spectrum[f] = g[f][0] * g[f][0] + g[f][1] * g[f][1];
    CHECK_NEAR(
        spectrum[0],
        pow(0.35 * sqrt(M_PI) * (exp(-pow(0.7 * M_PI * 0.2, 2)) - exp(-pow(0.7 * M_PI * 1.4, 2))),
            2),
        1e-8);
    for (int f = 0; f < 4; f++)
      CHECK_NEAR(found.power[f] / (2 * M_PI * found.frequency[f] / 4 * spectrum[f]),
                 component ? 0.5 : 1, 1e-4);
    dualcell_free(s);
  }
}

static void slab_follows_fabry_perot(void) {
  dualcell_simulation *empty = run((recipe){.path = source_path("cases/slab.yaml"),
                                            .sets = {"materials.slab.epsilon=1", "output="}});
  dualcell_simulation *slab =
      run((recipe){.path = source_path("cases/slab.yaml"), .sets = {"output="}});
  CHECK(!strstr(notices, "warning"));
  dualcell_spectrum through = fluxes_of(slab), without = fluxes_of(empty);
  for (size_t f = 0; f < through.count; f++)
    CHECK_NEAR(through.power[f] / without.power[f],
               1 / (1 + pow(0.75 * sin(2 * M_PI * through.frequency[f]), 2)), 5e-4);
  dualcell_free(empty);
  dualcell_free(slab);
}

static double complex hankel(int n, double x) {
  return jn(n, x) + yn(n, x) * (double complex)I;
}

static void cylinder_follows_its_series(void) {
  dualcell_simulation *s =
      run((recipe){.path = source_path("cases/cylinder.yaml"), .sets = {"output="}});
  for (int test_case = 0; test_case < 6; test_case++) {
    int probe = test_case % 2, multiple = 2 + test_case / 2;
    double omega = 2 * M_PI * 500 * multiple, angle = probe ? M_PI / 2 : M_PI, signal, time;
    double k = (levelled ? omega : 2 / s->timing.dt * sin(omega * s->timing.dt / 2)) / 343;
    double complex pressure = 0, source = 0, expected = hankel(0, k * 0.6 * sin(angle / 2));
    dc_error error;
    for (int64_t step = 0; step <= s->timing.steps; step++) {
      CHECK(dc_signal(&s->engine.signals, 0, step, &signal, &time, &error));
      source += signal * cexp(omega * time * (double complex)I);
      pressure += probe_at(s, step, probe, 0) * cexp(omega * time * (double complex)I);
    }
    for (int n = 0; n < 25; n++) {
      double complex slope = hankel(n - 1, 0.1 * k) - hankel(n + 1, 0.1 * k);
      expected -= (n ? 2 : 1) * creal(slope) / slope * cpow(hankel(n, 0.3 * k), 2) * cos(n * angle);
    }
    CHECK_NEAR(cabs(pressure / (omega * 1.204 / 4 * source * expected) - 1), 0, 2e-4);
  }
  dualcell_free(s);
}

// The eastern half is a guide that runs into the layers above, below and beside it.
static void rough_data_does_not_grow(void) {
  dualcell_mesh mesh = rectangle(4, 4, 1, 1);
  for (int k = 0; k < 4; k++) {
    const dc_physics *p = &dc_all_physics[k / 2];
    dualcell_simulation *s = create((recipe){
        .mesh = &mesh,
        .yaml = TEXT("physics: %s\ndegree: 3\nprecision: %s\nmaterials: {east: {epsilon: "
                     "12}}\nboundaries: {default: pml}\npml: {thickness: 0.75, layers: 3}\n"
                     "initial: {%s: 'sin(1e4*x*y + 999*x)', %s: 'cos(1e4*x + 777*y^2)'}",
                     dc_physics_names[k / 2], k % 2 ? "single" : "double", p->components[0],
                     p->components[1])});
    double energy[3];
    for (int part = 0; part < 3; part++) {
      CHECK_OK(dualcell_step(s, part ? 50000 : 0, &last_error));
      CHECK_OK(dualcell_energy(s, &energy[part], &last_error));
    }
    CHECK(energy[1] < energy[0] && energy[2] < energy[1]);
    dualcell_free(s);
  }
}

// With the scheme auto, to the same tolerances.
#define WITH_LEVELS(name)                                                                          \
  static void name##_with_levels(void) {                                                           \
    levelled = true;                                                                               \
    name();                                                                                        \
    levelled = false;                                                                              \
  }
WITH_LEVELS(pulse_matches_its_series)
WITH_LEVELS(layers_send_nothing_back)
WITH_LEVELS(region_source_fills_evenly)
WITH_LEVELS(point_sources_radiate)
WITH_LEVELS(slab_follows_fabry_perot)
WITH_LEVELS(cylinder_follows_its_series)

TEST_MAIN(LONG_TEST(pulse_matches_its_series), LONG_TEST(standing_wave_in_each_physics),
          LONG_TEST(layers_send_nothing_back), LONG_TEST(current_sheets),
          LONG_TEST(sources_keep_second_order), LONG_TEST(region_source_fills_evenly),
          LONG_TEST(point_sources_radiate), LONG_TEST(slab_follows_fabry_perot),
          LONG_TEST(cylinder_follows_its_series), LONG_TEST(rough_data_does_not_grow),
          LONG_TEST(pulse_matches_its_series_with_levels),
          LONG_TEST(layers_send_nothing_back_with_levels),
          LONG_TEST(region_source_fills_evenly_with_levels),
          LONG_TEST(point_sources_radiate_with_levels),
          LONG_TEST(slab_follows_fabry_perot_with_levels),
          LONG_TEST(cylinder_follows_its_series_with_levels))
