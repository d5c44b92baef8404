// The part of D that changes with the frequency, for a form of one scalar. It is a sum of terms.
// Each is a function of the frequency, times a weighted sum of squares, which are its rows.
#ifndef DC_SECTION_VARYING_H
#define DC_SECTION_VARYING_H

#include "form.h"
#include "pool.h"

// With χ for the dispersion, the functions are ω², ω² χ, χ, 1 / (base + χ) and i / ω.
typedef struct {
  enum { DC_INERTIA, DC_ADDED_INERTIA, DC_ADDED_WEIGHT, DC_AZIMUTHAL, DC_RESISTANCE } kind;
  const dc_dispersion *dispersion;
  double base;
  int64_t count, next, first_outer; // rows: its own; the next to list; the first beyond the mesh
} dc_term;

// What is squared: a sum over places in the fields.
typedef struct {
  int32_t places[3];
  double factors[3];
} dc_square_row;

// The first term is ω², with a row for each of the scalar's unknowns. Such a row has one place.
typedef struct {
  int count;
  dc_term *terms;
  int64_t *starts; // [term + 1], in whole blocks of rows; those beyond a term's own have no weight
  dc_square_row *rows;
  dc_complex *weights; // [row]
  bool is_whole;       // or else D also changes in a way that these terms cannot hold
} dc_varying;

// Finds only the terms and their starts.
bool dc_count_varying(const dc_form *form, int block, dc_pool *pool, dc_varying *v,
                      dc_error *error);

// Lists the rows, for the form's present PML.
bool dc_list_varying(const dc_form *form, dc_pool *pool, dc_varying *v, dc_error *error);

dc_complex dc_term_at(const dc_term *term, double omega);

#endif
