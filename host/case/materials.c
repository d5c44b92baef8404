#include "materials.h"

#include "band.h"
#include "named.h"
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

static bool read_tensor(dc_reader *r, const dc_node *node, const dc_node *const entries[4],
                        dc_weight *w) {
  const dc_node *xx = entries[0], *xy = entries[1], *yy = entries[2];
  w->tensor = true;
  if (!xx || !yy)
    return dc_refuse_node(node, r->error, "a tensor needs both 'xx' and 'yy': add the other");
  if (!dc_read_positive(r, entries[3], &w->axial)) return false;
  return read_entry(r, xx, 0, w) && read_entry(r, xy, 1, w) && read_entry(r, yy, 2, w) &&
         (dc_weight_varies(w) || w->base[0] * w->base[2] > w->base[1] * w->base[1] ||
          dc_refuse_node(node, r->error,
                         "the tensor is not positive definite: xy^2 must be below xx * yy"));
}

static bool read_base(dc_reader *r, const dc_node *node, dc_weight *w) {
  const dc_node *v[4];
  if (!node || node->type != DC_MAP) return read_entry(r, node, 0, w);
  return dc_read_keys(r, node, DC_NAMES("xx", "xy", "yy", "zz"), 0, v) &&
         read_tensor(r, node, v, w);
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
  enum { BASE, CONDUCTIVITY, LORENTZ, DRUDE, DEBYE, XX, XY, YY, ZZ, UNIT, RANGE, KEYS };
  const dc_node *v[KEYS];
  if (!node || node->type != DC_MAP) return read_entry(r, node, 0, w);
  if (!dc_read_keys(r, node,
                    DC_NAMES("base", "conductivity", "lorentz", "drude", "debye", "xx", "xy", "yy",
                             "zz", "unit", "range"),
                    0, v))
    return false;
  bool entries = v[XX] || v[XY] || v[YY] || v[ZZ];
  if (entries && v[BASE])
    return dc_refuse_node(node, r->error, "give 'base', or 'xx' and 'yy', and not both");
  if (!(entries ? read_tensor(r, node, v + XX, w) : read_base(r, v[BASE], w))) return false;
  if (w->tensor && field == DC_SCALAR && dc_shown_components(r->c->model.physics) > 1)
    return dc_refuse_node(node, r->error, "only 'epsilon' can be a tensor: give a number");
  if (w->tensor && field == DC_SCALAR)
    return dc_refuse_node(node, r->error,
                          "in %s this is the weight of %s, which has one component: give a number, "
                          "such as the tensor's zz. Only '%s' can be a tensor",
                          dc_physics_names[r->c->model.physics->kind],
                          r->c->model.physics->components[0],
                          r->c->model.physics->properties[DC_VECTOR]);
  return dc_read_nonnegative(r, v[CONDUCTIVITY], &w->dispersion.conductivity) &&
         read_poles(r, v[LORENTZ], DC_LORENTZ, &w->dispersion) &&
         read_poles(r, v[DRUDE], DC_DRUDE, &w->dispersion) &&
         read_poles(r, v[DEBYE], DC_DEBYE, &w->dispersion) &&
         dc_read_unit_and_range(r, v[UNIT], v[RANGE], &w->dispersion);
}

static bool read_extinction(dc_reader *r, const dc_node *node, dc_weight *w) {
  if (!dc_read_nonnegative(r, node, &w->extinction)) return false;
  if (w->extinction == 0) return true;
  if (!dc_needs_band(r, node)) return false;
  if (dc_weight_varies(w))
    return dc_refuse_node(node, r->error,
                          "an extinction needs a constant index: write 'epsilon: {base: FORMULA, "
                          "conductivity: ...}'");
  if (w->extinction > 1e30)
    return dc_refuse_node(node, r->error, "the extinction is beyond 1e30: make this a 'pec' wall");
  w->index = w->base[0];
  return true;
}

// With f in units of the band's centre, ε = n n_g - n (n_g - n) / f². That is how the effective
// index of a guide between walls changes, and it costs one Drude pole.
static bool read_group_index(dc_reader *r, const dc_node *node, dc_weight *w) {
  double n = w->base[0], group = n;
  if (!node) return true;
  if (!dc_read_positive(r, node, &group)) return false;
  if (!dc_needs_band(r, node)) return false;
  if (dc_weight_varies(w))
    return dc_refuse_node(node, r->error, "a group index needs a constant 'index' beside it");
  if (group == n) return true;
  if (group < n)
    return dc_refuse_node(node, r->error,
                          "without loss, a group index is never below the index, which is %.9g: "
                          "check the two",
                          n);
  double centre = dc_band_centre(&r->c->model.band), cut_off = centre * sqrt(1 - n / group);
  if (r->c->model.band.low <= cut_off)
    return dc_refuse_node(node, r->error,
                          "with this group index, the index falls to zero within the band, at the "
                          "wavelength %.6g: narrow the band",
                          1 / cut_off);
  w->dispersion.poles = DC_NEW(r->pool, dc_pole, 1);
  if (!dc_pool_ok(r->pool, r->error)) return false;
  w->dispersion.poles[w->dispersion.pole_count++] =
      (dc_pole){.kind = DC_DRUDE, .strength = n * (group - n), .frequency = centre};
  w->base[0] = n * group;
  w->form = DC_ITSELF;
  return true;
}

static bool read_dielectric(dc_reader *r, const dc_node *node, dc_weight weights[2]) {
  enum { EPSILON, MU, INDEX, EXTINCTION, GROUP_INDEX, KEYS };
  const dc_node *v[KEYS];
  dc_field electric = dc_electric_field(r->c->model.physics->kind), magnetic = DC_VECTOR - electric;
  if (!dc_read_keys(r, node, DC_NAMES("epsilon", "mu", "index", "extinction", "group_index"), 0, v))
    return false;
  if (!v[INDEX] && !v[EXTINCTION] && !v[GROUP_INDEX])
    return read_weight(r, v[EPSILON], electric, &weights[electric]) &&
           read_weight(r, v[MU], magnetic, &weights[magnetic]);
  if (v[EPSILON] || v[MU])
    return dc_refuse_node(node, r->error,
                          "give 'index' with 'extinction' and 'group_index', or 'epsilon' with "
                          "'mu', and not some of each");
  if (v[GROUP_INDEX] && !v[INDEX])
    return dc_refuse_node(node, r->error, "a group index needs its 'index': add that");
  dc_weight *w = &weights[electric];
  w->form = DC_BY_INDEX;
  if (!read_entry(r, v[INDEX], 0, w)) return false;
  if (!read_extinction(r, v[EXTINCTION], w)) return false;
  return read_group_index(r, v[GROUP_INDEX], w);
}

static bool read_stiffness(dc_reader *r, const dc_node *node, const dc_node *speed,
                           const dc_node *compressibility, dc_weight weights[2]) {
  if (speed && compressibility)
    return dc_refuse_node(node, r->error,
                          "'speed' and 'compressibility' exclude each other: keep one of them");
  if (compressibility) return read_weight(r, compressibility, DC_SCALAR, &weights[DC_SCALAR]);
  if (weights[DC_VECTOR].tensor)
    return dc_refuse_node(
        node, r->error,
        "with a tensor for its density, a fluid has no one speed: give 'compressibility'");
  if (speed && speed->type == DC_MAP)
    return dc_refuse_node(
        speed, r->error,
        "give a number or a formula here. Losses and poles belong to 'compressibility'");
  weights[DC_SCALAR].form = DC_BY_SPEED;
  return read_entry(r, speed, 0, &weights[DC_SCALAR]);
}

static bool read_attenuation(dc_reader *r, const dc_node *node, const dc_node *power,
                             dc_weight weights[2]) {
  const dc_weight *density = &weights[DC_VECTOR];
  if (!node)
    return !power || dc_refuse_node(power, r->error, "this needs an 'attenuation': add that");
  if (weights[DC_SCALAR].form != DC_BY_SPEED || dc_weight_varies(&weights[DC_SCALAR]) ||
      dc_weight_varies(density) || density->dispersion.conductivity > 0 ||
      density->dispersion.pole_count)
    return dc_refuse_node(
        node, r->error, "an attenuation needs plain numbers for 'speed' and 'density': give those");
  if (!dc_needs_band(r, node)) return false;
  return dc_read_attenuation(r, node, power, weights[DC_SCALAR].base[0],
                             &weights[DC_SCALAR].attenuation);
}

static bool read_fluid(dc_reader *r, const dc_node *node, dc_weight weights[2]) {
  enum { DENSITY, SPEED, COMPRESSIBILITY, ATTENUATION, POWER, KEYS };
  const dc_node *v[KEYS];
  if (!dc_read_keys(
          r, node,
          DC_NAMES("density", "speed", "compressibility", "attenuation", "attenuation_power"), 0,
          v))
    return false;
  if (!read_weight(r, v[DENSITY], DC_VECTOR, &weights[DC_VECTOR])) return false;
  if (!read_stiffness(r, node, v[SPEED], v[COMPRESSIBILITY], weights)) return false;
  return read_attenuation(r, v[ATTENUATION], v[POWER], weights);
}

static bool is_named(const dc_node *node) {
  return node->type == DC_TEXT;
}

static bool read_weights(dc_reader *r, const dc_node *node, dc_weight weights[2]) {
  if (is_named(node)) return dc_read_named_material(r, node, weights);
  if (r->c->model.physics->kind == DC_ACOUSTIC) return read_fluid(r, node, weights);
  return read_dielectric(r, node, weights);
}

// A constant weight ends up as itself.
static bool read_material(dc_reader *r, const dc_node *node, dc_material *material) {
  dc_weight *w = material->weights;
  w[DC_SCALAR] = w[DC_VECTOR] = unit_weight;
  if (!dc_read_key(r, node, &material->group)) return false;
  if (!read_weights(r, node, w)) return false;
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

static bool gives(const dc_node *material, const char *key) {
  for (int k = 0; k < material->count; k++)
    if (dc_same_name(material->items[k].key, key)) return true;
  return false;
}

static bool is_one(const dc_weight *w, double unit) {
  return !dc_weight_varies(w) && !w->tensor && w->dispersion.conductivity == 0 &&
         w->dispersion.pole_count == 0 && fabs(w->base[0] * unit - 1) < 1e-12;
}

// A property that is left out is 1. Beside a default fluid in physical units, the user may as well
// have meant the default's.
static bool check_complete(dc_reader *r, const dc_node *node) {
  const dc_material *fluid = &r->c->model.default_material;
  const dc_weight *density = &fluid->weights[DC_VECTOR], *other = &fluid->weights[DC_SCALAR];
  if (is_named(node) || dc_same_name(node->key, "default")) return true;
  bool unit_speed = is_one(other, other->form == DC_BY_SPEED ? 1 : density->base[0]);
  const char *missing = !gives(node, "density") && !is_one(density, 1) ? "density"
                        : !gives(node, "speed") && !gives(node, "compressibility") && !unit_speed
                            ? "speed"
                            : NULL;
  return !missing ||
         dc_refuse_node(node, r->error,
                        "this material has no '%s', which could mean 1 or the default material's: "
                        "add it",
                        missing);
}

bool dc_read_materials(dc_reader *r, const dc_node *node) {
  dc_case *c = r->c;
  int count;
  if (!dc_read_count(r, node, DC_MAP, DC_MAX_KEYS, &count)) return false;
  c->model.default_material = (dc_material){.weights = {unit_weight, unit_weight}};
  c->model.materials = DC_NEW(r->pool, dc_material, count);
  bool ok = dc_pool_ok(r->pool, r->error), is_default;
  for (int k = 0; ok && k < count; k++)
    ok = dc_find_default(r, &node->items[k], &c->model.default_material.group, &is_default) &&
         read_material(r, &node->items[k],
                       is_default ? &c->model.default_material
                                  : &c->model.materials[c->model.material_count++]);
  for (int k = 0; ok && c->model.physics->kind == DC_ACOUSTIC && k < count; k++)
    ok = check_complete(r, &node->items[k]);
  return ok;
}

static bool equal_weights(const dc_weight *a, const dc_weight *b) {
  bool equal = a->tensor == b->tensor && a->axial == b->axial && a->form == b->form &&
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
  return a->cut_out == b->cut_out && equal_weights(&a->weights[0], &b->weights[0]) &&
         equal_weights(&a->weights[1], &b->weights[1]);
}
