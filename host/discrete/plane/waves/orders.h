// The plane waves into which a periodic row diffracts.
#ifndef DC_PLANE_WAVES_ORDERS_H
#define DC_PLANE_WAVES_ORDERS_H

#include "engine/monitors.h"
#include "wave.h"

// Fills in the result's orders, from `pool`, and its incident wave.
bool dc_find_orders(const dc_plane_wave *wave, const dc_monitors *monitors, dc_pool *pool,
                    dc_scattered *result, dc_error *error);

#endif
