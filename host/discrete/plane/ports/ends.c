#include "ends.h"

#include "discrete/guides/back.h"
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
  const dc_tapped_triangles *tapped;
  dc_study *study;
} finder;

static void mark_back(finder *x, int port) {
  const dc_domain *domain = x->b->domain;
  const dc_port_line *line = &x->of_port[port].section.line;
  dc_back back = dc_find_back(domain, line, &x->b->scratch);
  x->has_plain_back[port] = back.is_plain;
  for (int32_t k = 0; back.is_plain && k < 3 * back.count; k++) {
    int32_t cell = 3 * back.triangles[k / 3] + k % 3;
    if (cell >= 3 * domain->inner_count) continue;
    x->is_behind[cell / 3] = true;
    x->is_spanned[cell] |= dc_line_spans(domain, line, dc_vertex_of(domain, cell));
  }
  for (int32_t k = 0; k < line->count; k++)
    x->of_side[line->sides[k]] = &x->of_port[port];
}

static bool changes_cell(const finder *x, int32_t cell) {
  const dc_variation *v = x->of[cell / 3];
  const double *move = v && v->displacement ? v->displacement->corner[cell % 3] : NULL;
  return v && (v->materials[1] || (move && dc_dot(move, move) > 0));
}

static bool changes_side(const finder *x, int32_t side) {
  return changes_cell(x, side) || changes_cell(x, dc_cell_of_side(side, 1));
}

static bool refuse_stray(const finder *x, int32_t cell) {
  return dc_refuse_change_at(x->b, &x->nudge->name, cell,
                             "what lies around the guides where they leave",
                             "keep that fixed, and let only straight guides change, at ports or at "
                             "a right angle to the box");
}

static bool is_open(const finder *x, int32_t side) {
  const dc_domain *domain = x->b->domain;
  return domain->triangles[side / 3].across[side % 3] >= 3 * domain->inner_count &&
         !x->is_behind[side / 3];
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
  if (end->changed_by > x->constant) return true;
  end->changed_by = x->constant + 1;
  if (end->port >= 0 && !x->has_plain_back[end->port])
    return dc_refuse_back(x->b, &x->nudge->name, side);
  for (int k = 0; k < 2; k++)
    if (dc_is_open(&s->guide, k) && changes_cell(x, dc_end_of_line(&s->line, k)))
      return refuse_stray(x, dc_end_of_line(&s->line, k));
  if (!end->sites && end->port >= 0) doubt_tails(x, end->port);
  if (!end->sites && !dc_solve_end(x->b, end)) return false;
  if (end->table.mode_count == 0) return refuse_stray(x, side);
  for (int32_t k = 0; k < s->line.count; k++)
    x->tapped->slots[s->line.sides[k] / 3] = 1;
  end->tapped = x->tapped;
  dc_changed_end changed;
  if (!dc_change_end(x->b, end, x->of, &changed)) return false;
  changed.constant = x->constant;
  DC_APPEND(x->b->kept, x->study->ends, x->study->end_count, changed);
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
    mark_back(x, k);
  }
  return dc_pool_ok(&b->scratch, b->error);
}

bool dc_find_ends(dc_coupler *b, const dc_ports *ports, const dc_port_modes *modes,
                  dc_changes *changes, const dc_tapped_triangles *tapped, dc_study *study) {
  finder x = {b, ports, modes, .box = dc_inner_box(b->domain), .tapped = tapped, .study = study};
  if (!study_ports(&x)) return false;
  dc_variation *all = changes->variations;
  for (int32_t first = 0, kept = 0; x.constant < changes->nudges->count; x.constant++) {
    int32_t last = changes->starts[x.constant + 1];
    x.nudge = &changes->nudges->items[x.constant];
    for (int32_t k = first; k < last; k++)
      x.of[all[k].triangle] = &all[k];
    if (first < last && !add_ends(&x, all + first, all + last)) return false;
    for (; first < last; first++) {
      x.of[all[first].triangle] = NULL;
      if (!x.is_behind[all[first].triangle]) all[kept++] = all[first];
    }
    changes->starts[x.constant + 1] = kept;
  }
  return true;
}
