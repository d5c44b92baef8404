// Formulas in x, y, z and t. The one user of muParser.
#ifndef DC_FORMULA_H
#define DC_FORMULA_H

#include "document.h"

// A program's function is of one of the two kinds. Zeroed, it is absent.
typedef struct {
  double (*flat)(double x, double y, double t, void *user);
  double (*solid)(double x, double y, double z, double t, void *user);
  void *user;
} dc_function;

static inline bool dc_is_function(dc_function f) {
  return f.flat || f.solid;
}

static inline double dc_call(dc_function f, const double x[3], double t) {
  return f.solid ? f.solid(x[0], x[1], x[2], t, f.user) : f.flat(x[0], x[1], t, f.user);
}

// A constant, or else a program's function.
typedef struct {
  const char *name;
  double value;
  dc_function function;
} dc_symbol;

typedef struct {
  int count;
  dc_symbol *symbols;
} dc_scope;

enum { DC_IN_SPACE = 1, DC_IN_TIME = 2, DC_IN_HEIGHT = 4 };

// Stands by itself: the constants' values are written into the text. Zeroed, it is absent.
typedef struct {
  const char *text, *place;
  dc_function function;
} dc_formula;

bool dc_is_identifier(const char *name);

// Whether a constant may have this name.
bool dc_name_is_free(const char *name);

bool dc_formula_read(const dc_node *node, const dc_scope *scope, int variables, dc_pool *pool,
                     dc_formula *formula, dc_error *error);

// Whether a formula in space depends on the place.
bool dc_formula_varies(const dc_formula *formula);

// A finite number, which may be written as a formula.
bool dc_number_read(const dc_node *node, const dc_scope *scope, double *value, dc_error *error);

// Evaluates a formula on one thread. It must not move while it is open.
typedef struct {
  const dc_formula *formula;
  void *parser;
  double x, y, z, t;
} dc_evaluator;

void dc_evaluator_open(dc_evaluator *evaluator, const dc_formula *formula);
void dc_evaluator_close(dc_evaluator *evaluator);

// Refuses a value that is not finite. An absent formula gives 0. The first keeps the evaluator's z.
bool dc_evaluate(dc_evaluator *evaluator, double x, double y, double t, double *value,
                 dc_error *error);
bool dc_evaluate_at(dc_evaluator *evaluator, const double x[3], double t, double *value,
                    dc_error *error);

#endif
