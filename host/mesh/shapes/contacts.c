#include "contacts.h"

#include "case/materials.h"

#include <stdlib.h>

#define SPAN 0.25 // radians of a circle that give way, on each hand of a contact

enum { QUARTERS = 4, MOST_CONTACTS = 12 };

typedef struct {
  double angle, radius; // of the point that it is to pass through
} contact;

typedef struct {
  double centre[2], radius;
  int count;
  contact contacts[MOST_CONTACTS];
} circle;

// A circle's quarters follow each other, from the angle 0.
static bool starts_circle(const dc_drawing *d, int32_t stroke) {
  const dc_stroke *s = &d->strokes.items[stroke];
  return s->shape > 0 && d->geometry->shapes[d->shapes[s->shape].source].kind == DC_RING &&
         s->arc.along[0] < 0 && s->arc.along[1] > 0;
}

static circle circle_at(const dc_drawing *d, int32_t stroke) {
  const double *a = d->strokes.items[stroke].arc.ends[0],
               *b = d->strokes.items[stroke + 2].arc.ends[0];
  return (circle){.centre = {(a[0] + b[0]) / 2, a[1]}, .radius = (a[0] - b[0]) / 2};
}

// The field in a gap rises with the contrast of the vector's weight, and a wall has any contrast.
static double contrast_of(const dc_drawing *d, const dc_stroke *stroke) {
  if (stroke->shape <= 0) return stroke->shape < 0 ? 1 : (double)INFINITY;
  const dc_material *own = d->regions[d->shapes[stroke->shape].region].material,
                    *rest = d->regions[0].material;
  if (!own) return INFINITY;
  const dc_weight *a = &own->weights[DC_VECTOR], *b = &rest->weights[DC_VECTOR];
  if (a->dispersion.pole_count || a->dispersion.conductivity > 0 || dc_weight_varies(a))
    return INFINITY;
  return fmax(a->base[0] / b->base[0], b->base[0] / a->base[0]);
}

// The widest gap that may be closed, in radii. It changes a circle's area by a tenth of that.
static double widest_gap(double accuracy, double contrast) {
  return fmin(accuracy, 3e-3) * fmax(0.02, fmin(2, 6 / contrast));
}

static void add_contact(circle *c, double angle, double radius) {
  angle -= 2 * M_PI * floor(angle / (2 * M_PI));
  for (int k = 0; k < c->count; k++)
    if (fabs(remainder(angle - c->contacts[k].angle, 2 * M_PI)) < 2.05 * SPAN) return;
  if (c->count < MOST_CONTACTS) c->contacts[c->count++] = (contact){angle, radius};
}

// Each of two circles goes half of the way, whether they lie beside or inside each other.
static void meet_circle(circle *c, const circle *other, double share) {
  double distance = dc_distance(c->centre, other->centre),
         angle = atan2(other->centre[1] - c->centre[1], other->centre[0] - c->centre[0]),
         widest = share * fmin(c->radius, other->radius);
  const double radii[3] = {distance - other->radius, distance + other->radius,
                           other->radius - distance};
  for (int k = 0; k < 3; k++)
    if (fabs(radii[k] - c->radius) < fmin(widest, distance / 1000))
      add_contact(c, k < 2 ? angle : angle + M_PI, (c->radius + radii[k]) / 2);
}

static void meet_side(circle *c, const dc_arc *side, double share) {
  double offset = dc_arc_offset(side, c->centre), t = dc_arc_share(side, c->centre);
  if (t > 0 && t < 1 && fabs(fabs(offset) - c->radius) < share * c->radius)
    add_contact(c, dc_arc_heading(side, 0) - copysign(M_PI / 2, offset), fabs(offset));
}

// The tree has the straight strokes, and the first of each circle. Circles come first, as a
// periodic side may lie between two.
static circle find_contacts(const dc_drawing *d, const dc_segment_tree *tree, int32_t own,
                            double accuracy) {
  circle c = circle_at(d, own);
  for (int is_straight = 0; is_straight < 2; is_straight++) {
    dc_search search = dc_search_near(tree, c.centre, 1.01 * c.radius);
    for (int32_t k; (k = dc_next_found(&search)) >= 0;) {
      const dc_stroke *other = &d->strokes.items[k];
      if (k == own || (other->arc.turn == 0) != is_straight) continue;
      double share =
          widest_gap(accuracy, fmax(contrast_of(d, &d->strokes.items[own]), contrast_of(d, other)));
      circle theirs = is_straight ? c : circle_at(d, k);
      if (is_straight)
        meet_side(&c, &other->arc, share);
      else
        meet_circle(&c, &theirs, share);
    }
  }
  return c;
}

static int compare_contacts(const void *a, const void *b) {
  const contact *p = a, *q = b;
  return (p->angle > q->angle) - (p->angle < q->angle);
}

static dc_arc arc_on(const circle *c, contact from, contact to, double turn) {
  const double *o = c->centre;
  return dc_arc_between(
      (double[]){o[0] + from.radius * cos(from.angle), o[1] + from.radius * sin(from.angle)},
      (double[]){o[0] + to.radius * cos(to.angle), o[1] + to.radius * sin(to.angle)}, turn);
}

// The two arcs that lead to a contact have the circle's tangent there.
static void draw_circle(circle *c, dc_stroke stroke, dc_pool *pool, dc_strokes *strokes) {
  qsort(c->contacts, (size_t)c->count, sizeof *c->contacts, compare_contacts);
  for (int k = 0; k < c->count; k++) {
    contact at = c->contacts[k], before = {at.angle - SPAN, c->radius},
            after = {at.angle + SPAN, c->radius};
    double turn = 2 * atan2(at.radius - c->radius * cos(SPAN), c->radius * sin(SPAN)),
           rest = (k + 1 < c->count ? c->contacts[k + 1].angle : c->contacts[0].angle + 2 * M_PI) -
                  SPAN - after.angle;
    stroke.arc = arc_on(c, before, at, turn);
    dc_add_stroke(strokes, stroke, pool);
    stroke.arc = arc_on(c, at, after, turn);
    dc_add_stroke(strokes, stroke, pool);
    for (int part = 0, parts = (int)ceil(rest / (M_PI / 2)); part < parts; part++) {
      before = after;
      after.angle += rest / parts;
      stroke.arc = arc_on(c, before, after, rest / parts);
      dc_add_stroke(strokes, stroke, pool);
    }
  }
}

static bool box_partners(const dc_drawing *d, dc_pool *pool, dc_segment_tree *tree,
                         dc_error *error) {
  dc_segment *boxes = DC_NEW(pool, dc_segment, d->strokes.count);
  int32_t count = 0;
  if (!dc_pool_ok(pool, error)) return false;
  for (int32_t k = 0; k < d->strokes.count; k++) {
    if (d->strokes.items[k].arc.turn == 0)
      boxes[count++] = dc_arc_box(&d->strokes.items[k].arc, 0, k);
    if (!starts_circle(d, k)) continue;
    circle c = circle_at(d, k);
    dc_arc centre = dc_arc_between(c.centre, c.centre, 0);
    boxes[count++] = dc_arc_box(&centre, c.radius, k);
  }
  return dc_segment_tree_build(boxes, count, pool, tree, error);
}

bool dc_close_contacts(dc_drawing *drawing, double accuracy, dc_pool *pool, dc_error *error) {
  dc_pool scratch = {0};
  dc_segment_tree tree;
  dc_strokes strokes = {0};
  bool ok = box_partners(drawing, &scratch, &tree, error);
  for (int32_t k = 0; ok && k < drawing->strokes.count; k++) {
    circle c = starts_circle(drawing, k) ? find_contacts(drawing, &tree, k, accuracy) : (circle){0};
    if (c.count == 0) {
      dc_add_stroke(&strokes, drawing->strokes.items[k], pool);
      continue;
    }
    draw_circle(&c, drawing->strokes.items[k], pool, &strokes);
    k += QUARTERS - 1;
  }
  drawing->strokes = strokes;
  dc_pool_free(&scratch);
  return ok && dc_pool_ok(pool, error);
}
