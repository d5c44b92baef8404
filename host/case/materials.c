#include "materials.h"

#include "units.h"

#include <math.h>
#include <string.h>

static const dc_weight unit_weight = {.base = {1, 0, 1}};

// A number, or a formula in x and y.
static bool read_entry(dc_reader *r, const dc_node *node, int entry, dc_weight *weight) {
  dc_formula formula;
  if (!node) return true;
  if (!dc_read_formula(r, node, DC_IN_SPACE, &formula)) return false;
  if (dc_formula_varies(&formula)) {
    weight->formulas[entry] = formula;
    return true;
  }
  if (!dc_read_number(r, node, &weight->base[entry])) return false;
  return entry == 1 || weight->base[entry] > 0 ||
         dc_refuse_node(node, r->error, "%.9g is not possible: it must be positive%s",
                        weight->base[entry],
                        weight->tensor ? ", so that the tensor is positive definite"
                        : weight->form == DC_BY_SPEED
                            ? ""
                            : ". A metal's negative weight comes from a Drude pole: write {base: "
                              "1, drude: [{strength: 1, frequency: ..., damping: ...}]}");
}

bool dc_weight_varies(const dc_weight *w) {
  return w->formulas[0].text || w->formulas[1].text || w->formulas[2].text;
}

static bool read_tensor(dc_reader *r, const dc_node *node, const dc_node *xx, const dc_node *xy,
                        const dc_node *yy, dc_weight *w) {
  w->tensor = true;
  if (!xx || !yy)
    return dc_refuse_node(node, r->error, "a tensor needs both 'xx' and 'yy': add the other");
  return read_entry(r, xx, 0, w) && read_entry(r, xy, 1, w) && read_entry(r, yy, 2, w) &&
         (dc_weight_varies(w) || w->base[0] * w->base[2] > w->base[1] * w->base[1] ||
          dc_refuse_node(node, r->error,
                         "the tensor is not positive definite: xy^2 must be below xx * yy"));
}

static bool read_base(dc_reader *r, const dc_node *node, dc_weight *w) {
  const dc_node *v[3];
  if (!node || node->type != DC_MAP) return read_entry(r, node, 0, w);
  return dc_read_keys(r, node, DC_NAMES("xx", "xy", "yy"), 0, v) &&
         read_tensor(r, node, v[0], v[1], v[2], w);
}

static bool read_pole(dc_reader *r, const dc_node *node, dc_pole *pole) {
  const dc_node *v[3];
  if (pole->kind == DC_DEBYE)
    return dc_read_keys(r, node, DC_NAMES("strength", "time"), 2, v) &&
           dc_read_nonnegative(r, v[0], &pole->strength) && dc_read_positive(r, v[1], &pole->time);
  return dc_read_keys(r, node, DC_NAMES("strength", "frequency", "damping"), 2, v) &&
         dc_read_nonnegative(r, v[0], &pole->strength) &&
         dc_read_positive(r, v[1], &pole->frequency) &&
         dc_read_nonnegative(r, v[2], &pole->damping);
}

// A single pole needs no list. Those of no strength are dropped.
static bool read_poles(dc_reader *r, const dc_node *node, dc_pole_kind kind, dc_dispersion *d) {
  int count = 1;
  bool single = node && node->type == DC_MAP;
  if (!single && !dc_read_count(r, node, DC_LIST, DC_MAX_POLES, &count)) return false;
  for (int k = 0; node && k < count; k++) {
    dc_pole pole = {.kind = kind};
    if (!read_pole(r, single ? node : &node->items[k], &pole)) return false;
    if (fmax(pole.strength, fmax(pole.frequency, pole.damping)) > 1e60 || pole.time > 1e60)
      return dc_refuse_node(node, r->error, "the pole is beyond 1e60: choose other units");
    if (pole.strength == 0) continue;
    if (d->pole_count == DC_MAX_POLES)
      return dc_refuse_node(node, r->error, "the poles are more than the limit of %d",
                            DC_MAX_POLES);
    if (!DC_GROW(r->pool, d->poles, d->pole_count)) return dc_pool_ok(r->pool, r->error);
    d->poles[d->pole_count++] = pole;
  }
  return true;
}

static bool read_weight(dc_reader *r, const dc_node *node, dc_field field, dc_weight *w) {
  enum { BASE, CONDUCTIVITY, LORENTZ, DRUDE, DEBYE, XX, XY, YY, UNIT, RANGE, KEYS };
  const dc_node *v[KEYS];
  if (!node || node->type != DC_MAP) return read_entry(r, node, 0, w);
  if (!dc_read_keys(r, node,
                    DC_NAMES("base", "conductivity", "lorentz", "drude", "debye", "xx", "xy", "yy",
                             "unit", "range"),
                    0, v))
    return false;
  bool entries = v[XX] || v[XY] || v[YY];
  if (entries && v[BASE])
    return dc_refuse_node(node, r->error, "give 'base', or 'xx' and 'yy', and not both");
  if (!(entries ? read_tensor(r, node, v[XX], v[XY], v[YY], w) : read_base(r, v[BASE], w)))
    return false;
  if (w->tensor && field == DC_SCALAR)
    return dc_refuse_node(node, r->error,
                          "in %s this is the weight of %s, which has one component: give a number, "
                          "such as the tensor's zz. Only '%s' can be a tensor",
                          dc_physics_names[r->c->physics->kind], r->c->physics->components[0],
                          r->c->physics->properties[DC_VECTOR]);
  return dc_read_nonnegative(r, v[CONDUCTIVITY], &w->dispersion.conductivity) &&
         read_poles(r, v[LORENTZ], DC_LORENTZ, &w->dispersion) &&
         read_poles(r, v[DRUDE], DC_DRUDE, &w->dispersion) &&
         read_poles(r, v[DEBYE], DC_DEBYE, &w->dispersion) &&
         dc_read_unit_and_range(r, v[UNIT], v[RANGE], &w->dispersion);
}

static bool read_extinction(dc_reader *r, const dc_node *node, dc_weight *w) {
  double n = w->base[0], k = 0;
  if (!dc_read_nonnegative(r, node, &k)) return false;
  if (k == 0) return true;
  if (!r->c->band.place)
    return dc_refuse_node(node, r->error,
                          "an extinction holds at one frequency, so it needs a band: add "
                          "'wavelengths' or 'frequencies' to the case");
  if (dc_weight_varies(w))
    return dc_refuse_node(node, r->error,
                          "an extinction needs a constant index: write 'epsilon: {base: FORMULA, "
                          "conductivity: ...}'");
  if (k >= n)
    return dc_refuse_node(node, r->error,
                          "with an extinction of at least the index, the real part of epsilon is "
                          "not positive. That needs a Drude pole: write 'epsilon: {base: 1, drude: "
                          "[{strength: 1, frequency: ..., damping: ...}]}'");
  w->index = n;
  w->extinction = k;
  return true;
}

static bool read_dielectric(dc_reader *r, const dc_node *node, dc_weight weights[2]) {
  enum { EPSILON, MU, INDEX, EXTINCTION, KEYS };
  const dc_node *v[KEYS];
  dc_field electric = r->c->physics->kind == DC_MAXWELL_EZ ? DC_SCALAR : DC_VECTOR,
           magnetic = DC_VECTOR - electric;
  if (!dc_read_keys(r, node, DC_NAMES("epsilon", "mu", "index", "extinction"), 0, v)) return false;
  if (!v[INDEX] && !v[EXTINCTION])
    return read_weight(r, v[EPSILON], electric, &weights[electric]) &&
           read_weight(r, v[MU], magnetic, &weights[magnetic]);
  if (v[EPSILON] || v[MU])
    return dc_refuse_node(
        node, r->error,
        "give 'index' with 'extinction', or 'epsilon' with 'mu', and not some of each");
  weights[electric].form = DC_BY_INDEX;
  return read_entry(r, v[INDEX], 0, &weights[electric]) &&
         read_extinction(r, v[EXTINCTION], &weights[electric]);
}

static bool read_fluid(dc_reader *r, const dc_node *node, dc_weight weights[2]) {
  enum { DENSITY, SPEED, COMPRESSIBILITY, KEYS };
  const dc_node *v[KEYS];
  if (!dc_read_keys(r, node, DC_NAMES("density", "speed", "compressibility"), 0, v) ||
      !read_weight(r, v[DENSITY], DC_VECTOR, &weights[DC_VECTOR]))
    return false;
  if (v[SPEED] && v[COMPRESSIBILITY])
    return dc_refuse_node(node, r->error,
                          "'speed' and 'compressibility' exclude each other: keep one of them");
  if (v[COMPRESSIBILITY]) return read_weight(r, v[COMPRESSIBILITY], DC_SCALAR, &weights[DC_SCALAR]);
  if (weights[DC_VECTOR].tensor)
    return dc_refuse_node(
        node, r->error,
        "with a tensor for its density, a fluid has no one speed: give 'compressibility'");
  if (v[SPEED] && v[SPEED]->type == DC_MAP)
    return dc_refuse_node(
        v[SPEED], r->error,
        "give a number or a formula here. Losses and poles belong to 'compressibility'");
  weights[DC_SCALAR].form = DC_BY_SPEED;
  return read_entry(r, v[SPEED], 0, &weights[DC_SCALAR]);
}

// A constant weight ends up as itself.
static bool read_material(dc_reader *r, const dc_node *node, dc_material *material) {
  dc_weight *w = material->weights;
  w[DC_SCALAR] = w[DC_VECTOR] = unit_weight;
  if (!dc_read_key(r, node, &material->group) ||
      !(r->c->physics->kind == DC_ACOUSTIC ? read_fluid : read_dielectric)(r, node, w))
    return false;
  for (int field = 0; field < 2; field++) {
    double *base = w[field].base;
    if (dc_weight_varies(&w[field]) ||
        (w[field].form == DC_BY_SPEED && dc_weight_varies(&w[DC_VECTOR])))
      continue;
    if (w[field].form == DC_BY_INDEX) *base *= *base;
    if (w[field].form == DC_BY_SPEED) *base = 1 / (w[DC_VECTOR].base[0] * *base * *base);
    w[field].form = DC_ITSELF;
    if (fabs(log10(base[0])) > 60 || fabs(log10(base[2])) > 60 ||
        w[field].dispersion.conductivity > 1e60)
      return dc_refuse_node(node, r->error,
                            "the material is beyond 1e-60 to 1e60: choose other units");
  }
  return true;
}

bool dc_read_materials(dc_reader *r, const dc_node *node) {
  dc_case *c = r->c;
  int count;
  if (!dc_read_count(r, node, DC_MAP, DC_MAX_KEYS, &count)) return false;
  c->default_material = (dc_material){.weights = {unit_weight, unit_weight}};
  c->materials = DC_NEW(r->pool, dc_material, count);
  bool ok = dc_pool_ok(r->pool, r->error), is_default;
  for (int k = 0; ok && k < count; k++)
    ok = dc_find_default(r, &node->items[k], &c->default_material.group, &is_default) &&
         read_material(r, &node->items[k],
                       is_default ? &c->default_material : &c->materials[c->material_count++]);
  return ok;
}

static bool equal_weights(const dc_weight *a, const dc_weight *b) {
  bool equal = a->tensor == b->tensor && a->form == b->form &&
               a->dispersion.conductivity == b->dispersion.conductivity &&
               a->dispersion.pole_count == b->dispersion.pole_count;
  for (int k = 0; equal && k < 3; k++) {
    const char *p = a->formulas[k].text, *q = b->formulas[k].text;
    equal = a->base[k] == b->base[k] && (p && q ? !strcmp(p, q) : p == q);
  }
  for (int k = 0; equal && k < a->dispersion.pole_count; k++) {
    dc_pole p = a->dispersion.poles[k], q = b->dispersion.poles[k];
    equal = p.kind == q.kind && p.strength == q.strength && p.frequency == q.frequency &&
            p.damping == q.damping && p.time == q.time;
  }
  return equal;
}

bool dc_equal_materials(const dc_material *a, const dc_material *b) {
  return equal_weights(&a->weights[0], &b->weights[0]) &&
         equal_weights(&a->weights[1], &b->weights[1]);
}
