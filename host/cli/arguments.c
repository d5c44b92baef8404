#include "arguments.h"

#include <errno.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const char usage[] =
    "Usage: dualcell COMMAND CASE.yaml [OPTION...]\n"
    "Simulates 2D electromagnetic and acoustic waves on Gmsh meshes.\n\n"
    "Commands:\n"
    "  run     simulate, and write the results\n"
    "  info    check the case; print sizes, groups, the stable step and the memory needed\n"
    "  eigs    find the modes of a closed cavity\n"
    "  bands   find the bands of a periodic cell\n"
    "  bench   time the steps; write no files\n\n"
    "Options:\n"
    "  --set KEY=VALUE    override a key of the case, such as mesh.size=0.02; repeatable\n"
    "  --backend NAME     auto (the default), cpu, cuda or reference\n"
    "  --threads N        CPU threads; the default follows from the size of the case\n"
    "  --device N         the GPU, from 0\n"
    "  --isa NAME         avx512, avx2 or portable; the default is the best that the CPU has\n"
    "  --depth N          sweeps that the CPU takes on data while it is in cache, 1 to 16\n"
    "  --output DIR       the folder for results; the default is output/CASE\n"
    "  --json             print one JSON object, and nothing else\n"
    "  --verify           run, eigs, bands: solve again more finely; say how many digits hold\n"
    "  --draw             info: draw the mesh, materials, sources and monitors as layout.png\n"
    "  --restart          run: go on from the checkpoint in the output folder\n"
    "  --overwrite        run: start afresh, even over an unfinished run's checkpoint\n"
    "  --count N          eigs: the number of modes; the default is 10\n"
    "  --near LAMBDA      eigs: look near this omega^2; the default is the lowest\n"
    "  --matrices DIR     eigs: write C and the two masses in Matrix Market form\n"
    "  --steps N          bench: steps in each timing; the default is 50\n"
    "  --repeat N         bench: the number of timings; the default is 4\n"
    "  --help, --version\n\n"
    "Exit status: 0 done, 1 the run failed or was stopped, 2 bad input.\n";

static const char *const commands[] = {"run", "info", "eigs", "bands", "bench"};

#define REFUSE(error, ...) (snprintf((error)->message, sizeof(error)->message, __VA_ARGS__), false)

typedef struct {
  const char *name;
  int only; // the one command that takes it, or -1
  int least;
  const char **text; // where its value goes: one of these three, or none for a switch
  int *whole;
  double *number;
} option;

static bool read_value(const option *o, const char *value, dualcell_error *error) {
  char *end;
  errno = 0;
  if (o->text) *o->text = value;
  if (o->whole) {
    long whole = strtol(value, &end, 10);
    if (end == value || *end || errno || whole < o->least || whole >= INT_MAX)
      return REFUSE(error, "%s needs a whole number of at least %d, and not '%s'", o->name,
                    o->least, value);
    *o->whole = (int)whole;
  }
  if (o->number) {
    *o->number = strtod(value, &end);
    if (end == value || *end || !isfinite(*o->number))
      return REFUSE(error, "%s needs a number, with a decimal point, and not '%s'", o->name, value);
  }
  return true;
}

static bool read_switch(const char *name, arguments *a, dualcell_error *error) {
  dualcell_start start = !strcmp(name, "--restart") ? DUALCELL_RESTART : DUALCELL_OVERWRITE;
  if (!strcmp(name, "--json")) return a->json = true;
  if (!strcmp(name, "--draw")) return a->draw = true;
  if (!strcmp(name, "--verify")) return a->verify = true;
  if (a->start != DUALCELL_START && a->start != start)
    return REFUSE(error, "give --restart or --overwrite, not both");
  a->start = start;
  return true;
}

// Reads "--name value" or "--name=value", and moves past it.
static bool read_option(char ***words, arguments *a, const char **only_name,
                        dualcell_error *error) {
  const option options[] = {{"--set", -1, .text = &a->sets[a->set_count]},
                            {"--backend", -1, .text = &a->options.backend},
                            {"--threads", -1, .whole = &a->options.threads, .least = 1},
                            {"--device", -1, .whole = &a->options.device},
                            {"--isa", -1, .text = &a->options.instruction_set},
                            {"--depth", -1, .whole = &a->options.depth, .least = 1},
                            {"--output", -1, .text = &a->output},
                            {"--json", -1, .least = 0},
                            {"--verify", -1, .least = 0},
                            {"--draw", INFO, .least = 0},
                            {"--restart", RUN, .least = 0},
                            {"--overwrite", RUN, .least = 0},
                            {"--count", EIGS, .whole = &a->count, .least = 1},
                            {"--near", EIGS, .number = &a->near},
                            {"--matrices", EIGS, .text = &a->matrices},
                            {"--steps", BENCH, .whole = &a->steps, .least = 1},
                            {"--repeat", BENCH, .whole = &a->repeat, .least = 1}};
  const char *word = **words;
  size_t length = strcspn(word, "=");
  for (const option *o = options; o < options + sizeof options / sizeof *options; o++) {
    if (strlen(o->name) != length || strncmp(o->name, word, length) != 0) continue;
    if (o->only >= 0) only_name[o->only] = o->name;
    if (!o->text && !o->whole && !o->number)
      return word[length] ? REFUSE(error, "%s takes no value", o->name)
                          : read_switch(o->name, a, error);
    const char *value = word[length] ? word + length + 1 : *++*words;
    if (!value) return REFUSE(error, "%s needs a value; see dualcell --help", o->name);
    a->set_count += o == options;
    return read_value(o, value, error);
  }
  return REFUSE(error, "unknown option '%s'; see dualcell --help", word);
}

bool parse_arguments(int count, char **words, arguments *a, dualcell_error *error) {
  const char *plain[2] = {NULL, NULL}, *only_name[BENCH + 1] = {NULL};
  *a = (arguments){
      .sets = a->sets, .options = {.device = -1}, .count = 10, .steps = 50, .repeat = 4};
  for (char **word = words + 1; word < words + count; word++) {
    if (!strcmp(*word, "--help") || !strcmp(*word, "-h") || !strcmp(*word, "--version")) {
      a->command = strcmp(*word, "--version") ? HELP : VERSION;
      return true;
    }
    if (**word == '-') {
      if (!read_option(&word, a, only_name, error)) return false;
    } else if (plain[1]) {
      return REFUSE(
          error,
          "'%s' is one argument too many: give one case file, in quotes if its path has spaces",
          *word);
    } else {
      plain[plain[0] != NULL] = *word;
    }
  }
  a->options.device++;
  a->path = plain[1];
  if (!plain[0])
    return REFUSE(
        error,
        "give a command and a case file, as in 'dualcell run CASE.yaml'; see dualcell --help");
  while (strcmp(plain[0], commands[a->command]) != 0)
    if (++a->command > BENCH)
      return REFUSE(error, "unknown command '%s': choose from run, info, eigs, bands and bench",
                    plain[0]);
  for (command other = RUN; other <= BENCH; other++)
    if (only_name[other] && other != a->command)
      return REFUSE(error, "%s is an option of %s, not of %s", only_name[other], commands[other],
                    plain[0]);
  if (a->verify && (a->command == INFO || a->command == BENCH))
    return REFUSE(error, "--verify is an option of run, eigs and bands, not of %s", plain[0]);
  return a->path || REFUSE(error, "give a case file, as in 'dualcell %s CASE.yaml'", plain[0]);
}
