#include "album.h"

#include <omp.h>
#include <string.h>

// A user who named the number of threads gets no more than that on the CPU. Under MPI the fields
// are gathered as they are written, which only the main thread may do.
static bool writes_aside(const dc_engine *e) {
  const dc_hardware *h = e->sweeper.hardware;
  return !h->team->module &&
         (e->sweeper.backend->detached || (h->gives_way && h->threads < omp_get_num_procs()));
}

static bool write_files(void *context, dc_error *error) {
  dc_album *a = context;
  const dc_team *team = a->gallery.hardware->team;
  int index = a->count - 1;
  if (!dc_write_fields(&a->gallery, &a->map, &a->view, index, error)) return false;
  if (index % (1 + index / 100)) return true; // a long list is renewed seldom
  return dc_team_agree(
      team, !dc_is_root(team) || dc_write_series(&a->gallery, a->times, a->count, error), error);
}

bool dc_album_add(dc_album *a, const dc_gallery *gallery, dc_engine *e, double fraction,
                  const double *times, int count, dc_error *error) {
  if (!dc_album_wait(a, error)) return false;
  if (count == 1) dc_remark_on_font(gallery);
  a->gallery = *gallery;
  double *copy = DC_NEW(&a->pool, double, count);
  if (!dc_team_agree(dc_team_of(e), dc_pool_ok(&a->pool, error), error)) return false;
  a->times = memcpy(copy, times, (size_t)count * sizeof *times);
  a->count = count;
  if (!dc_view_renew(e, fraction, gallery->problem->output.vtu, &a->view, error)) return false;
  if (!writes_aside(e)) return write_files(a, error);
  if (!dc_view_detach(&a->view, error)) return false;
  dc_task_start(&a->writer, write_files, a);
  return true;
}

bool dc_album_wait(dc_album *a, dc_error *error) {
  bool ok = dc_task_finish(&a->writer, error);
  a->lost_the_last |= !ok;
  dc_pool_free(&a->pool);
  return ok;
}

bool dc_album_close(dc_album *a, int *count, dc_error *error) {
  bool ok = dc_album_wait(a, error);
  *count -= a->lost_the_last;
  dc_view_close(&a->view);
  dc_pool_free(&a->map.pool);
  *a = (dc_album){0};
  return ok;
}
