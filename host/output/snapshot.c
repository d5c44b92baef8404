// One pass over the fields feeds each format that the case asks for.
#include "canvas.h"
#include "output.h"
#include "picture.h"
#include "vtk.h"

#include <math.h>

typedef struct {
  dc_pool pool;
  dc_file vtu, png; // open if they are wanted
  dc_vtk vtk;
  dc_picture picture;
} snapshot;

static bool open_file(const dc_simulation *sim, const char *folder, const char *stem, int index,
                      const char *extension, dc_file *file, dc_error *error) {
  char name[64];
  snprintf(name, sizeof name, "%s_%04d.%s", stem, index, extension);
  bool ok = dc_file_open(file, folder, name, error);
  file->durable = sim->c.output.checkpoint > 0; // a restart will not write it again
  return ok;
}

static bool begin(snapshot *s, const dc_simulation *sim, const char *folder, const char *stem,
                  int index, dc_error *error) {
  if (sim->c.output.png && index == 0 && !dc_has_font())
    dc_notice(&sim->log,
              "the pictures have no text, as no font was found: install fonts-dejavu-core");
  return (!sim->c.output.vtu || (open_file(sim, folder, stem, index, "vtu", &s->vtu, error) &&
                                 dc_vtk_begin(&s->vtk, sim, &s->vtu, &s->pool, error))) &&
         (!sim->c.output.png || (open_file(sim, folder, stem, index, "png", &s->png, error) &&
                                 dc_picture_begin(&s->picture, sim, &s->pool, error)));
}

static bool add(void *context, const dc_chunk *chunk, dc_error *error) {
  snapshot *s = context;
  if (s->vtu.out) dc_vtk_add(&s->vtk, chunk);
  if (s->png.out) dc_picture_add(&s->picture, chunk);
  return !s->vtu.failure || dc_cannot_write(s->vtu.path, s->vtu.failure, error);
}

static bool end(snapshot *s, bool ok, const char *caption, dc_error *error) {
  ok = ok && (!s->vtu.out || dc_file_close(&s->vtu, error)) &&
       (!s->png.out || dc_picture_save(&s->picture, caption, &s->png, &s->pool, error));
  dc_file_discard(&s->vtu);
  dc_file_discard(&s->png);
  dc_pool_free(&s->pool);
  return ok;
}

bool dc_write_snapshot(dc_simulation *sim, const char *folder, int index, dc_error *error) {
  snapshot s = {0};
  char caption[64];
  snprintf(caption, sizeof caption, "%s at t = %.6g", sim->c.physics->components[0],
           (double)sim->step * sim->dt);
  bool ok =
      dc_team_agree(sim->team, !dc_is_root(sim) || begin(&s, sim, folder, "fields", index, error),
                    error) &&
      dc_fields_read(sim, sim->mesh.domain.inner_count, add, &s, error);
  return dc_team_agree(sim->team, end(&s, ok, caption, error), error);
}

bool dc_write_series(const dc_simulation *sim, const char *folder, const int64_t *steps, int count,
                     dc_error *error) {
  return !sim->c.output.vtu || count == 0 ||
         dc_vtk_collection(folder, "fields.pvd", "fields", steps, sim->dt, count, error);
}

bool dc_write_mode(const dc_simulation *sim, const char *folder, int mode, const dc_chunk *chunk,
                   dc_error *error) {
  snapshot s = {0};
  char caption[128];
  double value = sim->results.eigenvalues[mode];
  snprintf(caption, sizeof caption, "%s of mode %d: ω² = %.9g, frequency %.9g",
           sim->c.physics->components[0], mode, value, sqrt(value) / (2 * M_PI));
  return end(&s, begin(&s, sim, folder, "mode", mode, error) && add(&s, chunk, error), caption,
             error) &&
         (!sim->c.output.vtu || mode + 1 < sim->results.eigenvalue_count ||
          dc_vtk_collection(folder, "modes.pvd", "mode", NULL, 0, mode + 1, error));
}
