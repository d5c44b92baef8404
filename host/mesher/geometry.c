#include "geometry.h"

#include "export.h"

#include <ctype.h>
#include <gmshc.h>
#include <math.h>
#include <stdarg.h>
#include <string.h>
#include <sys/resource.h>

DC_PRINTF(2, 3) static void add_notice(dc_mesh_job *j, const char *format, ...) {
  char *text = j->header.notice;
  if (*text) strncat(text, ". ", sizeof j->header.notice - strlen(text) - 1);
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text + strlen(text), sizeof j->header.notice - strlen(text), format, arguments);
  va_end(arguments);
}

// Gmsh looks for included files beside the script, so it gets the user's own file where it can.
static bool run_script(dc_mesh_job *j, dc_bytes text, bool decoded) {
  char name[32];
  FILE *copy = decoded ? dc_open_copy(j, name) : NULL;
  if (decoded && !copy) return false;
  if (copy && (fwrite(text.data, 1, text.size, copy) != text.size || fflush(copy)))
    return dc_fail(&j->error, "%s: no memory for a copy", j->path);
  int failed;
  gmshMerge(copy ? name : j->path, &failed);
  return dc_gmsh_ok(j, failed, copy ? name : j->path,
                    copy ? "Correct the geometry, and save it as UTF-8 without a byte-order mark "
                           "if it includes other files"
                         : "Correct the geometry");
}

static bool is_declared(const char *script, const char *name, size_t length) {
  for (const char *at = script; (at = strstr(at, "DefineConstant")); at++)
    for (const char *word = at + 1; *word && *word != ';'; word++)
      if (!isalnum((unsigned char)word[-1]) && word[-1] != '_' && !strncmp(word, name, length) &&
          !isalnum((unsigned char)word[length]) && word[length] != '_')
        return true;
  return false;
}

// DefineConstant leaves alone a name that has a value. Any other name would be ignored in silence.
static bool define_constants(dc_mesh_job *j, dc_bytes definitions, dc_bytes text) {
  for (const char *line = definitions.data; *line; line = strchr(line, '\n') + 1) {
    size_t length = strcspn(line, " ");
    if (is_declared(text.data, line, length)) continue;
    if (!strstr(text.data, "Include"))
      return dc_refuse(&j->error,
                       "define: %s has no DefineConstant for '%.*s': correct the name, or declare "
                       "it there as in 'DefineConstant[ %.*s = 1 ];'",
                       j->path, (int)length, line, (int)length, line);
    add_notice(j, "'%.*s' of mesh.define acts only if an included file has a DefineConstant for it",
               (int)length, line);
  }
  return definitions.size == 0 || run_script(j, definitions, true);
}

static bool generate(dc_mesh_job *j, double size) {
  int failed;
  if (size > 0) dc_set_option("Mesh.MeshSizeMax", size);
  gmshModelMeshGenerate(2, &failed);
  return dc_gmsh_ok(j, failed, j->path, "Correct the geometry");
}

// Refuses a size that cannot fit, from the bounding box or else from a coarse mesh's area.
static bool check_size(dc_mesh_job *j) {

  double size = j->size, factor = 1, low[3], high[3];
  int failed;
  if (size == 0) gmshOptionGetNumber("Mesh.MeshSizeMax", &size, &failed);
  gmshOptionGetNumber("Mesh.MeshSizeFactor", &factor, &failed);
  gmshModelGetBoundingBox(-1, -1, &low[0], &low[1], &low[2], &high[0], &high[1], &high[2], &failed);
  if (failed)
    return dc_refuse(&j->error, "%s: the geometry is empty: add a Plane Surface", j->path);
  double area = (high[0] - low[0]) * (high[1] - low[1]),
         triangle = sqrt(3) / 4 * pow(size * factor, 2);
  double each = dc_triangle_bytes(j), coarse = hypot(high[0] - low[0], high[1] - low[1]) / 100;
  if (area / triangle * each <= j->available_bytes || coarse <= size) return true;
  dc_mesh_survey survey;
  if (!generate(j, coarse) || !dc_survey_mesh(j->path, &j->pool, &survey, &j->error)) return false;
  area = survey.area;
  gmshModelMeshClear(NULL, 0, &failed);
  dc_set_option("Mesh.MeshSizeMax", size);
  return dc_check_triangle_count(j, area / triangle, size);
}

typedef struct {
  bool round;      // some curve is no straight line
  double shortest; // of the curves' extents
} outline;

static outline survey_curves(void) {
  outline o = {false, INFINITY};
  int *curves, failed;
  size_t values = 0;
  gmshModelGetEntities(&curves, &values, 1, &failed);
  for (size_t k = 0; k < values; k += 2) {
    char *type;
    double box[6];
    gmshModelGetType(1, curves[k + 1], &type, &failed);
    if (failed || !strncmp(type, "Discrete", strlen("Discrete"))) continue;
    o.round |= strcmp(type, "Line") != 0;
    gmshModelGetBoundingBox(1, curves[k + 1], box, box + 1, box + 2, box + 3, box + 4, box + 5,
                            &failed);
    if (!failed) o.shortest = fmin(o.shortest, fmax(box[3] - box[0], box[4] - box[1]));
  }
  return o;
}

// OpenCASCADE merges whatever is within about 1e-7, in any unit, and pads its boxes by that much.
static void check_scale(dc_mesh_job *j, outline curves) {
  int *entities, failed;
  size_t values = 0;
  double box[6];
  gmshModelOccGetEntities(&entities, &values, 1, &failed);
  if (failed || values == 0) return;
  gmshModelGetBoundingBox(-1, -1, box, box + 1, box + 2, box + 3, box + 4, box + 5, &failed);
  if (!failed && (curves.shortest < 1e-6 || fmax(box[3] - box[0], box[4] - box[1]) < 1e-4))
    snprintf(j->header.warning, sizeof j->header.warning,
             "this geometry is so small that OpenCASCADE, whose tolerance is 1e-7 in any unit, may "
             "have merged or moved parts of it: draw it in a smaller unit, such as micrometres, "
             "and scale the case to match");
}

// The case decides, then the script; and otherwise round shapes get 4.
static int choose_order(dc_mesh_job *j, dc_bytes text, outline curves, int meshed_order) {
  int option = (int)dc_get_option("Mesh.ElementOrder");
  if (j->order > 0) return j->order;
  if (meshed_order > 1) return meshed_order;
  if (option > 0) return option;
  if (!curves.round || (meshed_order && strstr(text.data, "SetOrder"))) return 1;
  return dc_guess_order(j);
}

// A mesh that the script has made is kept as it is, but for its order.
static bool finish_mesh(dc_mesh_job *j, dc_bytes text) {
  dc_mesh_survey made;
  int failed;
  if (!dc_survey_mesh(j->path, &j->pool, &made, &j->error)) return false;
  outline curves = survey_curves();
  check_scale(j, curves);
  int order = choose_order(j, text, curves, made.order);
  dc_set_option("Mesh.ElementOrder", order);
  if (made.order == 0 && !(check_size(j) && generate(j, j->size))) return false;
  failed = 0;
  if (made.order && (order != made.order || made.incomplete)) gmshModelMeshSetOrder(order, &failed);
  if (!failed && j->order == DC_GUESS_AND_UNTANGLE)
    gmshModelMeshOptimize("HighOrder", 0, 1, NULL, 0, &failed);
  if (!dc_gmsh_ok(j, failed, j->path, "Correct the geometry")) return false;
  if (j->size == 0) return true;
  if (made.order) {
    add_notice(j, "mesh.size is not applied, since the script makes its own mesh: set the size "
                  "there, or remove its 'Mesh 2;'");
  } else if (dc_survey_mesh(j->path, &j->pool, &made, &j->error) && made.longest > 1.75 * j->size) {
    add_notice(j,
               "mesh.size %g is not kept, and an edge is %.3g long: the script's own settings come "
               "first, such as Transfinite, Mesh.MeshSizeMin or Mesh.MeshSizeFactor",
               j->size, made.longest);
  }
  return true;
}

static bool has_volume(void) {
  int *volumes, failed;
  size_t values = 0;
  gmshModelGetEntities(&volumes, &values, 3, &failed);
  return values > 0;
}

// Once there is any group, Gmsh saves only what is in one. Where that would leave no surface at
// all, they are all kept.
static void choose_surfaces(dc_mesh_job *j) {
  int *surfaces, *groups, failed, left_out = 0, first = 0;
  size_t values = 0, count = 0;
  gmshModelGetEntities(&surfaces, &values, 2, &failed);
  for (size_t k = 0; k < values && dc_get_option("Mesh.SaveAll") == 0; k += 2) {
    gmshModelGetPhysicalGroupsForEntity(2, surfaces[k + 1], &groups, &count, &failed);
    if (count == 0 && left_out++ == 0) first = surfaces[k + 1];
  }
  j->only_grouped = left_out > 0 && 2 * (size_t)left_out < values;
  if (j->only_grouped)
    add_notice(j,
               "surfaces that are in no Physical Surface are left out, as Gmsh does when it saves: "
               "%d here, such as Surface %d. To keep them, put them in a group",
               left_out, first);
}

bool dc_mesh_geometry(dc_mesh_job *j, dc_bytes definitions, dc_bytes text, bool decoded) {
  dc_limit(RLIMIT_DATA, j->available_bytes + 1e9);
  if (!j->verbatim)
    dc_set_option("Mesh.ElementOrder", 0); // it acts as 1, and shows whether the script sets any
  if (!define_constants(j, definitions, text) || !run_script(j, text, decoded)) return false;
  if (has_volume())
    return dc_refuse(
        &j->error,
        "%s: the geometry has a volume, and the solver is two-dimensional: draw a plane surface",
        j->path);
  dc_set_option("Mesh.SecondOrderIncomplete", 0);
  if (j->verbatim) {
    if (j->order > 0) dc_set_option("Mesh.ElementOrder", j->order);
    return check_size(j) && generate(j, j->size);
  }
  j->scale = dc_get_option("Mesh.ScalingFactor");
  if (j->scale > 0) j->size /= j->scale;
  j->header.cracked = strstr(text.data, "Plugin(Crack)") != NULL;
  choose_surfaces(j);
  return finish_mesh(j, text);
}
