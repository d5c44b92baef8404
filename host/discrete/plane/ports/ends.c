#include "ends.h"

#include "end_modes.h"
#include "paths.h"
#include "plan/surround.h"

#include <math.h>

typedef struct {
  dc_coupler *b;
  const dc_ports *ports;
  const dc_port_modes *modes;
  dc_box box;
  dc_guide_end *of_port;   // [port]
  bool *has_plain_back;    // [port]: behind it is nothing but its straight guide
  bool *is_behind;         // [triangle]: of such a port
  bool *is_spanned;        // [micro-cell]: its vertex lies straight behind such a port's line
  dc_guide_end **of_side;  // [side]: the end at the box that it belongs to, once that is needed
  const dc_variation **of; // [triangle]: for the present constant
  const dc_nudge *nudge;
  int constant;
  int32_t *tapped;
  dc_ends *ends;
} finder;

static int32_t across(const dc_domain *domain, int32_t side) {
  return domain->triangles[side / 3].across[side % 3];
}

// How far a point lies beyond the nearer end of a line, in units of its length.
static double overhang(const dc_section_of_guide *s, const double x[2]) {
  double from = s->guide.elements[s->guide.first_inside].from,
         to = s->guide.elements[s->guide.end_inside - 1].to, here = dc_dot(x, s->line.along);
  return fmax(from - here, here - to) / (to - from);
}

#define ON_THE_END 1e-6

static bool lies_behind(const dc_domain *domain, const dc_section_of_guide *s, int32_t triangle) {
  bool within = false;
  for (int k = 0; k < 3; k++)
    within |= overhang(s, domain->triangles[triangle].corner[k]) < -ON_THE_END;
  dc_frame centroid = dc_cell_frame(domain, 3 * triangle, 1, 1);
  return (within || overhang(s, centroid.x) < 0) &&
         dc_dot(centroid.x, s->line.normal) < s->line.level;
}

// Whether it is no interface and no wall, or one that runs along the guide, or a wall that ends it.
static bool is_plain_side(const dc_domain *domain, const dc_port_line *line, int32_t side) {
  int32_t other = across(domain, side);
  if (other >= 3 * domain->inner_count) return true;
  if (other >= 0 && dc_same_material(&domain->triangles[side / 3], &domain->triangles[other / 3]))
    return true;
  double slants[2] = {0, 0};
  for (int xi = 0; xi < 2; xi++) {
    dc_frame f = dc_cell_frame(domain, side, xi, 0);
    double length = hypot(f.tangent[0][0], f.tangent[0][1]);
    slants[0] = fmax(slants[0], fabs(dc_dot(f.tangent[0], line->along)) / length);
    slants[1] = fmax(slants[1], fabs(dc_dot(f.tangent[0], line->normal)) / length);
  }
  return slants[0] < DC_SLANT || (other < 0 && slants[1] < DC_SLANT);
}

// `seen` is by triangle, and has 1 + the last port that came there.
static void mark_back(finder *x, int port, int32_t *seen, int32_t *list) {
  const dc_domain *domain = x->b->domain;
  const dc_section_of_guide *s = &x->of_port[port].section;
  int32_t count = 0;
  bool plain = true;
  for (int32_t k = 0; k < s->line.count + 3 * count; k++) {
    int32_t own = k - s->line.count,
            side = own < 0 ? s->line.sides[k] : 3 * list[own / 3] + own % 3,
            other = across(domain, side);
    plain &= own < 0 || is_plain_side(domain, &s->line, side);
    if (other < 0 || other / 3 >= domain->inner_count || seen[other / 3] > port) continue;
    seen[other / 3] = port + 1;
    if (lies_behind(domain, s, other / 3)) list[count++] = other / 3;
  }
  x->has_plain_back[port] = plain;
  for (int32_t k = 0; plain && k < 3 * count; k++) {
    int32_t cell = 3 * list[k / 3] + k % 3;
    x->is_behind[cell / 3] = true;
    x->is_spanned[cell] |= overhang(s, dc_vertex_of(domain, cell)) < ON_THE_END;
  }
  for (int32_t k = 0; k < s->line.count; k++)
    x->of_side[s->line.sides[k]] = &x->of_port[port];
}

static bool changes_cell(const finder *x, int32_t cell) {
  const dc_variation *v = x->of[cell / 3];
  const double *move = v && v->displacement ? v->displacement->corner[cell % 3] : NULL;
  return v && (v->materials[1] || (move && dc_dot(move, move) > 0));
}

static bool changes_side(const finder *x, int32_t side) {
  return changes_cell(x, side) || changes_cell(x, dc_cell_of_side(side, 1));
}

static bool refuse_at(const finder *x, int32_t cell, const char *what, const char *cure) {
  const double *point = dc_vertex_of(x->b->domain, cell);
  return dc_refuse(x->b->error,
                   "%s: '%s' changes %s, at (%.6g, %.6g), and that has no gradient: %s",
                   x->nudge->name.place, x->nudge->name.name, what, point[0], point[1], cure);
}

static bool refuse_stray(const finder *x, int32_t cell) {
  return refuse_at(x, cell, "what lies around the guides where they leave",
                   "keep that fixed, and let only straight guides change, at ports or at a right "
                   "angle to the box");
}

static bool is_open(const finder *x, int32_t side) {
  return across(x->b->domain, side) >= 3 * x->b->domain->inner_count && !x->is_behind[side / 3];
}

static bool goes_on_from(const dc_domain *domain, int32_t side, int32_t other) {
  const double *end = dc_vertex_of(domain, dc_cell_of_side(other, 1)),
               *start = dc_vertex_of(domain, side);
  return start[0] == end[0] && start[1] == end[1];
}

// The free open sides that join this one along its face of the box.
static dc_group gather_sides(finder *x, int32_t first, int face) {
  const dc_domain *domain = x->b->domain;
  dc_pool *pool = &x->b->scratch;
  dc_group curve = {.name = "end", .dimension = 1};
  DC_APPEND(pool, curve.members, curve.count, first);
  for (int32_t k = 0; k < curve.count; k++)
    for (int32_t side = 0; curve.members && side < 3 * domain->inner_count; side++) {
      if (x->of_side[side] || !is_open(x, side) || dc_face_of(domain, x->box, side) != face)
        continue;
      if (!goes_on_from(domain, side, curve.members[k]) &&
          !goes_on_from(domain, curve.members[k], side))
        continue;
      x->of_side[side] = x->of_side[first];
      DC_APPEND(pool, curve.members, curve.count, side);
    }
  return curve;
}

// They become a section as a port's curve does.
static bool cut_section(const finder *x, dc_group curve, int face, dc_section_of_guide *section) {
  const dc_coupler *b = x->b;
  dc_port port = {.name = x->nudge->name, .curve = {curve.name, x->nudge->name.place}};
  port.into[face / 2] = face % 2 ? -1 : 1;
  dc_mesh mesh = *b->mesh;
  mesh.groups = &curve;
  mesh.group_count = 1;
  dc_coupler cutter = *b;
  cutter.mesh = &mesh;
  if (dc_cut_section(&cutter, &port, section, b->kept, b->error)) return true;
  return b->kept->refused == 0 && refuse_stray(x, curve.members[0]);
}

// Guides that hardly couple have modes that cannot be told apart, so each gets an end of its own.
// Gives the sides of the one at `side`, which reach to the middles of the wide gaps beside it.
static dc_group own_sides(const finder *x, const dc_section_of_guide *s, int32_t side) {
  const double wide = 10; // times the shortest length over which a mode could decay there
  const dc_guide_element *e = s->inside;
  double frequency = x->b->problem->band.low, densest = 0;
  int32_t count = s->line.count, own = 0, low = 0, high = count;
  for (int32_t k = 0; k < count; k++) {
    densest = fmax(densest, dc_plane_square(&e[2 * k], 0, frequency));
    if (s->line.sides[k] == side) own = k;
  }
  for (int32_t from = 0, to = 1; to < count; to++) {
    double square = dc_plane_square(&e[2 * from], 0, frequency);
    if (dc_plane_square(&e[2 * to], 0, frequency) == square) continue;
    int32_t middle = (from + to) / 2;
    if (from > 0 && (e[2 * to].from - e[2 * from].from) * sqrt(densest - square) > wide) {
      if (middle <= own) low = middle;
      if (middle > own && middle < high) high = middle;
    }
    from = to;
  }
  return (dc_group){
      .name = "end", .dimension = 1, .count = high - low, .members = s->line.sides + low};
}

static bool cut_end_at_box(finder *x, int32_t side) {
  dc_coupler *b = x->b;
  int face = dc_face_of(b->domain, x->box, side);
  if (face < 0) return refuse_stray(x, side);
  dc_guide_end *end = x->of_side[side] = DC_NEW(b->kept, dc_guide_end, 1);
  if (!dc_pool_ok(b->kept, b->error)) return false;
  end->port = -1;
  dc_group all = gather_sides(x, side, face);
  if (!dc_pool_ok(&b->scratch, b->error) || !cut_section(x, all, face, &end->section)) return false;
  dc_group own = own_sides(x, &end->section, side);
  for (int32_t k = 0; k < all.count; k++)
    x->of_side[all.members[k]] = NULL;
  for (int32_t k = 0; k < own.count; k++)
    x->of_side[own.members[k]] = end;
  return cut_section(x, own, face, &end->section);
}

static void doubt_tails(const finder *x, int port) {
  const dc_port *own = &x->ports->items[port];
  const dc_line_modes *m = x->modes[port].shapes;
  double share = 0;
  for (int end = 0; end < 2; end++)
    share += dc_power_cut_off(own, m, m->table.sample_count, end, 0);
  if (share > x->b->problem->accuracy)
    dc_warn(
        x->b->log,
        "%s: %.2g of a mode's power passes beside the port's line, and derivatives by what changes "
        "its guide may be off by as much: lengthen the line",
        own->name.place, share);
}

// `side` is one of the end's that changes.
static bool add_end(finder *x, dc_guide_end *end, int32_t side) {
  const dc_section_of_guide *s = &end->section;
  for (int k = 0; k < x->ends->count; k++)
    if (x->ends->items[k].end == end && x->ends->items[k].constant == x->constant) return true;
  if (end->port >= 0 && !x->has_plain_back[end->port])
    return refuse_at(x, side, "a guide at a port that has more than a straight guide behind it",
                     "move the port outwards, or shorten its line");
  for (int k = 0; k < 2; k++)
    if (dc_is_open(&s->guide, k) && changes_cell(x, dc_end_of_line(&s->line, k)))
      return refuse_stray(x, dc_end_of_line(&s->line, k));
  if (!end->sites && end->port >= 0) doubt_tails(x, end->port);
  if (!end->sites && !dc_solve_end(x->b, end)) return false;
  if (end->table.mode_count == 0) return refuse_stray(x, side);
  for (int32_t k = 0; k < s->line.count; k++)
    x->tapped[s->line.sides[k] / 3] = 1;
  dc_changed_end changed = {end, .constant = x->constant};
  if (!dc_change_end(x->b, x->of, &changed)) return false;
  DC_APPEND(x->b->kept, x->ends->items, x->ends->count, changed);
  return dc_pool_ok(x->b->kept, x->b->error);
}

static bool add_ends(finder *x, const dc_variation *first, const dc_variation *last) {
  for (const dc_variation *v = first; v < last; v++)
    for (int32_t k = 3 * v->triangle; k < 3 * v->triangle + 3; k++) {
      if (x->is_behind[v->triangle] && changes_cell(x, k) && !x->is_spanned[k])
        return refuse_stray(x, k);
      if (!changes_side(x, k)) continue;
      if (!x->of_side[k] && is_open(x, k) && !cut_end_at_box(x, k)) return false;
      if (x->of_side[k] && !add_end(x, x->of_side[k], k)) return false;
    }
  return true;
}

static bool study_ports(finder *x) {
  dc_coupler *b = x->b;
  int32_t count = b->domain->inner_count;
  int32_t *seen = DC_NEW(&b->scratch, int32_t, count), *list = DC_NEW(&b->scratch, int32_t, count);
  x->ends = DC_NEW(b->kept, dc_ends, 1);
  x->of_port = DC_NEW(b->kept, dc_guide_end, x->ports->count);
  x->has_plain_back = DC_NEW(&b->scratch, bool, x->ports->count);
  x->is_behind = DC_NEW(&b->scratch, bool, count);
  x->is_spanned = DC_NEW(&b->scratch, bool, 3 * count);
  x->of_side = DC_NEW(&b->scratch, dc_guide_end *, 3 * count);
  x->of = DC_NEW(&b->scratch, const dc_variation *, count);
  if (!dc_pool_ok(&b->scratch, b->error) || !dc_pool_ok(b->kept, b->error)) return false;
  for (int k = 0; k < x->ports->count; k++) {
    const dc_line_modes *m = x->modes[k].shapes;
    x->of_port[k] = (dc_guide_end){k, x->ports->items[k].modes, .section = m->section};
    mark_back(x, k, seen, list);
  }
  return true;
}

const dc_ends *dc_find_ends(dc_coupler *b, const dc_ports *ports, const dc_port_modes *modes,
                            dc_changes *changes, int32_t *tapped) {
  finder x = {b, ports, modes, .box = dc_inner_box(b->domain)};
  x.tapped = tapped;
  if (!study_ports(&x)) return NULL;
  dc_variation *all = changes->variations;
  for (int32_t first = 0, kept = 0; x.constant < changes->nudges->count; x.constant++) {
    int32_t last = changes->starts[x.constant + 1];
    x.nudge = &changes->nudges->items[x.constant];
    for (int32_t k = first; k < last; k++)
      x.of[all[k].triangle] = &all[k];
    if (first < last && !add_ends(&x, all + first, all + last)) return NULL;
    for (; first < last; first++) {
      x.of[all[first].triangle] = NULL;
      if (!x.is_behind[all[first].triangle]) all[kept++] = all[first];
    }
    changes->starts[x.constant + 1] = kept;
  }
  return x.ends;
}
