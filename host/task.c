#include "task.h"

#include <locale.h>

static void *do_work(void *argument) {
  dc_task *task = argument;
  locale_t own = newlocale(LC_ALL_MASK, "C", (locale_t)0), before = uselocale(own);
  task->failed = !task->work(task->context, &task->error);
  uselocale(before);
  if (own) freelocale(own);
  return NULL;
}

void dc_task_start(dc_task *task, dc_work *work, void *context) {
  *task = (dc_task){.work = work, .context = context};
  task->running = !pthread_create(&task->thread, NULL, do_work, task);
  if (!task->running) do_work(task);
}

bool dc_task_finish(dc_task *task, dc_error *error) {
  if (task->running) pthread_join(task->thread, NULL);
  task->running = false;
  if (!task->failed) return true;
  task->failed = false;
  *error = task->error;
  return false;
}
