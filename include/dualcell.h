// dualcell: 2D and 3D electromagnetic and acoustic waves by the mass-lumped dual cell method.
//
// Describe a problem in a dualcell_case, make a dualcell_simulation of it, then step or run that.
// The library never prints or exits, and leaves the caller's locale and floating-point state as it
// found them. Different handles may be used from different threads at once; one handle may not.
// A process may fork at any time, and the child may run simulations of its own on the CPU.
#ifndef DUALCELL_H
#define DUALCELL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define DUALCELL_API __attribute__((visibility("default")))

// The version of this header. Compile a program again for each release of the library.
#define DUALCELL_VERSION_MAJOR 1
#define DUALCELL_VERSION_MINOR 1
#define DUALCELL_VERSION_PATCH 0
#define DUALCELL_VERSION_AT_LEAST(major, minor)                                                    \
  (DUALCELL_VERSION_MAJOR > (major) ||                                                             \
   (DUALCELL_VERSION_MAJOR == (major) && DUALCELL_VERSION_MINOR >= (minor)))

// The version of the library, such as "1.1.0".
DUALCELL_API const char *dualcell_version(void);

// ---- Errors

typedef enum {
  DUALCELL_OK = 0,
  DUALCELL_FAILED = 1,    // no memory, a full disk, a field that is not finite
  DUALCELL_BAD_INPUT = 2, // the message names the place and the cure
  DUALCELL_STOPPED = 3    // the progress callback asked for it
} dualcell_status;

// Written when a call fails. Every `error` argument may be null.
typedef struct {
  char message[2048];
} dualcell_error;

// ---- Cases

typedef struct dualcell_case dualcell_case;

// Reads a case file. Its keys and values are checked later, by dualcell_create.
DUALCELL_API dualcell_status dualcell_case_read(const char *path, dualcell_case **result,
                                                dualcell_error *error);

// The same from YAML text, which may be empty. Paths in it are relative to the current folder.
DUALCELL_API dualcell_status dualcell_case_parse(const char *yaml, dualcell_case **result,
                                                 dualcell_error *error);

// Overrides one key: "materials.wire.epsilon=12". The value is YAML; null removes the key.
DUALCELL_API dualcell_status dualcell_case_set(dualcell_case *description, const char *assignment,
                                               dualcell_error *error);

// A named set of triangles, or of edges.
typedef struct {
  const char *name;
  int dimension; // 2 or 1
  size_t count;
  const int32_t *members; // [count] triangles, or [count][2] nodes
} dualcell_group;

typedef struct {
  size_t node_count;
  const double *nodes; // [node][2]
  size_t triangle_count;
  // Nodes, counted from 0, in either orientation: [triangle][3] for order 1. A curved triangle
  // lists its nodes at (i, j) / order of the reference triangle, for i + j <= order, with i running
  // fastest.
  const int32_t *triangles;
  int order; // 1 to 5; 0 means 1
  size_t group_count;
  const dualcell_group *groups;
} dualcell_mesh;

// Copies a mesh into the case, in place of its `mesh` key.
DUALCELL_API dualcell_status dualcell_case_set_mesh(dualcell_case *description,
                                                    const dualcell_mesh *mesh,
                                                    dualcell_error *error);

typedef double dualcell_function(double x, double y, double t, void *user);

// Lets `name` stand as the whole of an `initial`, `exact`, `profile`, `signal` or material's
// formula. The function is called on the caller's thread, for as long as a simulation of this case
// lives.
DUALCELL_API dualcell_status dualcell_case_define(dualcell_case *description, const char *name,
                                                  dualcell_function *function, void *user,
                                                  dualcell_error *error);

// The same for a function of z too. In the plane, z is 0.
typedef double dualcell_function_3d(double x, double y, double z, double t, void *user);
DUALCELL_API dualcell_status dualcell_case_define_3d(dualcell_case *description, const char *name,
                                                     dualcell_function_3d *function, void *user,
                                                     dualcell_error *error);

DUALCELL_API void dualcell_case_free(dualcell_case *description);

// ---- Ranks

typedef struct dualcell_ranks dualcell_ranks;

// Joins the other processes if an MPI launcher started this one. Otherwise MPI is not even loaded,
// and the result is null, which is one rank. Every rank must then make the same calls on a
// simulation; results and files are rank 0's.
DUALCELL_API dualcell_status dualcell_ranks_join(dualcell_ranks **result, dualcell_error *error);
DUALCELL_API int dualcell_rank(const dualcell_ranks *ranks);

// Gives every rank the status and message of the first one that failed.
DUALCELL_API dualcell_status dualcell_ranks_agree(const dualcell_ranks *ranks,
                                                  dualcell_status status, dualcell_error *error);
DUALCELL_API void dualcell_ranks_leave(dualcell_ranks *ranks);

// ---- Simulations

typedef struct dualcell_simulation dualcell_simulation;

// Zeros give the defaults.
typedef struct {
  const char *backend;         // "auto", "cpu", "cuda" or "reference"
  const char *instruction_set; // of the CPU back end: "avx512", "avx2" or "portable"
  int threads;
  int device;       // 1 + the index of a GPU; 0 chooses
  int depth;        // steps that the CPU back end takes on a batch while it is in cache, up to 16
  bool pin_threads; // binds OpenMP's threads to cores for good, if they fill the affinity mask
  const dualcell_ranks *ranks;
  void (*notice)(const char *text, void *user); // remarks and warnings
  // Called after every few steps. Returning false stops the stepping.
  bool (*progress)(int64_t step, int64_t last_step, void *user);
  void *user;
} dualcell_options;

// Checks the case, reads the mesh and finds the stable step. The case may be freed afterwards.
// `options` may be null.
DUALCELL_API dualcell_status dualcell_create(const dualcell_case *description,
                                             const dualcell_options *options,
                                             dualcell_simulation **result, dualcell_error *error);

// The same, with settings by name. `settings` is null, or a list of "name=value" that ends with a
// null. A name that this library does not know is refused.
//
//   scheme=auto|plain   For a case that gives neither a scheme nor a step. The default is auto.
//   verify=true|false   A run, eigs, modes or bands solves again, more finely, for `uncertainty`.
//   purpose=run|solve|modes
//                       With run, the default, it is ready to be stepped, and `solver: auto`
//                       chooses when it is run. With solve it chooses at once, which is quicker.
//                       With modes, nothing is set up for a solver until a call needs one.
//   restart=FOLDER      Sets up at once as the checkpoint there needs, for DUALCELL_RESTART.
DUALCELL_API dualcell_status dualcell_open(const dualcell_case *description,
                                           const dualcell_options *options,
                                           const char *const *settings,
                                           dualcell_simulation **result, dualcell_error *error);

DUALCELL_API void dualcell_free(dualcell_simulation *simulation);

typedef struct {
  int64_t triangles, scalar_dofs, vector_dofs;
  double dt_max, dt;
  int64_t step;  // steps taken; the time is step × dt
  int64_t steps; // up to `time.end`, or 0 without one
} dualcell_info;

DUALCELL_API dualcell_info dualcell_get_info(const dualcell_simulation *simulation);

// Takes `count` steps, past `time.end` if need be. Writes no files.
DUALCELL_API dualcell_status dualcell_step(dualcell_simulation *simulation, int64_t count,
                                           dualcell_error *error);

// The fields now, at points[count][2]: values[count][3] are the scalar and the vector's x and y.
// In 3D, here and in the calls below, a point has three coordinates. The values are then the six
// from Ex to Hz, or the four of p and v.
DUALCELL_API dualcell_status dualcell_sample(dualcell_simulation *simulation, size_t count,
                                             const double *points, double *values,
                                             dualcell_error *error);

// The same for the imaginary parts, which are zero unless the case has `bloch`. The other calls
// give the real parts.
DUALCELL_API dualcell_status dualcell_sample_imaginary(dualcell_simulation *simulation,
                                                       size_t count, const double *points,
                                                       double *values, dualcell_error *error);

// A probe's components at steps 0 to the present one: values[step + 1][3].
DUALCELL_API dualcell_status dualcell_probe(dualcell_simulation *simulation, const char *name,
                                            double *values, dualcell_error *error);

DUALCELL_API dualcell_status dualcell_energy(dualcell_simulation *simulation, double *energy,
                                             dualcell_error *error);

// The arrays belong to the simulation, and hold until the next call on it.
typedef struct {
  size_t count;
  const double *frequency, *power;
} dualcell_spectrum;

// A flux's power spectrum, from the steps so far.
DUALCELL_API dualcell_status dualcell_flux(dualcell_simulation *simulation, const char *name,
                                           dualcell_spectrum *spectrum, dualcell_error *error);

// ---- The command line's jobs

typedef enum {
  DUALCELL_START,    // refuses a folder that holds the checkpoint of an unfinished run
  DUALCELL_RESTART,  // goes on from the folder's checkpoint
  DUALCELL_OVERWRITE // starts afresh in any case
} dualcell_start;

// Runs a simulation that has not been stepped to `time.end`, and writes its results to
// `folder`. If the progress callback stops it, it leaves a checkpoint.
DUALCELL_API dualcell_status dualcell_run(dualcell_simulation *simulation, const char *folder,
                                          dualcell_start start, dualcell_error *error);

// The same run without any files: no snapshots, and no checkpoint.
DUALCELL_API dualcell_status dualcell_solve(dualcell_simulation *simulation, dualcell_error *error);

// Writes the summary and the tables of probes and fluxes, after a run that is done.
DUALCELL_API dualcell_status dualcell_write(dualcell_simulation *simulation, const char *folder,
                                            dualcell_error *error);

// Times `repeat` runs of `steps` steps, and gives the best rate.
DUALCELL_API dualcell_status dualcell_bench(dualcell_simulation *simulation, int steps, int repeat,
                                            double *dofs_per_second, dualcell_error *error);

// Finds the `count` eigenvalues ω² nearest `near`. `eigenvalues` has room for them and is filled in
// ascending order; the modes go to `folder`, and C and the masses to `matrices`. Each may be null.
// With a PML, losses or poles it gets the resonances' (2π frequency)², the nearest first, and then
// NaN; a `near` of 0 is then the band's centre.
DUALCELL_API dualcell_status dualcell_eigs(dualcell_simulation *simulation, int count, double near,
                                           double *eigenvalues, const char *folder,
                                           const char *matrices, dualcell_error *error);

// Finds the modes of a waveguide's cross-section over the band, and writes their table and fields
// to `folder`, which may be null. The progress callback counts the frequencies.
DUALCELL_API dualcell_status dualcell_modes(dualcell_simulation *simulation, const char *folder,
                                            dualcell_error *error);

// The complex fields of a mode that the last dualcell_modes or dualcell_eigs has found, at
// points[count][2]. values[count][6][2] are Ex, Ey, Ez, Hx, Hy and Hz for the physics `maxwell`;
// for the others, values[count][3][2] are as in dualcell_sample. They are NaN outside the mesh.
DUALCELL_API dualcell_status dualcell_sample_mode(dualcell_simulation *simulation, int mode,
                                                  size_t count, const double *points,
                                                  double *values, dualcell_error *error);

// The case's `maps` after a run, at points[count][2]: values[map][count][3][2] are the complex
// components, as in dualcell_sample. They are NaN outside the mesh.
DUALCELL_API dualcell_status dualcell_sample_maps(dualcell_simulation *simulation, size_t count,
                                                  const double *points, double *values,
                                                  dualcell_error *error);

// Draws the mesh, materials, layers, sources and monitors as layout.png in `folder`.
DUALCELL_API dualcell_status dualcell_draw(dualcell_simulation *simulation, const char *folder,
                                           dualcell_error *error);

// Finds the frequencies along the case's `bands`, and writes their table and plot to `folder`,
// which may be null. The progress callback counts the wave vectors.
DUALCELL_API dualcell_status dualcell_bands(dualcell_simulation *simulation, const char *folder,
                                            dualcell_error *error);

// Sizes, and the results of the job that was done, as JSON or for a person. The text holds until
// the next call on the simulation. Null if there is no memory for it.
DUALCELL_API const char *dualcell_summary(dualcell_simulation *simulation, bool json);

// ---- Results by name

// A map, a list, a text, or an array of numbers. Every function here takes a null value too, and
// then gives null or 0, so that calls can be chained.
typedef struct dualcell_value dualcell_value;

// A map with all that the JSON summary has, and with `series` and `spectra` from the steps so far;
// docs/library.md lists those. It holds until the next call on the simulation. Only rank 0's has
// anything in it.
DUALCELL_API dualcell_status dualcell_results(dualcell_simulation *simulation,
                                              const dualcell_value **result, dualcell_error *error);

// What dualcell_draw shows, for a drawing of your own; docs/library.md lists the map's items. It
// holds until the next call on the simulation.
DUALCELL_API dualcell_status dualcell_layout(dualcell_simulation *simulation,
                                             const dualcell_value **result, dualcell_error *error);

// A case as it was read and set, unchecked: maps and lists, with every number and every empty value
// as the text that was written. It holds until the next call on the case.
DUALCELL_API dualcell_status dualcell_case_tree(dualcell_case *description,
                                                const dualcell_value **result,
                                                dualcell_error *error);

// A map's item of this name, or null.
DUALCELL_API const dualcell_value *dualcell_value_find(const dualcell_value *map, const char *name);

// The number of items in a map or list, or of numbers in an array; and an item, counted from 0.
DUALCELL_API size_t dualcell_value_count(const dualcell_value *value);
DUALCELL_API const dualcell_value *dualcell_value_item(const dualcell_value *value, size_t index);

// "map", "list", "text", "integer" or "numbers". An integer is read as an array of rank 0.
DUALCELL_API const char *dualcell_value_type(const dualcell_value *value);

// The name that a value has in its map.
DUALCELL_API const char *dualcell_value_name(const dualcell_value *value);
DUALCELL_API const char *dualcell_value_text(const dualcell_value *value);

// An array's numbers, with the last index running fastest. A single number has the rank 0, and a
// complex array has a last axis of length 2.
DUALCELL_API const double *dualcell_value_numbers(const dualcell_value *value);
DUALCELL_API int dualcell_value_rank(const dualcell_value *value);
DUALCELL_API size_t dualcell_value_length(const dualcell_value *value, int axis);

#ifdef __cplusplus
}
#endif
#endif
