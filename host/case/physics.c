#include "physics.h"

#include <stddef.h>

const char *const dc_physics_names[] = {"maxwell-hz", "maxwell-ez", "acoustic", "maxwell", NULL};

#define LIKE_MAXWELL_HZ                                                                            \
  .kind = DC_MAXWELL_HZ, .component_count = 3,                                                     \
  .components = {"Hz", "Ex", "Ey", "Hz.im", "Ex.im", "Ey.im"}, .vector_name = "E",                 \
  .properties = {"mu", "epsilon"}, .boundaries = {"pmc", "pec"}, .turn = {{1, 0}, {0, 1}},         \
  .source_sign = -1, .default_wall = DC_PINNED_WALL

const dc_physics dc_all_physics[] = {
    {LIKE_MAXWELL_HZ},
    {.kind = DC_MAXWELL_EZ,
     .component_count = 3,
     .components = {"Ez", "Hx", "Hy", "Ez.im", "Hx.im", "Hy.im"},
     .vector_name = "H",
     .properties = {"epsilon", "mu"},
     .boundaries = {"pec", "pmc"},
     .turn = {{-1, 0}, {0, -1}},
     .source_sign = -1,
     .default_wall = DC_FREE_WALL},
    {.kind = DC_ACOUSTIC,
     .component_count = 3,
     .components = {"p", "vx", "vy", "p.im", "vx.im", "vy.im"},
     .vector_name = "v",
     .properties = {"compressibility", "density"},
     .boundaries = {"soft", "hard"},
     .turn = {{0, -1}, {1, 0}},
     .source_sign = 1,
     .default_wall = DC_PINNED_WALL},
    {LIKE_MAXWELL_HZ, .all_components = true},
};
