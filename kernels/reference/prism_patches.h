// What the parts of the reference back end on prisms share.
#ifndef DC_REFERENCE_PRISM_PATCHES_H
#define DC_REFERENCE_PRISM_PATCHES_H

#include "in_memory.h"
#include "prisms/masses.h"
#include "space.h"

// The masses of h and e, and the one of unit weight that the side PML stretches.
enum { STRETCHED_MASS = DC_VECTOR + 1, MASSES };

// Forces, kicks and operands are laid out like their field in the state.
typedef struct {
  dc_in_memory memory;
  dc_column_shape shape;
  int32_t *batch_of;             // [triangle]
  dc_space spaces[2][2];         // [dc_field][dc_is_b_plane]
  dc_blocks (*inverses)[MASSES]; // [plane]
  double *gathered, *solved;     // one plane's unknowns
  double *force[2], *second;     // The second force is on h; see prisms/kick.h.
  double *operand, *saved;
} prism_reference;

// One field on one micro-cell of one plane.
typedef struct {
  const prism_reference *r;
  dc_field field;
  int plane, components;
  int32_t cell, batch; // The first counts over the mesh.
  int64_t row;
} dc_patch_place;

static inline const dc_plan *plan_of(const prism_reference *r) {
  return r->memory.base.plan;
}

static inline int64_t patch_count(const prism_reference *r) {
  return 3 * (int64_t)plan_of(r)->domain->count * dc_plane_count(r->shape);
}

static inline dc_patch_place patch_on(const prism_reference *r, dc_field field, int plane,
                                      int32_t cell) {
  int32_t batch = r->batch_of[cell / 3];
  return (dc_patch_place){r,
                          field,
                          plane,
                          dc_components_on(r->shape, field, plane),
                          cell,
                          batch,
                          dc_batch_rows(&plan_of(r)->op, batch, (int)field).first +
                              dc_cell_row(r->shape, field, plane, cell % 3)};
}

static inline dc_patch_place patch_number(const prism_reference *r, dc_field field, int64_t index) {
  int planes = dc_plane_count(r->shape);
  return patch_on(r, field, (int)(index % planes), (int32_t)(index / planes));
}

static inline double *field_of(const prism_reference *r, dc_field field) {
  return r->memory.base.state.block[field];
}

static inline const dc_plane_entry *entry_of(dc_patch_place p) {
  return &plan_of(p.r)->op.columns.planes[(int64_t)p.batch * dc_plane_count(p.r->shape) + p.plane];
}

static inline double *block_rows_of(dc_patch_place p, int block, int32_t row) {
  return (double *)p.r->memory.base.state.block[block] +
         dc_batch_rows(&plan_of(p.r)->op, p.batch, block).first + row;
}

static inline dc_plane_weights weights_of(dc_patch_place p) {
  const dc_plan *plan = plan_of(p.r);
  return dc_weights_on(plan->domain, plan->basis, p.cell / 3, p.field, p.plane,
                       dc_lossy_step(plan));
}

static inline dc_prism_node node_of(dc_patch_place p, int node) {
  const dc_plan *plan = plan_of(p.r);
  return dc_node_at(plan->domain, plan->basis, dc_is_dual(p.r->shape, p.field, p.plane), p.cell,
                    node / plan->op.n, node % plan->op.n);
}

// Replaces forces with the inverse of one of the masses times them.
void dc_solve_prism_mass(const prism_reference *r, int mass, double *values);

// Of prism_media.c. The first adds to the force on e, and the second turns a kick into the change
// of half a step.
void dc_reference_respond_e(dc_patch_place p);
void dc_reference_respond_h(dc_patch_place p, bool closes, double *kick);

// Divides a derivative along z by 1 + σ_z / s, where the plane is in the PML.
void dc_reference_stretch_slope(dc_patch_place p, bool first, bool advances, double *slope);

void dc_reference_damp_rough(const prism_reference *r);
void dc_reference_stretch_operand(const prism_reference *r, bool first);

#endif
