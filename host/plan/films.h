// Finds the thin films among a geometry's shapes, and takes them out of it.
#ifndef DC_PLAN_FILMS_H
#define DC_PLAN_FILMS_H

#include "case/model.h"
#include "survey.h"

// A place has the coordinates (s, u), along the film and across it. The film lies between u = 0 and
// its thickness.
typedef struct {
  bool is_round;
  bool is_shell; // it is round, and has its centre on an axis, so only its upper half is drawn
  double origin[2], normal[2]; // A round film has its centre here, and no normal.
  double radius;               // of a round film's inner face
  double thickness;
  double ends[2]; // of a straight film, within the box
  bool is_tip[2]; // the end is inside the box, and not on its side
  double level;   // the u of the line that stands for it in the mesh
  double nearest; // the distance to the nearest thing that scatters, or infinity
  double corner;  // the least size of a shape with a corner on it, or infinity
  int shape, material;

  // sheets.h sets these.
  double size, tip_size; // of the triangles, at most; or 0
  dc_wall sheet;
} dc_film;

typedef struct {
  int count;
  dc_film *items;
} dc_films;

void dc_film_place(const dc_film *film, const double x[2], double place[2]);

// Whether this shape is a film no thicker than `thickest`, which nothing covers or crosses.
bool dc_find_film(const dc_model *model, int shape, double thickest, dc_film *film);

// Whether two films are too close for both to become sheets.
bool dc_films_touch(const dc_model *model, const dc_film *a, const dc_film *b);

// Squeezes each film into a line. It copies the arrays of the geometry first.
bool dc_flatten_films(dc_films films, dc_pool *pool, dc_geometry_case *geometry, dc_error *error);

#endif
