#include "collection.h"

#include "digits.h"
#include "file.h"

bool dc_vtk_collection(dc_folder *folder, const char *name, const char *stem, const double *times,
                       int count, dc_error *error) {
  dc_file file;
  if (!dc_file_open(&file, folder, name, error)) return false;
  fputs("<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\">\n<Collection>\n",
        file.out);
  for (int k = 0; k < count; k++)
    fprintf(file.out, "<DataSet timestep=\"%.*g\" part=\"0\" file=\"%s_%04d.vtu\"/>\n",
            DC_TIME_DIGITS, times ? times[k] : k, stem, k);
  fputs("</Collection>\n</VTKFile>\n", file.out);
  return dc_file_close(&file, error);
}
