// Arrays that live and die together. A zeroed dc_pool is empty.
#ifndef DC_POOL_H
#define DC_POOL_H

#include "error.h"

#include <stddef.h>

typedef struct {
  struct dc_pool_entry *newest;
  double refused; // bytes of a request that failed, or 0
} dc_pool;

// Zeroed and aligned to 64 bytes. Null on failure, which the pool remembers: allocate several
// arrays, then ask dc_pool_ok once. A large array's pages go to the thread that first writes them.
void *dc_pool_alloc(dc_pool *pool, size_t count, size_t size);
#define DC_NEW(pool, type, count) ((type *)dc_pool_alloc(pool, (size_t)(count), sizeof(type)))

// Makes room for element `count` of an array that has only ever grown by this call, one element at
// a time. Returns the array, which may have moved, or null.
void *dc_pool_grow(dc_pool *pool, void *array, size_t count, size_t size);
#define DC_GROW(pool, array, count)                                                                \
  ((array) = dc_pool_grow(pool, array, (size_t)(count), sizeof *(array)))

// Appends to an array of DC_GROW. If the memory runs out the pool says so, and the array is lost.
#define DC_APPEND(pool, array, count, ...)                                                         \
  do {                                                                                             \
    if ((pool)->refused == 0 && DC_GROW(pool, array, count)) {                                     \
      (array)[count] = (__VA_ARGS__);                                                              \
      (count)++;                                                                                   \
    }                                                                                              \
  } while (0)

char *dc_pool_print(dc_pool *pool, const char *format, ...) DC_PRINTF(2, 3);

bool dc_pool_ok(const dc_pool *pool, dc_error *error);

// Frees every array, and leaves the pool empty.
void dc_pool_free(dc_pool *pool);

#endif
