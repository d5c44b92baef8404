#include "arguments.h"

#include <errno.h>
#include <getopt.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const char usage[] =
    "Usage: dualcell COMMAND CASE.yaml [OPTION...]\n"
    "Simulates 2D and 3D electromagnetic and acoustic waves on Gmsh meshes.\n\n"
    "Commands:\n"
    "  run     simulate, and write the results\n"
    "  info    check the case; print sizes, groups, the stable step and the memory needed\n"
    "  eigs    find the modes of a cavity, or the resonances of an open or lossy resonator\n"
    "  modes   find the modes of a waveguide's cross-section\n"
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
    "  --verify           run, eigs, modes, bands: solve again more finely, for the errors\n"
    "  --draw             info: draw the mesh, materials, sources and monitors as layout.png\n"
    "  --restart          run: go on from the checkpoint in the output folder\n"
    "  --overwrite        run: start afresh, even over an unfinished run's checkpoint\n"
    "  --count N          eigs: the number of modes; the default is 10\n"
    "  --near LAMBDA      eigs: look near this omega^2; the default is the lowest, or with\n"
    "                     a PML or losses the band's centre\n"
    "  --matrices DIR     eigs: write C and the two masses in Matrix Market form\n"
    "  --steps N          bench: steps in each timing; the default is 50\n"
    "  --repeat N         bench: the number of timings; the default is 4\n"
    "  --help, --version\n\n"
    "Exit status: 0 done, 1 the run failed or was stopped, 2 bad input.\n";

static const char *const commands[] = {"run", "info", "eigs", "modes", "bands", "bench"};

#define REFUSE(error, ...) (snprintf((error)->message, sizeof(error)->message, __VA_ARGS__), false)

// Sets of commands.
enum {
  IN_RUN = 1 << RUN,
  IN_INFO = 1 << INFO,
  IN_EIGS = 1 << EIGS,
  IN_MODES = 1 << MODES,
  IN_BANDS = 1 << BANDS,
  IN_BENCH = 1 << BENCH,
  IN_ALL = (1 << HELP) - 1
};

// What getopt_long returns for a word that is no option, and for the first of the long options.
enum { PLAIN_WORD = 1, FIRST_OPTION = 256, MOST_OPTIONS = 32 };

// An option's value goes to the one place that is not null.
typedef struct {
  const char *name;
  int commands;
  bool given;
  bool *flag;
  const char **text;
  int *text_count; // of an option that may be repeated
  int *whole, least;
  double *number;
} option;

static bool read_value(option *o, const char *value, dualcell_error *error) {
  char *end;
  errno = 0;
  o->given = true;
  if (o->flag) *o->flag = true;
  if (o->text) o->text[o->text_count ? (*o->text_count)++ : 0] = value;
  if (o->whole) {
    long whole = strtol(value, &end, 10);
    if (end == value || *end || errno || whole < o->least || whole >= INT_MAX)
      return REFUSE(error, "--%s needs a whole number of at least %d, and not '%s'", o->name,
                    o->least, value);
    *o->whole = (int)whole;
  }
  if (o->number) {
    *o->number = strtod(value, &end);
    if (end == value || *end || !isfinite(*o->number))
      return REFUSE(error, "--%s needs a number, with a decimal point, and not '%s'", o->name,
                    value);
  }
  return true;
}

// The first such word is the command's name, and the second the case file.
static bool read_plain_word(const char *word, const char *plain[2], dualcell_error *error) {
  if (plain[1])
    return REFUSE(
        error,
        "'%s' is one argument too many: give one case file, in quotes if its path has spaces",
        word);
  plain[plain[0] != NULL] = word;
  return true;
}

// Stops at --help or --version, whose command it sets.
static bool read_words(int count, char **words, option *options, const char *plain[2],
                       command *chosen, dualcell_error *error) {
  struct option table[MOST_OPTIONS] = {{"help", no_argument, NULL, 'h'},
                                       {"version", no_argument, NULL, 'V'}};
  for (int k = 0; options[k].name; k++)
    table[2 + k] = (struct option){
        options[k].name, options[k].flag ? no_argument : required_argument, NULL, FIRST_OPTION + k};
  for (;;) {
    const char *word = words[optind];
    int found = getopt_long(count, words, "-:h", table, NULL);
    if (found == -1) break;
    if (found == 'h' || found == 'V') {
      *chosen = found == 'h' ? HELP : VERSION;
      return true;
    }
    if (found == ':') return REFUSE(error, "%s needs a value; see dualcell --help", word);
    if (found == '?' && optopt >= FIRST_OPTION)
      return REFUSE(error, "--%s takes no value", options[optopt - FIRST_OPTION].name);
    if (found == '?') return REFUSE(error, "unknown option '%s'; see dualcell --help", word);
    bool ok = found == PLAIN_WORD ? read_plain_word(optarg, plain, error)
                                  : read_value(&options[found - FIRST_OPTION], optarg, error);
    if (!ok) return false;
  }
  for (int k = optind; k < count; k++) // These follow "--".
    if (!read_plain_word(words[k], plain, error)) return false;
  return true;
}

// As in "run, eigs and bands".
static void list_commands(int set, char *text, size_t size) {
  size_t length = 0;
  for (command c = RUN; c < HELP; c++) {
    if (!(set & 1 << c)) continue;
    const char *joint = length == 0 ? "" : set >> (c + 1) ? ", " : " and ";
    length += (size_t)snprintf(text + length, size - length, "%s%s", joint, commands[c]);
  }
}

static bool choose_command(const char *name, const option *options, command *chosen,
                           dualcell_error *error) {
  char list[100];
  if (!name)
    return REFUSE(
        error,
        "give a command and a case file, as in 'dualcell run CASE.yaml'; see dualcell --help");
  while (*chosen < HELP && strcmp(name, commands[*chosen]) != 0)
    ++*chosen;
  if (*chosen == HELP) {
    list_commands(IN_ALL, list, sizeof list);
    return REFUSE(error, "unknown command '%s': choose from %s", name, list);
  }
  for (const option *o = options; o->name; o++) {
    if (!o->given || o->commands & 1 << *chosen) continue;
    list_commands(o->commands, list, sizeof list);
    return REFUSE(error, "--%s is an option of %s, not of %s", o->name, list, name);
  }
  return true;
}

bool parse_arguments(int count, char **words, arguments *a, dualcell_error *error) {
  const char *plain[2] = {NULL, NULL};
  bool restart = false, overwrite = false;
  int device = -1;
  *a = (arguments){.sets = a->sets, .count = 10, .steps = 50, .repeat = 4};
  option options[] = {{"set", IN_ALL, .text = a->sets, .text_count = &a->set_count},
                      {"backend", IN_ALL, .text = &a->options.backend},
                      {"threads", IN_ALL, .whole = &a->options.threads, .least = 1},
                      {"device", IN_ALL, .whole = &device},
                      {"isa", IN_ALL, .text = &a->options.instruction_set},
                      {"depth", IN_ALL, .whole = &a->options.depth, .least = 1},
                      {"output", IN_ALL, .text = &a->output},
                      {"json", IN_ALL, .flag = &a->json},
                      {"verify", IN_RUN | IN_EIGS | IN_MODES | IN_BANDS, .flag = &a->verify},
                      {"draw", IN_INFO, .flag = &a->draw},
                      {"restart", IN_RUN, .flag = &restart},
                      {"overwrite", IN_RUN, .flag = &overwrite},
                      {"count", IN_EIGS, .whole = &a->count, .least = 1},
                      {"near", IN_EIGS, .number = &a->near},
                      {"matrices", IN_EIGS, .text = &a->matrices},
                      {"steps", IN_BENCH, .whole = &a->steps, .least = 1},
                      {"repeat", IN_BENCH, .whole = &a->repeat, .least = 1},
                      {.name = NULL}};
  _Static_assert(sizeof options / sizeof *options + 2 <= MOST_OPTIONS, "the table needs more room");
  if (!read_words(count, words, options, plain, &a->command, error)) return false;
  if (a->command == HELP || a->command == VERSION) return true;
  if (!choose_command(plain[0], options, &a->command, error)) return false;
  if (restart && overwrite) return REFUSE(error, "give --restart or --overwrite, not both");
  if (!plain[1]) return REFUSE(error, "give a case file, as in 'dualcell %s CASE.yaml'", plain[0]);
  a->path = plain[1];
  a->start = restart ? DUALCELL_RESTART : overwrite ? DUALCELL_OVERWRITE : DUALCELL_START;
  a->options.device = device + 1;
  return true;
}
