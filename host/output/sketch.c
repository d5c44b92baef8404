#include "sketch.h"

#include "picture.h"

#include <math.h>

enum { MONITOR = 0, SOURCE = 1, MOST_NAMED = 12, LEGEND_LINE = 22 }; // the first two are colours

typedef struct {
  const dc_problem *problem;
  dc_picture picture;
  dc_canvas canvas;
  int16_t *material; // [triangle]: 1 + its index, or 0 for the default
} sketch;

static dc_colour material_colour(int material) {
  return material ? dc_nth_colour(2 + (material - 1) % 4) : (dc_colour){255, 255, 255};
}

// The backing behind the layers is left out.
static dc_box shown_box(const dc_domain *domain) {
  dc_box box = dc_inner_box(domain), layers = box;
  for (int32_t k = 3 * domain->inner_count; k < 3 * domain->count; k++)
    for (int d = 0; d < 2; d++) {
      const dc_triangle *t = &domain->triangles[k / 3];
      if (t->sigma[d] == 0) continue;
      layers.low[d] = fmin(layers.low[d], t->corner[k % 3][d]);
      layers.high[d] = fmax(layers.high[d], t->corner[k % 3][d]);
    }
  return layers;
}

static void find_materials(const sketch *s) {
  const dc_case *c = s->problem->c;
  const dc_domain *domain = &s->problem->mesh.domain;
  dc_error ignored;
  for (int m = 0; m < c->material_count; m++) {
    const dc_group *group = dc_mesh_group(&s->problem->mesh, &c->materials[m].group, 2, &ignored);
    for (int32_t k = 0; k < group->count; k++)
      s->material[group->members[k]] = (int16_t)(m + 1);
  }
  for (int32_t side = 3 * domain->inner_count; side < 3 * domain->count;
       side++) { // a layer continues a triangle before it
    int32_t other = domain->triangles[side / 3].across[side % 3];
    if (other >= 0 && other < side &&
        dc_same_material(&domain->triangles[side / 3], &domain->triangles[other / 3]))
      s->material[side / 3] = s->material[other / 3];
  }
}

static void draw_triangles(sketch *s) {
  const dc_picture *p = &s->picture;
  for (int pixel = 0; pixel < p->size[0] * p->size[1]; pixel++) {
    int x = pixel % p->size[0], y = pixel / p->size[0], column = DC_LEFT_MARGIN + x,
        row = DC_TOP_MARGIN + p->size[1] - 1 - y;
    const int32_t *t = &p->triangle[pixel];
    dc_canvas_blend(&s->canvas, column, row, *t < 0 ? DC_INK : material_colour(s->material[*t]),
                    0.5);
    if (*t >= s->problem->mesh.domain.inner_count)
      dc_canvas_blend(&s->canvas, column, row, DC_INK, 0.15);
    if ((x && *t != t[-1]) || (y && *t != t[-p->size[0]]))
      dc_canvas_blend(&s->canvas, column, row, DC_INK, 0.3);
  }
}

static void to_pixels(const sketch *s, const double x[2], double pixels[2]) {
  const dc_picture *p = &s->picture;
  pixels[0] =
      DC_LEFT_MARGIN + p->size[0] * (x[0] - p->box.low[0]) / (p->box.high[0] - p->box.low[0]);
  pixels[1] =
      DC_TOP_MARGIN + p->size[1] * (p->box.high[1] - x[1]) / (p->box.high[1] - p->box.low[1]);
}

// `name` may be null.
static void draw_stroke(sketch *s, const double from[2], const double to[2], int colour,
                        const char *name) {
  double a[2], b[2];
  to_pixels(s, from, a);
  to_pixels(s, to, b);
  dc_canvas_line(&s->canvas, a, b, from == to ? 9 : 3, dc_nth_colour(colour));
  if (name) dc_canvas_text(&s->canvas, (int)a[0] + 8, (int)a[1] - 10, 0, name);
}

static void draw_group(sketch *s, const dc_name *group_name, int dimension, int colour,
                       const char *name) {
  const dc_domain *domain = &s->problem->mesh.domain;
  dc_error ignored;
  const dc_group *group = dc_mesh_group(&s->problem->mesh, group_name, dimension, &ignored);
  for (int32_t k = 0; k < group->count; k++) {
    int32_t side = dimension == 1 ? group->members[k] : 3 * group->members[k];
    const dc_triangle *t = &domain->triangles[side / 3];
    dc_frame middle = dc_cell_frame(domain, side, 1, dimension == 1 ? 0 : 1);
    draw_stroke(s, dimension == 1 ? t->corner[side % 3] : middle.x, middle.x, colour,
                k == 0 ? name : NULL);
    if (dimension == 1) draw_stroke(s, middle.x, t->corner[dc_next(side % 3)], colour, NULL);
  }
}

static void draw_instruments(sketch *s, const dc_instruments *instruments) {
  const dc_case *c = s->problem->c;
  for (const dc_flux *flux = c->fluxes; flux < c->fluxes + c->flux_count; flux++)
    draw_group(s, &flux->curve, 1, MONITOR, flux->name.name);
  for (const dc_port *port = c->ports; port < c->ports + c->port_count; port++)
    draw_group(s, &port->curve, 1,
               c->launched >= port->first_mode && c->launched < port->first_mode + port->modes
                   ? SOURCE
                   : MONITOR,
               port->name.name);
  for (int32_t k = 0; c->scattering.place && k < instruments->gates[0].point_count; k++)
    if ((k + 1) % s->problem->basis.n)
      draw_stroke(s, instruments->gates[0].points[k].x, instruments->gates[0].points[k + 1].x,
                  SOURCE, NULL);
  for (const dc_source *source = c->sources; source < c->sources + c->source_count; source++)
    if (source->support == DC_AT_POINT)
      draw_stroke(s, source->point, source->point, SOURCE, NULL);
    else
      draw_group(s, &source->group, (int)source->support, SOURCE, NULL);
  for (const dc_probe *probe = c->probes; probe < c->probes + c->probe_count; probe++)
    draw_stroke(s, probe->point, probe->point, MONITOR,
                c->probe_count <= MOST_NAMED ? probe->name.name : NULL);
}

static void draw_legend(sketch *s) {
  static const char *const names[] = {"monitors", "sources", "layers"};
  const dc_case *c = s->problem->c;
  for (int k = 0; k < 3 + c->material_count && k < MOST_NAMED; k++) {
    int x = DC_LEFT_MARGIN + s->picture.size[0] + 14, y = DC_TOP_MARGIN + 10 + LEGEND_LINE * k;
    dc_canvas_line(&s->canvas, (double[]){x, y}, (double[]){x + 12, y}, k < 2 ? 3 : 10,
                   k < 2    ? dc_nth_colour(k)
                   : k == 2 ? (dc_colour){215, 215, 215}
                            : material_colour(k - 2));
    dc_canvas_text(&s->canvas, x + 24, y, 0, k < 3 ? names[k] : c->materials[k - 3].group.name);
  }
}

bool dc_write_layout(const dc_problem *problem, const dc_instruments *instruments,
                     dc_folder *folder, dc_error *error) {
  const dc_domain *domain = &problem->mesh.domain;
  dc_pool pool = {0};
  dc_file file = {0};
  sketch s = {.problem = problem, .material = DC_NEW(&pool, int16_t, domain->count)};
  bool ok =
      dc_picture_begin(&s.picture, dc_meaning_of(problem), shown_box(domain), 1, &pool, error) &&
      dc_file_open(&file, folder, "layout.png", error) &&
      dc_canvas_open(&s.canvas, s.picture.size[0], s.picture.size[1], &pool, error);
  if (ok) {
    char caption[64];
    snprintf(caption, sizeof caption, "%d triangles of degree %d", domain->inner_count,
             problem->c->degree);
    for (int32_t t = 0; t < domain->count; t++)
      dc_picture_cover(&s.picture, t);
    find_materials(&s);
    draw_triangles(&s);
    draw_instruments(&s, instruments);
    draw_legend(&s);
    dc_picture_axes(&s.picture, problem->c, caption, &s.canvas);
    ok = dc_canvas_save(&s.canvas, &file, error);
  }
  dc_file_discard(&file);
  dc_pool_free(&pool);
  return ok;
}
