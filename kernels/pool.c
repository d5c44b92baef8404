#include "pool.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { ALIGNMENT = 64, HUGE_PAGE = 2 << 20 };

// Stands in the ALIGNMENT bytes before its array.
typedef struct dc_pool_entry {
  struct dc_pool_entry *older, *newer;
  size_t mapped; // bytes from mmap, or 0 from the heap
} entry;

static entry *map_pages(size_t bytes) {
  entry *block = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (block == MAP_FAILED) return NULL;
  madvise(block, bytes, MADV_HUGEPAGE); // a hint: the array works without it
  block->mapped = bytes;
  return block;
}

static entry *take_from_heap(size_t bytes) {
  void *block = NULL;
  return posix_memalign(&block, ALIGNMENT, bytes) ? NULL : memset(block, 0, bytes);
}

void *dc_pool_alloc(dc_pool *pool, size_t count, size_t size) {
  entry *block = NULL;
  if (size == 0 || count < SIZE_MAX / 2 / size) {
    size_t bytes = count * size + ALIGNMENT;
    block = bytes >= HUGE_PAGE ? map_pages(bytes) : take_from_heap(bytes);
  }
  if (!block) {
    pool->refused = (double)count * (double)size + ALIGNMENT;
    return NULL;
  }
  block->older = pool->newest;
  if (pool->newest) pool->newest->newer = block;
  pool->newest = block;
  return (char *)block + ALIGNMENT;
}

static void release(dc_pool *pool, entry *block) {
  if (block->older) block->older->newer = block->newer;
  if (block->newer) block->newer->older = block->older;
  if (pool->newest == block) pool->newest = block->older;
  if (block->mapped)
    munmap(block, block->mapped);
  else
    free(block);
}

void *dc_pool_grow(dc_pool *pool, void *array, size_t count, size_t size) {
  bool full = (count & (count - 1)) == 0; // the capacity is the next power of two
  if (!full) return array;
  void *larger = dc_pool_alloc(pool, count ? 2 * count : 1, size);
  if (larger && array) {
    memcpy(larger, array, count * size);
    release(pool, (entry *)(void *)((char *)array - ALIGNMENT));
  }
  return larger;
}

char *dc_pool_print(dc_pool *pool, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
  va_end(arguments);
  char *text = DC_NEW(pool, char, size);
  va_start(arguments, format);
  if (text) vsnprintf(text, size, format, arguments);
  va_end(arguments);
  return text;
}

bool dc_pool_ok(const dc_pool *pool, dc_error *error) {
  if (pool->refused == 0) return true;
  return dc_fail(error, "out of memory for %.3g MB more: use a coarser mesh or a lower degree",
                 pool->refused / 1e6);
}

void dc_pool_free(dc_pool *pool) {
  while (pool->newest)
    release(pool, pool->newest);
  pool->refused = 0;
}
