#include "harness.h"

#define POLES                                                                                      \
  "conductivity: 0.7, drude: [{strength: 1, frequency: 1.3, damping: 0.15}], debye: [{strength: "  \
  "1.2, time: 0.2}], lorentz: [{strength: 0.8, frequency: 0.9, damping: 0.1}, {strength: 2, "      \
  "frequency: 5}]"

dualcell_mesh rich_mesh(int nx, int ny, uint64_t seed) {
  return make_grid((grid){
      .nx = nx, .ny = ny, .order = 2, .width = 1, .height = 1, .grading = 1.5, .seed = seed});
}

const char *rich_case(int which, dc_physics_kind physics, int degree, const char *precision) {
  static const char *const weights[RICH_CASES][4] = {
      // the scalar's and the vector's; west, then east
      {"{base: 1.5, " POLES "}", "{base: 2, " POLES "}", "{base: '1 + x*y', " POLES "}",
       "{xx: '1 + x', yy: '2 - y', " POLES "}"},
      {"{conductivity: 3}", "{base: 1.2, conductivity: 2}", "'2 - x^2'", "'1 + y + x'"},
      {"1", "{xx: 2, xy: 0.6, yy: 1.5, " POLES "}", "{debye: {strength: 1, time: 0.1}}",
       "{xx: 3, xy: -1, yy: 2}"},
      {"1", "1", "2", "{drude: {strength: 1, frequency: 2}}"}};
  static const char *const walls[RICH_CASES] = {
      "{left: periodic, right: periodic, top: pml, bottom: {impedance: 3}}\nbloch: [1.1, 0]",
      "{left: pml, top: pml, right: matched, bottom: {absorption: 0.4}}",
      "{default: periodic}\nbloch: [2, -0.7]", "{left: pml, default: {impedance: 0.2}}"};
  const dc_physics *p = &dc_all_physics[physics];
  const char *const *c = p->components, *const *w = weights[which], *const *name = p->properties;
  return TEXT("physics: %s\ndegree: %d\nprecision: %s\n"
              "materials: {west: {%s: %s, %s: %s}, east: {%s: %s, %s: %s}}\n"
              "boundaries: %s\npml: {thickness: 0.7, layers: 2}\n"
              "initial: {%s: 'sin(3*x + y)', %s: 'cos(x - 2*y)', %s: 'x*y + 1'}\n"
              "sources:\n"
              "  - {field: %s, point: [0.31, 0.42], signal: '0.01*cos(9*t)'}\n"
              "  - {field: %s, curve: right, profile: '1 + y', signal: 'sin(5*t + 1)'}\n"
              "  - {field: %s, curve: left, signal: '1 - t'}\n"
              "probes: {inside: [0.81, 0.33], corner: [1, 0]}\n"
              "fluxes: {across: {curve: right, direction: +x, frequencies: [0.2, 0.5]}}\n",
              dc_physics_names[physics], degree, precision, name[0], w[0], name[1], w[1], name[0],
              w[2], name[1], w[3], walls[which], c[0], c[1], c[which % 2 ? 2 : 5], c[0], c[2],
              c[0]);
}

const char *surface_case(int which, int degree) {
  static const struct {
    const char *physics, *scalar, *film, *walls;
  } cases[SURFACE_CASES] = {
      {"hz", "Hz", "{base: 2, drude: {strength: 1, frequency: 9, damping: 0.1}}", "{left: pml}"},
      {"ez", "Ez", "{conductivity: 3e6}", "{left: periodic, right: periodic}\nbloch: [0.8, 0]"},
      {"hz", "Hz", "{base: 3, conductivity: 30}", "{right: pml, top: pml}"}};
  return TEXT("physics: maxwell-%s\ndegree: %d\nfrequencies: [0.2, 0.3]\naccuracy: 0.02\n"
              "mesh: {size: 0.5}\npml: {thickness: 0.7, layers: 2, backing: false}\n"
              "geometry:\n  box: [[0, 0], [1, 1.2]]\n  shapes:\n"
              "    - {group: metal, polygon: [[-1, -1], [2, -1], [2, 0.2], [0.8, 0.2], [0.6, 0.4],"
              " [0.4, 0.2], [-1, 0.2]]}\n"
              "    - {group: glass, rectangle: [[-1, 0.8], [2, 2]]}\n"
              "    - {group: film, rectangle: [[-1, 0.8], [2, 0.802]]}\n"
              "materials: {metal: {epsilon: {conductivity: 1e5}}, film: {epsilon: %s},"
              " glass: {index: 1.5, group_index: 1.6, extinction: 0.01}}\nboundaries: %s\n"
              "sources: [{field: %s, point: [0.3, 0.55], signal: 'cos(3 * t)'}]\n"
              "probes: {below: [0.4, 0.6], above: [0.5, 0.9]}\ntime: {end: 1e4}\n",
              cases[which].physics, degree, cases[which].film, cases[which].walls,
              cases[which].scalar);
}

// A film across the axis, which runs into the PML, and a conductor's tip on it.
static const char *films_on_the_axis(int degree) {
  return TEXT(
      "physics: maxwell-hz\ndegree: %d\nfrequencies: [0.2, 0.3]\naccuracy: 0.02\n"
      "mesh: {size: 0.5}\npml: {thickness: 0.7, layers: 2, backing: false}\n"
      "geometry:\n  box: [[0, 0], [1.5, 1]]\n  shapes:\n"
      "    - {group: metal, polygon: [[-1, -1], [0.4, -1], [0.4, 0], [0.2, 0.4], [-1, 0.4]]}\n"
      "    - {group: film, rectangle: [[1, -1], [1.002, 2]]}\n"
      "materials: {metal: {epsilon: {conductivity: 1e5}},"
      " film: {epsilon: {base: 3, conductivity: 300}}}\nboundaries: {right: pml, top: pml}\n"
      "sources: [{field: Ex, point: [0.7, 0], signal: 'cos(3 * t)'}]\n"
      "probes: {axis: [1.2, 0], beside: [0.5, 0.9]}\ntime: {end: 1e6}\n",
      degree);
}

recipe revolved_recipe(int which, int degree, bool levelled) {
  enum { BUSY = RICH_CASES };
  static const struct {
    dc_physics_kind physics;
    int m, media;
  } cases[REVOLVED_CASES - 1] = {{DC_ACOUSTIC, 0, BUSY}, {DC_MAXWELL_HZ, 0, BUSY},
                                 {DC_ACOUSTIC, 5, BUSY}, {DC_MAXWELL_EZ, 0, 0},
                                 {DC_ACOUSTIC, 1, 0},    {DC_MAXWELL_HZ, 0, 1},
                                 {DC_ACOUSTIC, -2, 1}};
  static dualcell_mesh mesh;
  if (which == REVOLVED_CASES - 1)
    return (recipe){.yaml = films_on_the_axis(degree),
                    .levelled = levelled,
                    .sets = {"revolve.m=0", "time.step=auto", "time.check=true"}};
  dc_physics_kind physics = cases[which].physics;
  int media = cases[which].media;
  mesh = rich_mesh(2, 3, (uint64_t)which);
  return (recipe){.yaml = media == BUSY ? busy_case(physics, degree, "double")
                                        : rich_case(media, physics, degree, "double"),
                  .mesh = &mesh,
                  .sets = {TEXT("revolve.m=%d", cases[which].m), "sources.0.point=[0.31, 0.01]",
                           levelled ? GRADED_STEP(degree, 3) : "time.step=auto"}};
}
