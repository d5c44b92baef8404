// Numbers and tables in an HDF5 file. The one user of HDF5.
//
// A store remembers its first failure, and does nothing after it: use it, then ask once.
#ifndef DC_STORE_H
#define DC_STORE_H

#include "file.h"

typedef enum { DC_INT64, DC_UINT64, DC_FLOAT64, DC_FLOAT32, DC_BYTE } dc_number_type;

typedef struct {
  int64_t id; // 0 if it is not open
  bool writes, failed;
} dc_store;

typedef struct {
  const char *name;
  dc_number_type type; // in the file; in memory every number but a byte has 64 bits
  int64_t rows, columns;
} dc_table;

// In a newly opened file. Room for `bytes` of tables is claimed first, as HDF5 does not recover
// from a full disk; without it, the file has its failure set.
dc_store dc_store_create(dc_file *file, int64_t bytes);
dc_store dc_store_open(const char *path);

// False if anything failed.
bool dc_store_close(dc_store *store);

bool dc_store_has(dc_store *store, const char *table);

// Each of these writes to a store that was created, and reads from one that was opened.

// An attribute of the root.
void dc_store_number(dc_store *store, const char *name, dc_number_type type, void *value);

// `count` rows from `first` on, which lie `stride` numbers apart in memory. A table is made when it
// is first written, and must have its shape when it is read.
void dc_store_rows(dc_store *store, dc_table table, int64_t first, int64_t count, size_t stride,
                   void *values);

#endif
