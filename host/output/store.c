#include "store.h"

#include "locks.h"

#include <errno.h>
#include <fcntl.h>
#include <hdf5.h>
#include <sys/resource.h>
#include <sys/statvfs.h>

// HDF5 prints its errors unless told not to.
typedef struct {
  H5E_auto2_t reporter;
  void *reporter_data;
  int count;
  hid_t handles[8];
} session;

static session enter(void) {
  session s = {0};
  dc_lock(DC_HDF5_LOCK);
  H5Eget_auto2(H5E_DEFAULT, &s.reporter, &s.reporter_data);
  H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
  return s;
}

// Until the session ends. HDF5 refuses a handle that is not valid, so only last calls are checked.
static hid_t hold(session *s, hid_t handle) {
  return s->handles[s->count++] = handle;
}

static void leave(session *s, dc_store *store, bool ok) {
  while (s->count > 0)
    ok &= H5Idec_ref(s->handles[--s->count]) >= 0;
  store->failed |= !ok;
  H5Eclear2(H5E_DEFAULT);
  // HDF5 1.10 cannot let go of a damaged file, and with a reporter would complain of it at exit.
  if (ok || store->writes) H5Eset_auto2(H5E_DEFAULT, s->reporter, s->reporter_data);
  dc_unlock(DC_HDF5_LOCK);
}

static hid_t file_type(dc_number_type type) {
  const hid_t types[] = {H5T_STD_I64LE, H5T_STD_U64LE, H5T_IEEE_F64LE, H5T_IEEE_F32LE,
                         H5T_STD_U8LE};
  return types[type];
}

static hid_t memory_type(dc_number_type type) {
  const hid_t types[] = {H5T_NATIVE_INT64, H5T_NATIVE_UINT64, H5T_NATIVE_DOUBLE, H5T_NATIVE_DOUBLE,
                         H5T_NATIVE_UINT8};
  return types[type];
}

// The format of HDF5 1.8 is the oldest with checksums on its own structures. Locks fail on many
// cluster file systems.
static hid_t file_access(session *s) {
  hid_t list = hold(s, H5Pcreate(H5P_FILE_ACCESS));
  H5Pset_libver_bounds(list, H5F_LIBVER_V18, H5F_LIBVER_V18);
  H5Pset_file_locking(list, false, true);
  return list;
}

// Without the time of day, equal runs leave equal files.
static hid_t timeless(session *s, hid_t kind) {
  hid_t list = hold(s, H5Pcreate(kind));
  H5Pset_obj_track_times(list, false);
  return list;
}

// Gives an errno, or 0. Where the file system cannot claim room, posix_fallocate would write the
// whole file, so the room is only looked for.
static int claim_room(int descriptor, int64_t bytes) {
  if (!fallocate(descriptor, 0, 0, bytes)) return 0;
  if (errno != EOPNOTSUPP && errno != ENOSYS) return errno;
  struct statvfs disk;
  struct rlimit limit;
  if (!getrlimit(RLIMIT_FSIZE, &limit) && (double)limit.rlim_cur < (double)bytes) return EFBIG;
  bool known = !fstatvfs(descriptor, &disk) && disk.f_blocks > 0;
  return known && (double)disk.f_bavail * (double)disk.f_frsize < (double)bytes ? ENOSPC : 0;
}

dc_store dc_store_create(dc_file *file, int64_t bytes) {
  enum { STRUCTURES = 1 << 16 };
  file->failure = claim_room(fileno(file->out), bytes + STRUCTURES);
  if (file->failure) return (dc_store){.failed = true};
  session s = enter();
  hid_t id =
      H5Fcreate(file->partial, H5F_ACC_TRUNC, timeless(&s, H5P_FILE_CREATE), file_access(&s));
  // That emptied the file. Where the system allows it, the room is claimed again.
  fallocate(fileno(file->out), FALLOC_FL_KEEP_SIZE, 0, bytes + STRUCTURES);
  dc_store store = {.id = id < 0 ? 0 : id, .writes = true};
  leave(&s, &store, id >= 0);
  return store;
}

dc_store dc_store_open(const char *path) {
  session s = enter();
  hid_t id = H5Fopen(path, H5F_ACC_RDONLY, file_access(&s));
  dc_store store = {.id = id < 0 ? 0 : id};
  leave(&s, &store, id >= 0);
  return store;
}

bool dc_store_close(dc_store *store) {
  if (store->id) {
    session s = enter();
    leave(&s, store, H5Fclose(store->id) >= 0);
    store->id = 0;
  }
  return !store->failed;
}

bool dc_store_has(dc_store *store, const char *table) {
  if (store->failed) return false;
  session s = enter();
  htri_t found = H5Lexists(store->id, table, H5P_DEFAULT);
  leave(&s, store, found >= 0);
  return found > 0;
}

void dc_store_number(dc_store *store, const char *name, dc_number_type type, void *value) {
  if (store->failed) return;
  session s = enter();
  hid_t attribute =
      hold(&s, store->writes ? H5Acreate2(store->id, name, file_type(type),
                                          hold(&s, H5Screate(H5S_SCALAR)), H5P_DEFAULT, H5P_DEFAULT)
                             : H5Aopen(store->id, name, H5P_DEFAULT));
  leave(&s, store,
        H5Sget_simple_extent_npoints(hold(&s, H5Aget_space(attribute))) == 1 &&
            (store->writes ? H5Awrite(attribute, memory_type(type), value)
                           : H5Aread(attribute, memory_type(type), value)) >= 0);
}

static hid_t find_table(session *s, const dc_store *store, dc_table table, const hsize_t shape[2]) {
  if (!store->writes || H5Lexists(store->id, table.name, H5P_DEFAULT) > 0)
    return hold(s, H5Dopen2(store->id, table.name, H5P_DEFAULT));
  hid_t space = hold(s, H5Screate_simple(2, shape, NULL)),
        creation = timeless(s, H5P_DATASET_CREATE);
  return hold(s, H5Dcreate2(store->id, table.name, file_type(table.type), space, H5P_DEFAULT,
                            creation, H5P_DEFAULT));
}

void dc_store_rows(dc_store *store, dc_table table, int64_t first, int64_t count, size_t stride,
                   void *values) {
  if (store->failed) return;
  session s = enter();
  const hsize_t shape[] = {(hsize_t)table.rows, (hsize_t)table.columns},
                block[] = {(hsize_t)count, shape[1]};
  hid_t data = find_table(&s, store, table, shape), in_file = hold(&s, H5Dget_space(data));
  bool ok = H5Sextent_equal(in_file, hold(&s, H5Screate_simple(2, shape, NULL))) > 0;
  if (ok && count > 0 && table.columns > 0) {
    hid_t in_memory = hold(&s, H5Screate_simple(2, (hsize_t[]){block[0], stride}, NULL)),
          type = memory_type(table.type);
    ok =
        H5Sselect_hyperslab(in_file, H5S_SELECT_SET, (hsize_t[]){(hsize_t)first, 0}, NULL, block,
                            NULL) >= 0 &&
        H5Sselect_hyperslab(in_memory, H5S_SELECT_SET, (hsize_t[]){0, 0}, NULL, block, NULL) >= 0 &&
        (store->writes ? H5Dwrite(data, type, in_memory, in_file, H5P_DEFAULT, values)
                       : H5Dread(data, type, in_memory, in_file, H5P_DEFAULT, values)) >= 0;
  }
  leave(&s, store, ok);
}
