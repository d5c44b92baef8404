// Grows a reduced model until it holds at a piece of the band, or is full.
#ifndef DC_FREQUENCY_PIECE_H
#define DC_FREQUENCY_PIECE_H

#include "reduced.h"

typedef struct {
  int count;
  int *indices;       // of the drive's frequencies, ascending
  dc_answer *answers; // likewise
  double tolerance;   // of the field's relative error

  // It is told the share of the work that seems done. Returning false stops the work.
  bool (*go_on)(void *context, double share, dc_error *error);
  void *context;
} dc_piece;

// The model has been restarted. The piece keeps only the frequencies at which it holds in the end,
// with their answers.
bool dc_solve_piece(dc_reduced *model, dc_piece *piece, dc_error *error);

#endif
