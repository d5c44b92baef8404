#include "arrays.h"

#include "case/geometry.h"
#include "case/heights.h"
#include "case/repeats.h"
#include "mesh/wavelengths.h"

#include <math.h>

// An element's `point` is its middle.
static bool delay_by_formula(dc_reader *r, const dc_node *node, dc_source *elements, int count) {
  dc_formula formula;
  if (!dc_read_formula(r, node, DC_IN_SPACE, &formula)) return false;
  dc_evaluator delay;
  dc_evaluator_open(&delay, &formula);
  bool ok = true;
  for (dc_source *s = elements; ok && s < elements + count; s++)
    ok = dc_evaluate_at(&delay, s->point, 0, &s->delay, r->error);
  dc_evaluator_close(&delay);
  return ok;
}

static bool read_delays(dc_reader *r, const dc_node *node, bool has_middles, dc_source *elements,
                        int count) {
  bool listed = node->type == DC_LIST;
  if (!listed && has_middles) return delay_by_formula(r, node, elements, count);
  if (listed && node->count != count)
    return dc_refuse_node(node, r->error, "there are %d delays for %d elements: give one for each",
                          node->count, count);
  for (int k = 0; k < count; k++)
    if (!dc_read_number(r, listed ? &node->items[k] : node, &elements[k].delay)) return false;
  return true;
}

static double distance_to(const dc_source *s, const double x[3]) {
  return hypot(hypot(s->point[0] - x[0], s->point[1] - x[1]), s->point[2] - x[2]);
}

// The farthest element is the first.
static bool add_focus(dc_reader *r, const dc_node *node, dc_source *elements, int count) {
  double focus[3], farthest = 0, speed = dc_wavelength_in(&r->c->model.default_material, 1);
  if (!dc_read_position(r, node, focus)) return false;
  for (const dc_source *s = elements; s < elements + count; s++)
    farthest = fmax(farthest, distance_to(s, focus));
  for (dc_source *s = elements; s < elements + count; s++)
    s->delay += (farthest - distance_to(s, focus)) / speed;
  return true;
}

static bool add_element(dc_reader *r, dc_source source, const dc_node *line, double ends[2][2],
                        const double shift[2]) {
  dc_experiment *x = &r->c->experiment;
  double moved[2][2];
  for (int d = 0; d < 2; d++) {
    moved[0][d] = ends[0][d] + shift[d];
    moved[1][d] = ends[1][d] + shift[d];
    source.point[d] = (moved[0][d] + moved[1][d]) / 2;
  }
  if (line && !dc_embed_line(r, moved, dc_node_place(line, r->pool), &source.group)) return false;
  if (!DC_GROW(r->pool, x->sources, x->source_count)) return dc_pool_ok(r->pool, r->error);
  x->sources[x->source_count++] = source;
  return dc_add_site(r, (dc_site){DC_DRIVEN,
                                  source.support,
                                  source.group,
                                  {source.point[0], source.point[1]},
                                  source.point[2]});
}

bool dc_add_elements(dc_reader *r, dc_source source, dc_array_keys keys, int most) {
  dc_experiment *x = &r->c->experiment;
  bool has_middles = keys.line || source.support == DC_AT_POINT;
  if (keys.repeat && !has_middles)
    return dc_refuse_node(
        keys.repeat, r->error,
        "only a source on a 'point' or a 'line' can be repeated: give one of those");
  if (keys.focus && !keys.repeat)
    return dc_refuse_node(keys.focus, r->error, "only an array has a focus: add 'repeat'");
  double ends[2][2], extent[2][2];
  for (int k = 0; k < 4; k++)
    ends[k / 2][k % 2] = source.point[k % 2];
  if (keys.line && !dc_read_line(r, keys.line, ends)) return false;
  for (int k = 0; k < 4; k++)
    extent[k / 2][k % 2] = (k < 2 ? fmin : fmax)(ends[0][k % 2], ends[1][k % 2]);
  dc_copies copies;
  if (!dc_read_repeat(r, keys.repeat, extent, most - x->source_count, &copies)) return false;
  for (int k = 0; k < copies.count; k++)
    if (!add_element(r, source, keys.line, ends, copies.shifts[k])) return false;
  dc_source *elements = x->sources + x->source_count - copies.count;
  if (keys.delay && !read_delays(r, keys.delay, has_middles, elements, copies.count)) return false;
  for (int k = 0; k < copies.count; k++)
    if (elements[k].delay < 0)
      return dc_refuse_node(keys.delay, r->error,
                            "a delay is %.6g, and the run begins at 0: add as much to all of them",
                            elements[k].delay);
  return !keys.focus || add_focus(r, keys.focus, elements, copies.count);
}
