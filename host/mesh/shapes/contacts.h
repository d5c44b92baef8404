// Makes a circle touch another circle, or a straight side, that it misses or overlaps by a hair, as
// it does when its numbers are rounded. That gap would set the time step.
#ifndef DC_MESH_CONTACTS_H
#define DC_MESH_CONTACTS_H

#include "drawing.h"

// A circle gives way only near the contact, and by no more than the accuracy allows.
bool dc_close_contacts(dc_drawing *drawing, double accuracy, dc_pool *pool, dc_error *error);

#endif
