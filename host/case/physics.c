#include "physics.h"

#include "domain.h"

#include <stddef.h>

const char *const dc_physics_names[] = {"maxwell-hz", "maxwell-ez", "acoustic", "maxwell", NULL};

const dc_physics dc_all_physics[] = {
    {DC_MAXWELL_HZ,
     {"Hz", "Ex", "Ey", "Hz.im", "Ex.im", "Ey.im"},
     "E",
     {"mu", "epsilon"},
     {"pmc", "pec"},
     DC_PINNED_WALL,
     {{1, 0}, {0, 1}},
     -1,
     false},
    {DC_MAXWELL_EZ,
     {"Ez", "Hx", "Hy", "Ez.im", "Hx.im", "Hy.im"},
     "H",
     {"epsilon", "mu"},
     {"pec", "pmc"},
     DC_FREE_WALL,
     {{-1, 0}, {0, -1}},
     -1,
     false},
    {DC_ACOUSTIC,
     {"p", "vx", "vy", "p.im", "vx.im", "vy.im"},
     "v",
     {"compressibility", "density"},
     {"soft", "hard"},
     DC_PINNED_WALL,
     {{0, -1}, {1, 0}},
     1,
     false},
    {DC_MAXWELL_HZ,
     {"Hz", "Ex", "Ey", "Hz.im", "Ex.im", "Ey.im"},
     "E",
     {"mu", "epsilon"},
     {"pmc", "pec"},
     DC_PINNED_WALL,
     {{1, 0}, {0, 1}},
     -1,
     true},
};
