#include "physics.h"

#include <stddef.h>

const char *const dc_physics_names[] = {"maxwell-hz", "maxwell-ez", "acoustic", "maxwell", NULL};

#define LIKE_MAXWELL_HZ                                                                            \
  .kind = DC_MAXWELL_HZ, .component_count = 3, .of_vector = 06,                                    \
  .components = {"Hz", "Ex", "Ey", "Hz.im", "Ex.im", "Ey.im"}, .vector_name = "E",                 \
  .properties = {"mu", "epsilon"}, .boundaries = {"pmc", "pec"}, .turn = {{1, 0}, {0, 1}},         \
  .source_sign = -1, .default_wall = DC_PINNED_WALL

const dc_physics dc_all_physics[] = {
    {LIKE_MAXWELL_HZ},
    {.kind = DC_MAXWELL_EZ,
     .component_count = 3,
     .of_vector = 06,
     .components = {"Ez", "Hx", "Hy", "Ez.im", "Hx.im", "Hy.im"},
     .vector_name = "H",
     .properties = {"epsilon", "mu"},
     .boundaries = {"pec", "pmc"},
     .turn = {{-1, 0}, {0, -1}},
     .source_sign = -1,
     .default_wall = DC_FREE_WALL},
    {.kind = DC_ACOUSTIC,
     .component_count = 3,
     .of_vector = 06,
     .components = {"p", "vx", "vy", "p.im", "vx.im", "vy.im"},
     .vector_name = "v",
     .properties = {"compressibility", "density"},
     .boundaries = {"soft", "hard"},
     .turn = {{0, -1}, {1, 0}},
     .source_sign = 1,
     .default_wall = DC_PINNED_WALL},
    {LIKE_MAXWELL_HZ, .all_components = true},
};

static const dc_physics solid_light = {.kind = DC_MAXWELL_HZ,
                                       .component_count = 6,
                                       .of_vector = 07,
                                       .components = {"Ex", "Ey", "Ez", "Hx", "Hy", "Hz", "Ex.im",
                                                      "Ey.im", "Ez.im", "Hx.im", "Hy.im", "Hz.im"},
                                       .vector_name = "E",
                                       .properties = {"mu", "epsilon"},
                                       .boundaries = {"pmc", "pec"},
                                       .turn = {{1, 0}, {0, 1}},
                                       .source_sign = -1,
                                       .default_wall = DC_PINNED_WALL,
                                       .is_solid = true};

static const dc_physics solid_sound = {
    .kind = DC_ACOUSTIC,
    .component_count = 4,
    .of_vector = 016,
    .components = {"p", "vx", "vy", "vz", "p.im", "vx.im", "vy.im", "vz.im"},
    .vector_name = "v",
    .properties = {"compressibility", "density"},
    .boundaries = {"soft", "hard"},
    .turn = {{0, -1}, {1, 0}},
    .source_sign = 1,
    .default_wall = DC_PINNED_WALL,
    .is_solid = true};

const char *dc_physics_name(const dc_physics *physics) {
  return physics == &solid_light || physics->all_components ? "maxwell"
                                                            : dc_physics_names[physics->kind];
}

const dc_physics *dc_solid_physics(const dc_physics *physics) {
  if (physics->kind == DC_ACOUSTIC) return &solid_sound;
  return physics->all_components ? &solid_light : NULL;
}
