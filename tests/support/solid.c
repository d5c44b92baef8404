// Small cases on prisms that between them have every medium, wall and coupling.
#include "harness.h"

// Blocks, sheets, formulas, tensors, poles and impedance walls, on curved triangles.
static const char closed[] =
    "geometry: {box: [[0, 0, 0], [1, 0.8, 0.7]], shapes: [\n"
    "  {group: bed, z: [0, 0.2]},\n"
    "  {group: lens, disk: {centre: [0.3, 0.4], radius: 0.22}, z: [0.2, 0.45]},\n"
    "  {group: post, rectangle: [[0.65, 0], [1, 0.4]], z: [0, 0.45]},\n"
    "  {hole: block, rectangle: [[0.65, 0.4], [1, 0.8]], z: [0.45, 1]},\n"
    "  {hole: block, rectangle: [[0.65, 0.4], [1, 0.8]], z: [0.2, 0.2]}]}\n"
    "materials:\n"
    "  lens: {E: '2 + x + z', H: '1 + y*z'}\n"
    "  bed: {E: {xx: 2, xy: 0.4, yy: 3, zz: 1.5}, H: 1.3}\n"
    "  post: {E: {base: 2, conductivity: 0.7, lorentz: [{strength: 1, frequency: 1, damping: "
    "0.1}],\n"
    "             debye: [{strength: 0.5, time: 0.3}]}}\n"
    "boundaries: {left: {impedance: 0.8}, top: FREE, floor: {absorption: 0.5}, ceiling: FREE}\n";

// The PML on four faces, with poles in it and a lossy h.
static const char open[] =
    "geometry: {box: [[0, 0, 0], [1, 0.8, 0.7]], shapes: [\n"
    "  {group: bed, z: [-1, 0.2]}, {group: post, rectangle: [[0.65, 0], [1, 0.4]]}]}\n"
    "materials:\n"
    "  bed: {E: {base: 2, drude: [{strength: 1, frequency: 0.5, damping: 0.1}]}}\n"
    "  post: {H: {base: 1.5, conductivity: 0.7, lorentz: [{strength: 1, frequency: 1, damping: "
    "0.1}]}}\n"
    "boundaries: {right: pml, top: pml, floor: pml, ceiling: pml, left: matched}\n"
    "pml: {thickness: 0.6, layers: 1, reflection: 0.1}\n";

static const char periodic[] =
    "geometry: {box: [[0, 0, 0], [1, 0.8, 0.7]], shapes: [\n"
    "  {group: post, rectangle: [[0.65, 0], [1.1, 0.4]], z: [0.2, 0.45]}]}\n"
    "materials: {post: {E: {base: 3, conductivity: 0.5}}}\n"
    "boundaries: {default: periodic, floor: PINNED, ceiling: pml}\n"
    "pml: {thickness: 0.6, layers: 1, reflection: 0.1}\n"
    "bloch: [1.3, -0.7]\n";

static const char experiment[] =
    "initial: {ONE: 'sin(3*x + y + z)', TWO: 'cos(x - 2*z)', THREE: 'x*y + 1', FOUR: 'z - y'}\n"
    "sources:\n"
    "  - {field: ONE, point: [0.31, 0.42, 0.33], signal: '0.01*cos(9*t)'}\n"
    "  - {field: TWO, line: [[0.65, 0], [0.65, 0.8]], z: [0.2, 0.7], profile: '1 + y*z', signal: "
    "'sin(5*t + 1)'}\n"
    "  - {field: THREE, region: post, profile: 'x', signal: 'exp(-t)'}\n"
    "  - {field: FOUR, plane: {z: 0.45}, signal: '1 - t'}\n"
    "probes: {inside: [0.11, 0.33, 0.6], edge: [0.65, 0.2, 0.45], corner: [0, 0, 0]}\n"
    "fluxes: {across: {line: [[0.65, 0], [0.65, 0.8]], direction: +x, frequencies: [0.2, 0.5]},\n"
    "         up: {plane: {z: 0.2}, direction: +z, frequencies: [0.3]}}\n";

static const char *replaced(const char *text, const char *word, const char *with) {
  const char *found = strstr(text, word);
  return found ? TEXT("%.*s%s%s", (int)(found - text), text, with,
                      replaced(found + strlen(word), word, with))
               : text;
}

const char *solid_case(int which, bool acoustic, int degree, int z_degree) {
  static const char *const bodies[SOLID_CASES] = {closed, open, periodic};
  static const char *const words[][3] = {{"{E:", "{epsilon:", "{density:"},
                                         {" H:", " mu:", " compressibility:"},
                                         {"{H:", "{mu:", "{compressibility:"},
                                         {"FREE", "pmc", "soft"},
                                         {"PINNED", "pec", "hard"},
                                         {"ONE", "Hz", "p"},
                                         {"TWO", "Ey", "vy"},
                                         {"THREE", "Ez", "vz"},
                                         {"FOUR", "Hx", "vx"}};
  const char *text =
      TEXT("physics: %s\ndegree: %d\nmesh: {size: 0.6, z_size: 0.3, z_degree: %d}\n%s%s",
           acoustic ? "acoustic" : "maxwell", degree, z_degree, bodies[which], experiment);
  for (size_t k = 0; k < sizeof words / sizeof *words; k++)
    text = replaced(text, words[k][0], words[k][1 + acoustic]);
  return text;
}
