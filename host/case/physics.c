#include "physics.h"

#include "domain.h"

#include <stddef.h>

const char *const dc_physics_names[] = {"maxwell-hz", "maxwell-ez", "acoustic", NULL};

const dc_physics dc_all_physics[] = {
    {DC_MAXWELL_HZ,
     {"Hz", "Ex", "Ey"},
     "E",
     {"epsilon", "mu"},
     {"pmc", "pec", "pml"},
     DC_PINNED_WALL,
     {{1, 0}, {0, 1}},
     -1},
    {DC_MAXWELL_EZ,
     {"Ez", "Hx", "Hy"},
     "H",
     {"epsilon", "mu"},
     {"pec", "pmc", "pml"},
     DC_FREE_WALL,
     {{-1, 0}, {0, -1}},
     -1},
    {DC_ACOUSTIC,
     {"p", "vx", "vy"},
     "v",
     {"density", "speed"},
     {"soft", "hard", "pml"},
     DC_PINNED_WALL,
     {{0, -1}, {1, 0}},
     1},
};

void dc_physics_weights(const dc_physics *physics, const double properties[2], double weights[2]) {
  double first = properties[0], second = properties[1];
  weights[0] = physics->kind == DC_MAXWELL_HZ   ? second
               : physics->kind == DC_MAXWELL_EZ ? first
                                                : 1 / (first * second * second);
  weights[1] = physics->kind == DC_MAXWELL_EZ ? second : first;
}
