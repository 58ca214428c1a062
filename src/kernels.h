/* The inner loops over packed challenges, compiled once for each level of processor and chosen
 * at run time. The portable set is the same source, without the extra instructions. */
#ifndef APUF_KERNELS_H
#define APUF_KERNELS_H

#include "list.h"

typedef struct {
    /* phi_gap between `phi` and each item. */
    void (*gaps)(const apuf_list *list, const uint64_t *phi, uint16_t *out);

    /* Whether an item other than `phi` itself is a few flips from it: its phi differs, or
     * agrees, in at most `phi_flips` places, or its bits differ in at most `bit_flips`. */
    bool (*any_near)(const apuf_list *list, const uint64_t *phi, unsigned phi_flips,
                     unsigned bit_flips);

    /* One row of stages + 1 signs for each item, times scale[item] unless that is NULL. */
    void (*expand)(const apuf_list *list, const double *scale, double *rows);

    /* The squared length of each of `count` rows. */
    void (*row_squares)(const double *rows, size_t count, size_t width, double *out);
} kernel_set;

typedef enum { KERNELS_PORTABLE, KERNELS_AVX2, KERNELS_AVX512, KERNEL_LEVELS } kernel_level;

/* NULL if this processor lacks the level. */
const kernel_set *kernels_at(kernel_level level);
const kernel_set *kernels_best(void);

/* phi . weights for each item; `weights` has stages + 1 entries. */
void project(const apuf_list *list, const double *weights, double *out);

#endif
