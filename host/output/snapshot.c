// One pass over the fields feeds each format that the case asks for.
#include "snapshot.h"

#include "collection.h"
#include "font.h"
#include "labels.h"

#include <math.h>

typedef struct {
  const dc_problem *problem;
  dc_pool pool;
  dc_file vtu, png; // open if they are wanted
  void *vtk;
  dc_pixel_map *map;
} snapshot;

typedef struct {
  char text[64];
} file_name;

static file_name name_of(const char *stem, int index, const char *extension) {
  file_name name;
  snprintf(name.text, sizeof name.text, "%s_%04d.%s", stem, index, extension);
  return name;
}

static bool open_file(const dc_gallery *g, file_name name, dc_file *file, dc_error *error) {
  bool ok = dc_file_open(file, g->folder, name.text, error);
  file->durable = g->problem->output.checkpoint > 0; // a restart will not write it again
  return ok;
}

void dc_remark_on_font(const dc_gallery *g) {
  if (g->problem->output.png && !*dc_font_path())
    dc_notice(g->log, "the pictures have no text, as no font was found: install fonts-dejavu-core");
}

static bool locate_pixels(const dc_gallery *g, dc_pixel_map *map, dc_error *error) {
  if (map->is_located) return true;
  dc_panel_wish wish = {g->problem, g->hardware->threads, map->slice,
                        dc_inner_box(&g->problem->mesh.domain), false};
  map->is_located = dc_panel_locate(&map->panel, wish, &map->pool, error);
  for (int k = 0; map->is_located && k < map->panel.count; k++)
    map->is_located = dc_picture_list(&map->panel.items[k], map->shown, &map->pool, error);
  return map->is_located;
}

static bool begin(snapshot *s, const dc_gallery *g, const char *stem, int index, int parts,
                  dc_error *error) {
  const dc_problem *problem = s->problem = g->problem;
  if (problem->output.vtu) {
    dc_vtk_request request = {&s->vtu, g->hardware->threads, parts, g->hardware->precision};
    if (!open_file(g, name_of(stem, index, "vtu"), &s->vtu, error)) return false;
    s->vtk = problem->discretisation->vtk.begin(problem, request, &s->pool, error);
    if (!s->vtk) return false;
  }
  return !problem->output.png || (open_file(g, name_of(stem, index, "png"), &s->png, error) &&
                                  locate_pixels(g, s->map, error));
}

static bool add(void *context, const dc_chunk *chunk, dc_error *error) {
  snapshot *s = context;
  if (s->vtu.out) s->problem->discretisation->vtk.add(s->vtk, chunk);
  for (int k = 0; s->png.out && k < s->map->panel.count; k++)
    dc_picture_add(&s->map->panel.items[k], chunk);
  return !s->vtu.failure || dc_cannot_write(s->vtu.path, s->vtu.failure, error);
}

static bool end(snapshot *s, bool ok, dc_caption caption, dc_error *error) {
  ok = ok && (!s->vtu.out || dc_file_close(&s->vtu, error)) &&
       (!s->png.out || dc_panel_save(&s->map->panel, caption, &s->png, &s->pool, error));
  dc_file_discard(&s->vtu);
  dc_file_discard(&s->png);
  dc_pool_free(&s->pool);
  return ok;
}

bool dc_write_fields(const dc_gallery *g, dc_pixel_map *map, const dc_view *view, int index,
                     dc_error *error) {
  const dc_team *team = g->hardware->team;
  snapshot s = {.map = map};
  char caption[64];
  snprintf(caption, sizeof caption, " at t = %.6g", view->time);
  bool ok =
      dc_team_agree(team,
                    !dc_is_root(team) || begin(&s, g, "fields", index, view->sweeper->parts, error),
                    error) &&
      dc_fields_read(view, g->problem->mesh.domain.inner_count, add, &s, error);
  return dc_team_agree(team, end(&s, ok, (dc_caption){"", caption}, error), error);
}

void dc_adopt_snapshots(const dc_gallery *g, int count) {
  for (int index = 0; index < count; index++) {
    if (g->problem->output.vtu) dc_folder_adopt(g->folder, name_of("fields", index, "vtu").text);
    if (g->problem->output.png) dc_folder_adopt(g->folder, name_of("fields", index, "png").text);
  }
}

bool dc_write_series(const dc_gallery *g, const double *times, int count, dc_error *error) {
  return !g->problem->output.vtu || count == 0 ||
         dc_vtk_collection(g->folder, "fields.pvd", "fields", times, count, error);
}

static bool write_chunk(const dc_gallery *g, dc_pixel_map *map, const char *stem, int index,
                        dc_caption caption, const dc_chunk *chunk, dc_error *error) {
  snapshot s = {.map = map};
  if (index == 0) dc_remark_on_font(g);
  bool ok = begin(&s, g, stem, index, chunk->parts, error) && add(&s, chunk, error);
  return end(&s, ok, caption, error);
}

bool dc_write_mode(const dc_gallery *g, dc_pixel_map *map, int mode, dc_caption caption,
                   const dc_chunk *chunk, dc_error *error) {
  return write_chunk(g, map, "mode", mode, caption, chunk, error);
}

bool dc_write_map(const dc_gallery *g, int map, dc_pixel_map *pixels, const dc_chunk *chunk,
                  dc_error *error) {
  const dc_problem *problem = g->problem;
  static const char *const names[] = {[DC_REAL_PART] = "The real part of ",
                                      [DC_MAGNITUDE] = "The magnitude of ",
                                      [DC_DECIBELS] = "The level in dB of "};
  char place[200];
  snprintf(
      place, sizeof place, " at %s",
      dc_name_of_frequency(&problem->band, problem->experiment.whole_field.frequencies[map]).text);
  return write_chunk(g, pixels, "map", map, (dc_caption){names[pixels->shown], place}, chunk,
                     error);
}

bool dc_write_mode_series(const dc_gallery *g, int count, dc_error *error) {
  return !g->problem->output.vtu ||
         dc_vtk_collection(g->folder, "modes.pvd", "mode", NULL, count, error);
}
