// Formulas in x, y and t. The one user of muParser.
#ifndef DC_FORMULA_H
#define DC_FORMULA_H

#include "document.h"

typedef double dc_function(double x, double y, double t, void *user);

// A constant, or else a program's function.
typedef struct {
  const char *name;
  double value;
  dc_function *function;
  void *user;
} dc_symbol;

typedef struct {
  int count;
  dc_symbol *symbols;
} dc_scope;

enum { DC_IN_SPACE = 1, DC_IN_TIME = 2 };

// Stands by itself: the constants' values are written into the text. Zeroed, it is absent.
typedef struct {
  const char *text, *place;
  dc_function *function;
  void *user;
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
  double x, y, t;
} dc_evaluator;

void dc_evaluator_open(dc_evaluator *evaluator, const dc_formula *formula);
void dc_evaluator_close(dc_evaluator *evaluator);

// Refuses a value that is not finite. An absent formula gives 0.
bool dc_evaluate(dc_evaluator *evaluator, double x, double y, double t, double *value,
                 dc_error *error);

#endif
