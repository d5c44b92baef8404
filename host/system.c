#include "system.h"

#include <dlfcn.h>
#include <limits.h>
#include <link.h>
#include <math.h>
#include <omp.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

double dc_seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

// What follows `label` at the start of a line of a file.
static bool find_line(const char *path, const char *label, char rest[PATH_MAX]) {
  FILE *file = fopen(path, "re");
  bool found = false;
  while (file && !found && fgets(rest, PATH_MAX, file))
    found = !strncmp(rest, label, strlen(label));
  if (file) fclose(file);
  if (!found) return false;
  memmove(rest, rest + strlen(label), strlen(rest) - strlen(label) + 1);
  rest[strcspn(rest, "\n")] = 0;
  return true;
}

static double find_amount(const char *path, const char *label) {
  char text[PATH_MAX], *end = text;
  double amount = find_line(path, label, text) ? strtod(text, &end) : 0;
  return end == text ? (double)INFINITY : amount;
}

static double control_group_limit(void) {
  double least = find_amount("/sys/fs/cgroup/memory/memory.limit_in_bytes", "");
  char group[PATH_MAX], path[PATH_MAX + 32];
  if (!find_line("/proc/self/cgroup", "0::", group)) return least;
  for (char *end = group + strlen(group); end; end = strrchr(group, '/')) {
    *end = 0;
    snprintf(path, sizeof path, "/sys/fs/cgroup%s/memory.max", group);
    least = fmin(least, find_amount(path, ""));
  }
  return least;
}

double dc_available_memory(void) {
  double least = fmin(1024 * find_amount("/proc/meminfo", "MemAvailable:"), control_group_limit());
  struct rlimit bounds;
  if (!getrlimit(RLIMIT_AS, &bounds)) least = fmin(least, (double)bounds.rlim_cur);
  if (!getrlimit(RLIMIT_DATA, &bounds)) least = fmin(least, (double)bounds.rlim_cur);
  return least;
}

static char home[PATH_MAX]; // the folder of the library, or of a program that has it linked in

// At load time, since the loader's name for the library may be relative to the current folder.
__attribute__((constructor)) static void find_home(void) {
  Dl_info info;
  struct link_map *object = NULL;
  bool is_library =
      dladdr1(home, &info, (void **)&object, RTLD_DL_LINKMAP) && object && *object->l_name;
  char *slash =
      realpath(is_library ? object->l_name : "/proc/self/exe", home) ? strrchr(home, '/') : home;
  *slash = 0;
}

const char *dc_helper_path(const char *name, dc_pool *pool) {
  return dc_pool_print(pool, "%s/dualcell-helpers/%s", home, name);
}

void dc_pin_threads(int threads) {
  cpu_set_t allowed;
  if (getenv("OMP_PROC_BIND") || getenv("OMP_PLACES") || getenv("GOMP_CPU_AFFINITY") ||
      getenv("KMP_AFFINITY"))
    return;
  if (sched_getaffinity(0, sizeof allowed, &allowed) || CPU_COUNT(&allowed) != threads) return;
#pragma omp parallel num_threads(threads)
  {
    int skip = omp_get_thread_num();
    size_t core = 0;
    while (!CPU_ISSET(core, &allowed) || skip-- > 0)
      core++;
    cpu_set_t own;
    CPU_ZERO(&own);
    CPU_SET(core, &own);
    if (omp_get_num_threads() == threads) sched_setaffinity(0, sizeof own, &own);
  }
}
