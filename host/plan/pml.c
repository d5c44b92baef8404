// With a band, all layers have about the same σ, and each is a few times as wide as the one before.
// The first resolves the shortest wave. Each later one need only resolve what the earlier ones have
// let through, which are the waves that graze the face or fade slowly towards it. So a few layers
// reach the depth of many wavelengths that those need.
#include "pml.h"

#include "constraints.h"
#include "mesh/locate.h"
#include "mesh/wavelengths.h"
#include "pml_even.h"

#include <complex.h>
#include <math.h>
#include <string.h>

// The wave number across the face, over the whole one, at 0.08% from the frequency that grazes.
#define LEAST_COSINE 0.04

// What the open sides of one face have in common.
typedef struct {
  int count, axis;
  double width;             // the sum of their lengths
  double fastest, shortest; // the speed, and the wave number at the band's high end
  dc_triangle first;
  bool uniform;        // they have one isotropic material, and no walls with an impedance
  int ends, free_ends; // at walls, and at those on which the scalar vanishes
  bool periodic;
  bool has_plasma;          // a dielectric there has a Drude pole on the vector's weight
  const dc_triangle *entry; // through which a wave comes at a fixed angle, or null
} face_survey;

static double complex wave_number(const dc_domain *domain, const dc_triangle *t, double frequency) {
  const dc_medium *medium = dc_medium_of(domain, t);
  double complex product = 1;
  for (dc_field field = DC_SCALAR; field <= DC_VECTOR; field++) {
    double added[2] = {0, 0};
    if (medium) dc_dispersion_at(&medium->dispersion[field], frequency, added);
    product *= dc_base_weight(t, field) + added[0] + added[1] * (double complex)I;
  }
  return 2 * M_PI * frequency * csqrt(product);
}

// Such a material gets a stand-in, and no damping; see stand_in.h.
static bool is_dielectric(const dc_model *model, const dc_domain *domain, const dc_triangle *t) {
  if (!model->band.place || dc_is_dispersive(domain, t, DC_SCALAR)) return false;
  for (int k = 0; k < model->band.count; k++) {
    double complex number = wave_number(domain, t, model->band.ascending[k]);
    if (!(creal(number) > cimag(number))) return false;
  }
  return true;
}

static void survey_side(const dc_model *model, const dc_domain *domain, const dc_opening *o,
                        face_survey *s) {
  const dc_triangle *t = &domain->triangles[o->side / 3];
  const dc_medium *medium = dc_medium_of(domain, t);
  double spread = medium ? 1 / sqrt(dc_least_eigenvalue(medium->shape)) : 1,
         number = fmax(2 * M_PI * model->band.high / dc_wave_speed(t),
                       creal(wave_number(domain, t, model->band.high)));
  if (s->count == 0) *s = (face_survey){.axis = o->normal[1] != 0, .first = *t, .uniform = true};
  const dc_dispersion *d = medium ? &medium->dispersion[DC_VECTOR] : &(dc_dispersion){0};
  for (int k = 0; k < d->pole_count; k++)
    s->has_plasma |= d->poles[k].kind == DC_DRUDE && is_dielectric(model, domain, t);
  s->count++;
  s->width += dc_side_length(t, o->side % 3);
  s->fastest = fmax(s->fastest, dc_wave_speed(t) * spread);
  s->shortest = fmax(s->shortest, number * spread);
  s->uniform &= t->medium == s->first.medium && !dc_is_anisotropic(domain, t) &&
                dc_wave_speed(t) == dc_wave_speed(&s->first);
  for (int k = 0; k < 2; k++) {
    s->ends += o->beside[k] != DC_OPEN_BOUNDARY;
    s->free_ends += o->beside[k] == DC_FREE_WALL;
    s->periodic |= o->beside[k] == DC_PERIODIC_BOUNDARY;
    s->uniform &= o->beside[k] > DC_FIRST_IMPEDANCE;
  }
  if (!domain->axis.exists || s->axis == 1) return;
  // A round duct has other modes than a flat one, and may have none without a cut-on.
  s->uniform = false;
  s->free_ends += domain->axis.m || dc_constrained_corners(domain, o->side / 3);
}

// The least rate of decay with the depth, among waves whose wave number along the face is `first`
// plus a multiple of `spacing`.
static double least_decay(double complex number, double first, double spacing, double stretch) {
  double nearest = fmax(0, floor((creal(number) - first) / spacing)), least = INFINITY;
  for (int k = 0; k < 2; k++) {
    double complex normal = csqrt(number * number - pow(first + (nearest + k) * spacing, 2));
    least = fmin(least, fabs(cimag(normal)) + stretch * creal(normal));
  }
  return least;
}

// Between walls, the waves are a duct's modes or a row's orders.
static double decay_of_modes(const dc_model *model, const dc_domain *domain, const face_survey *s,
                             double sigma) {
  double grazing = LEAST_COSINE * 2 * M_PI * model->band.low / s->fastest, least = INFINITY;
  if (!s->uniform || s->ends > 2) {
    bool has_cut_on = s->shortest * s->width > M_PI / 2 || s->free_ends || model->bloch.place;
    return has_cut_on ? grazing : (double)INFINITY;
  }
  double spacing = (s->periodic ? 2 : 1) * M_PI / s->width;
  for (const double *f = model->band.ascending; f < model->band.ascending + model->band.count;
       f++) {
    double along = s->entry ? model->demands.tilt * creal(wave_number(domain, s->entry, *f))
                            : model->bloch.vector[1 - s->axis],
           first = s->periodic ? fabs(remainder(along, spacing)) : s->free_ends * spacing / 2;
    double complex number = wave_number(domain, &s->first, *f);
    double stretch = sigma / (2 * M_PI * *f);
    least = fmin(least, least_decay(number, first, spacing, stretch));
    if (s->periodic) least = fmin(least, least_decay(number, spacing - first, spacing, stretch));
  }
  return fmax(s->entry ? DC_TILT_MARGIN * least : least, grazing);
}

// Without steps, no trapped mode can grow. Ports keep their modes' tails off the PML, and measure
// what it sends back.
static bool is_light(const dc_model *model) {
  return model->demands.is_swept && model->demands.launch == DC_GUIDED_WAVE;
}

// A wave that goes to the back wall and returns must have fallen by exp(-2 folds).
static double needed_depth(const dc_model *model, const dc_domain *domain, const face_survey *s,
                           double sigma) {
  const double tail = 0.3; // the decay of a weakly guided mode, over the wave number
  double reflection = model->pml.reflection > 0 ? model->pml.reflection : model->accuracy / 10,
         folds = -log(reflection) * (model->demands.extends ? 2 : 0.5),
         head_on = folds * s->fastest / sigma;
  // From end to end of the face, a ray meets the back wall at a slant of twice the depth over that.
  dc_box box = dc_inner_box(domain);
  double length = (s->ends ? 2 : 1) * (box.high[1 - s->axis] - box.low[1 - s->axis]),
         depth = fmax(head_on, sqrt(head_on * length / 2));
  if (s->ends >= 2) depth = fmax(depth, folds / decay_of_modes(model, domain, s, sigma));
  double trapped = 2 * M_PI * (s->ends >= 2 ? model->band.high : model->band.low) / s->fastest;
  return model->pml.backing && !is_light(model) ? fmax(depth, folds / (tail * trapped)) : depth;
}

// Ports measure and remove their modes' echoes, so a mode near its cut-on asks for nothing more.
static double grazing_of(const dc_model *model, const dc_domain *domain, const face_survey *s,
                         double sigma) {
  if (s->ends != 2 || !s->uniform || model->demands.launch == DC_GUIDED_WAVE) return 0;
  return sigma / (decay_of_modes(model, domain, s, sigma) * s->fastest);
}

// The stretch 1 + iσ/ω shortens the shortest wave by √2. Where the sides are short, the first
// layers are too, for the near field's sake. Their σ is less.
static dc_pml_profile widening_profile(const dc_model *model, const dc_domain *domain,
                                       const face_survey *s, dc_pool *pool) {
  enum { MOST = 32 };
  const double growth = 2.5;      // a layer's width, over that of all before it
  const double most_aspect = 1.5; // the first one's, over the length of the sides
  const double light_width = 1.3; // tuned on cases/add-drop.yaml
  dc_pml_profile p = {.starts = DC_NEW(pool, double, MOST + 1),
                      .sigmas = DC_NEW(pool, double, MOST)};
  if (!p.starts || !p.sigmas) return p;
  double sigma = 2 * M_PI * model->band.high, depth = needed_depth(model, domain, s, sigma),
         resolved = dc_resolved_phase(model->sizing_degree, model->accuracy) /
                    (M_SQRT2 * s->shortest) * (is_light(model) ? light_width : 1),
         width = fmin(resolved, most_aspect * s->width / s->count), absorbed = 0;
  p.grazing = grazing_of(model, domain, s, sigma);
  for (; absorbed < depth && p.count < MOST; p.count++) {
    double share = fmin(1, width / resolved);
    p.sigmas[p.count] = share * sigma;
    p.starts[p.count + 1] = p.starts[p.count] + width;
    absorbed += share * width;
    width = fmin(growth * p.starts[p.count + 1], fmax(resolved, growth * absorbed));
  }
  return p;
}

// The least depth of the layers without loss that stand before the others. A levelled step disturbs
// the scalar beside a source or a jump of σ, and rows and far fields are read on the open sides.
// Other plane waves enter one triangle inside the absorption, so with a spacer all the mesh shows
// them. A Drude pole's plasmons, below the band, must die in a stand-in before they reach any σ.
static double spacer_depth(const dc_model *model, const face_survey *s, const dc_pml_profile *p) {
  const dc_demands *d = &model->demands;
  if (d->launch == DC_WAVE_ON_ROW || d->reads_open_sides) return 3 / s->shortest;
  if (s->has_plasma) return 2 * p->starts[1];
  return d->launch == DC_WAVE_IN_OPEN_BOX && d->shows_field ? p->starts[1] : 0;
}

static dc_pml_profile with_spacer(dc_pml_profile inner, double least, dc_pool *pool) {
  enum { MOST = 8 };
  dc_pml_profile p = {.starts = DC_NEW(pool, double, inner.count + MOST + 1),
                      .sigmas = DC_NEW(pool, double, inner.count + MOST)};
  if (!p.starts || !p.sigmas) return inner;
  for (; p.starts[p.count] < least && p.count < MOST; p.count++)
    p.starts[p.count + 1] =
        p.starts[p.count] + fmin(least, inner.starts[1] + 2 * p.starts[p.count]);
  memcpy(p.sigmas + p.count, inner.sigmas, (size_t)inner.count * sizeof *p.sigmas);
  for (int k = 1; k <= inner.count; k++)
    p.starts[p.count + k] = p.starts[p.count] + inner.starts[k];
  p.count += inner.count;
  p.grazing = inner.grazing;
  return p;
}

static void find_damped_metals(const dc_model *model, const dc_open_sides *open,
                               bool found[DC_FACES]) {
  for (const dc_opening *o = open->items; o < open->items + open->count; o++) {
    int face = dc_face_of(o);
    if (open->damped[face] && !found[face])
      found[face] = !is_dielectric(model, open->domain, &open->domain->triangles[o->side / 3]);
  }
}

static bool may_be_gentle(const dc_model *model) {
  return model->band.place && !model->demands.is_swept && model->pml.thickness == 0 &&
         model->pml.layers == 0;
}

bool dc_pml_hides_damping(const dc_model *model, const dc_domain *domain, const dc_triangle *t) {
  return may_be_gentle(model) && !dc_is_dispersive(domain, t, DC_SCALAR) &&
         !is_dielectric(model, domain, t);
}

// Widening layers are not made for a plasmon. A plain step that the user gave may be too long for
// their thin first layer.
static bool needs_even_layers(const dc_model *model, const bool damps_metal[DC_FACES]) {
  for (int face = 0; face < DC_FACES; face++)
    if (damps_metal[face]) return true;
  if (model->demands.has_plain_step) return true;
  return model->pml.thickness > 0 || model->pml.layers > 0;
}

void dc_choose_pml(const dc_model *model, const dc_open_sides *open, dc_pool *pool,
                   dc_pml_profile profiles[DC_FACES]) {
  face_survey surveys[DC_FACES] = {0};
  bool damps_metal[DC_FACES] = {false};
  find_damped_metals(model, open, damps_metal);
  bool even = needs_even_layers(model, damps_metal);
  if (even) dc_choose_even_pml(model, open, pool, profiles);
  for (const dc_opening *o = open->items; model->band.place && o < open->items + open->count; o++)
    survey_side(model, open->domain, o, &surveys[dc_face_of(o)]);
  for (int face = 0; face < DC_FACES; face++) {
    face_survey *s = &surveys[face];
    const face_survey *entry = &surveys[model->demands.entry_face];
    if (entry->count && model->demands.tilt != 0) s->entry = &entry->first;
    if (s->count && !even) profiles[face] = widening_profile(model, open->domain, s, pool);
    if (may_be_gentle(model) && damps_metal[face])
      profiles[face] = dc_gentle_pml(model, open, pool);
    if (s->count && profiles[face].count)
      profiles[face] = with_spacer(profiles[face], spacer_depth(model, s, &profiles[face]), pool);
  }
}
