#include "formula.h"

#include "locks.h"

#include <ctype.h>
#include <math.h>
#include <muParserDLL.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_LENGTH = 19000 }; // muParser takes 20000 characters

static bool is_order(double n) {
  return fabs(n) <= 10000 && n == floor(n);
}
static double besselj(double n, double x) {
  return is_order(n) ? jn((int)n, x) : (double)NAN;
}
static double bessely(double n, double x) {
  return is_order(n) ? yn((int)n, x) : (double)NAN;
}
static double modulo(double x, double y) {
  return x - y * floor(x / y);
}

// Those without a pointer are muParser's own.
static const struct {
  const char *name;
  muFun1_t unary;
  muFun2_t binary;
} functions[] = {{"sin", sin, NULL},     {"cos", cos, NULL},         {"tan", tan, NULL},
                 {"asin", asin, NULL},   {"acos", acos, NULL},       {"atan", atan, NULL},
                 {"sinh", sinh, NULL},   {"cosh", cosh, NULL},       {"tanh", tanh, NULL},
                 {"asinh", asinh, NULL}, {"acosh", acosh, NULL},     {"atanh", atanh, NULL},
                 {"exp", exp, NULL},     {"log", log, NULL},         {"ln", log, NULL},
                 {"log2", log2, NULL},   {"log10", log10, NULL},     {"sqrt", sqrt, NULL},
                 {"cbrt", cbrt, NULL},   {"abs", fabs, NULL},        {"floor", floor, NULL},
                 {"ceil", ceil, NULL},   {"round", round, NULL},     {"rint", rint, NULL},
                 {"erf", erf, NULL},     {"erfc", erfc, NULL},       {"pow", NULL, pow},
                 {"atan2", NULL, atan2}, {"hypot", NULL, hypot},     {"mod", NULL, modulo},
                 {"fmod", NULL, fmod},   {"besselj", NULL, besselj}, {"bessely", NULL, bessely},
                 {"sign", NULL, NULL},   {"min", NULL, NULL},        {"max", NULL, NULL}};
enum { FUNCTIONS = sizeof functions / sizeof *functions };

static const char name_characters[] =
    "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_0123456789";

static double both(double a, double b) {
  return a != 0 && b != 0;
}
static double either(double a, double b) {
  return a != 0 || b != 0;
}

// muParser cuts constants to integers when it folds && and ||, so 0.5 && 1 would be 0. They are
// replaced with operators of the same precedence, whose signs no formula can hold.
static void set_expression(void *parser, const char *formula) {
  enum { PRECEDENCE_OF_OR = 1, PRECEDENCE_OF_AND = 2 };
  char text[MAX_LENGTH + 1];
  snprintf(text, sizeof text, "%s", formula);
  for (char *at = text; (at = strpbrk(at, "&|")); at++)
    if (at[1] == *at) {
      at[0] = at[0] == '&' ? '#' : '~';
      *++at = ' ';
    }
  mupDefineOprt(parser, "#", both, PRECEDENCE_OF_AND, muOPRT_ASCT_LEFT, 1);
  mupDefineOprt(parser, "~", either, PRECEDENCE_OF_OR, muOPRT_ASCT_LEFT, 1);
  mupSetExpr(parser, text);
}

void dc_evaluator_open(dc_evaluator *e, const dc_formula *formula) {
  *e = (dc_evaluator){.formula = formula};
  if (!formula->text || dc_is_function(formula->function)) return;
  e->parser = mupCreate(muBASETYPE_FLOAT);
  for (int k = 0; k < FUNCTIONS; k++) {
    if (functions[k].unary) mupDefineFun1(e->parser, functions[k].name, functions[k].unary, 1);
    if (functions[k].binary) mupDefineFun2(e->parser, functions[k].name, functions[k].binary, 1);
  }
  mupDefineVar(e->parser, "x", &e->x);
  mupDefineVar(e->parser, "y", &e->y);
  mupDefineVar(e->parser, "z", &e->z);
  mupDefineVar(e->parser, "t", &e->t);
  set_expression(e->parser, formula->text);
}

void dc_evaluator_close(dc_evaluator *e) {
  if (e->parser) mupRelease(e->parser);
  e->parser = NULL;
}

bool dc_evaluate(dc_evaluator *e, double x, double y, double t, double *value, dc_error *error) {
  const dc_formula *f = e->formula;
  e->x = x;
  e->y = y;
  e->t = t;
  *value = e->parser                     ? mupEval(e->parser)
           : dc_is_function(f->function) ? dc_call(f->function, (double[]){x, y, e->z}, t)
                                         : 0;
  if (isfinite(*value)) return true;
  char height[40] = "";
  if (e->z != 0) snprintf(height, sizeof height, "z = %.9g, ", e->z);
  return dc_refuse(error,
                   "%s: the formula gives %s at x = %.9g, y = %.9g, %st = %.9g: make it finite "
                   "there, with a ? b : c if need be",
                   f->place, isnan(*value) ? "NaN" : "infinity", x, y, height, t);
}

bool dc_evaluate_at(dc_evaluator *e, const double x[3], double t, double *value, dc_error *error) {
  e->z = x[2];
  return dc_evaluate(e, x[0], x[1], t, value, error);
}

bool dc_is_identifier(const char *name) {
  return *name && !isdigit((unsigned char)*name) && !name[strspn(name, name_characters)];
}

bool dc_name_is_free(const char *name) {
  return dc_is_identifier(name) && strcmp(name, "x") != 0 && strcmp(name, "y") != 0 &&
         strcmp(name, "t") != 0 && strcmp(name, "pi") != 0;
}

static const dc_symbol *find_symbol(const dc_scope *scope, const char *name, bool exactly) {
  for (int k = scope->count - 1; k >= 0; k--)
    if (exactly ? !strcmp(scope->symbols[k].name, name)
                : dc_same_name(scope->symbols[k].name, name))
      return &scope->symbols[k];
  return NULL;
}

// Rewrites a user's formula into one that muParser cannot misread.
typedef struct {
  const dc_node *node;
  const dc_scope *scope;
  int variables, depth;
  dc_error *error;
  size_t length;
  char text[MAX_LENGTH + 128];
} rewriter;

static bool append(rewriter *r, const char *text, size_t length) {
  if (r->length + length > MAX_LENGTH)
    return dc_refuse_node(r->node, r->error,
                          "the formula is longer than the limit of %d characters", MAX_LENGTH);
  memcpy(r->text + r->length, text, length);
  r->length += length;
  r->text[r->length] = 0;
  return true;
}

static bool append_value(rewriter *r, double value) {
  char text[40];
  return append(r, text, (size_t)snprintf(text, sizeof text, "(%.17g)", value));
}

static bool rewrite_call(rewriter *r, const char *name) {
  const char *names[FUNCTIONS + 1] = {NULL};
  for (int k = 0; k < FUNCTIONS; k++) {
    names[k] = functions[k].name;
    if (dc_same_name(name, names[k])) return append(r, names[k], strlen(names[k]));
  }
  int guess = dc_nearest_name(name, names);
  if (guess < 0)
    return dc_refuse_node(r->node, r->error,
                          "unknown function '%s' in the formula: write it out with such as exp and "
                          "sin, or write a product with *",
                          name);
  return dc_refuse_node(
      r->node, r->error,
      "unknown function '%s' in the formula: did you mean '%s', or a product with *?", name,
      names[guess]);
}

static bool rewrite_name(rewriter *r, const char *name) {
  const dc_symbol *symbol = find_symbol(r->scope, name, true);
  // T is more likely a period that was never defined than the time.
  int variable = !strcmp(name, "t")                                   ? DC_IN_TIME
                 : dc_same_name(name, "x") || dc_same_name(name, "y") ? DC_IN_SPACE
                 : dc_same_name(name, "z")                            ? r->variables & DC_IN_HEIGHT
                                                                      : 0;
  if (!symbol && (variable & r->variables)) return append(r, &(char){(char)tolower(*name)}, 1);
  if (!symbol && dc_same_name(name, "pi")) return append_value(r, M_PI);
  if (!symbol && !variable) symbol = find_symbol(r->scope, name, false);
  if (symbol && !dc_is_function(symbol->function)) return append_value(r, symbol->value);
  if (symbol)
    return dc_refuse_node(r->node, r->error,
                          "the program's function '%s' must be the whole of a formula in x, y or t",
                          name);
  return dc_refuse_node(
      r->node, r->error,
      "unknown name '%s' in the formula: here it may use %s%s%spi, and constants defined before it",
      name, r->variables & DC_IN_SPACE ? "x, y, " : "", r->variables & DC_IN_HEIGHT ? "z, " : "",
      r->variables & DC_IN_TIME ? "t, " : "");
}

static bool rewrite_symbol(rewriter *r, const char **at) {
  const char *start = *at;
  int32_t c = dc_next_character(at);
  if (c == 0x2212 || c == 0x2013) return append(r, "-", 1);
  if (c == 0xA0 || (c > 0 && c < 0x80 && isspace(c))) return append(r, " ", 1);
  if (start[1] == '=' && strchr("<>=!", *start)) {
    ++*at;
    return append(r, start, 2);
  }
  r->depth += (c == '(') - (c == ')');
  if (c == '=')
    return dc_refuse_node(r->node, r->error,
                          "a formula cannot assign with '=': write == to compare");
  if (c == ',' && r->depth <= 0)
    return dc_refuse_node(r->node, r->error,
                          "'%.80s' has a comma: write a decimal point, not a decimal comma",
                          r->node->text);
  if (c == '*' && **at == '*')
    return dc_refuse_node(r->node, r->error, "write a power with ^, not **");
  if (c > 0 && c < 0x80 && strchr("+-*/^()<>?:,&|", c)) return append(r, start, 1);
  return dc_refuse_node(r->node, r->error, "a formula cannot hold '%.*s'%s", (int)(*at - start),
                        start, dc_typography_hint(r->node->text));
}

static bool rewrite(rewriter *r) {
  for (const char *at = r->node->text; *at;) {
    bool ok;
    if (isdigit((unsigned char)*at) || *at == '.') {
      size_t length = strspn(at, "0123456789.");
      if (tolower(at[length]) == 'e')
        length += at[length + 1] == '-' || at[length + 1] == '+' ? 2 : 1;
      length += strspn(at + length, "0123456789");
      ok = append(r, at, length);
      at += length;
    } else if (strchr(name_characters, *at)) {
      char name[100];
      size_t length = strspn(at, name_characters);
      snprintf(name, sizeof name, "%.*s", (int)length, at);
      at += length + strspn(at + length, " \t\n");
      ok = append(r, " ", 1) &&
           (*at == '(' ? rewrite_call(r, name) : rewrite_name(r, name) && append(r, " ", 1));
    } else {
      ok = rewrite_symbol(r, &at);
    }
    if (!ok) return false;
  }
  return true;
}

// Checks the syntax, and gives the value at the origin.
static bool try_formula(const dc_node *node, const char *text, double *value, dc_error *error) {
  dc_formula formula = {.text = text};
  dc_evaluator e;
  dc_evaluator_open(&e, &formula);
  *value = mupEval(e.parser);
  bool ok = !mupError(e.parser);
  if (!ok) {
    dc_lock(DC_MUPARSER_LOCK);
    const char *message = mupGetErrorMsg(e.parser), *position = strstr(message, " at position");
    int length =
        position ? (int)(position - message) : 200; // positions are those of the rewritten text
    dc_node_error(node, error, "cannot read '%.200s' as a number or formula: %.*s", node->text,
                  length, message);
    dc_unlock(DC_MUPARSER_LOCK);
  }
  dc_evaluator_close(&e);
  return ok;
}

static bool is_text(const dc_node *node, dc_error *error) {
  return node->type == DC_TEXT || dc_refuse_node(node, error, "give a number or a formula here");
}

bool dc_formula_read(const dc_node *node, const dc_scope *scope, int variables, dc_pool *pool,
                     dc_formula *formula, dc_error *error) {
  if (!is_text(node, error)) return false;
  const dc_symbol *symbol = find_symbol(scope, node->text, true);
  if (symbol && dc_is_function(symbol->function)) {
    *formula = (dc_formula){dc_pool_print(pool, "%s", node->text), dc_node_place(node, pool),
                            symbol->function};
    return dc_pool_ok(pool, error);
  }
  rewriter r = {.node = node, .scope = scope, .variables = variables, .error = error};
  double value;
  if (!rewrite(&r) || !try_formula(node, r.text, &value, error)) return false;
  *formula =
      (dc_formula){.text = dc_pool_print(pool, "%s", r.text), .place = dc_node_place(node, pool)};
  return dc_pool_ok(pool, error);
}

bool dc_formula_varies(const dc_formula *formula) {

  for (const char *at = formula->text; *at;) {
    size_t length = strspn(at, name_characters);
    if (length == 1 && strchr("xyz", *at)) return true;
    at += length ? length : 1;
  }
  return dc_is_function(formula->function);
}

bool dc_number_read(const dc_node *node, const dc_scope *scope, double *value, dc_error *error) {
  if (!is_text(node, error)) return false;
  char *end;
  *value = strtod(node->text, &end);
  if (*end || end == node->text ||
      strpbrk(node->text, "xXnN")) { // hexadecimal, inf and nan are not numbers
    rewriter r = {.node = node, .scope = scope, .error = error};
    if (!rewrite(&r) || !try_formula(node, r.text, value, error)) return false;
  }
  return isfinite(*value) || dc_refuse_node(node, error, "'%.200s' gives %s: it must be finite",
                                            node->text, isnan(*value) ? "NaN" : "infinity");
}
