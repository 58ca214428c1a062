/* One run of the search for the chains of an XOR, from a random start. */
#ifndef APUF_AMP_H
#define APUF_AMP_H

#include "base/list.h"
#include "base/scratch.h"
#include "model/population.h"

enum { AMP_BLOCK = 64 }; /* CRPs that are worked on together */

typedef struct {
    size_t count; /* of the CRPs to use, from the first */
    int chains;
    float floor;   /* under which the mean square of a chain's weights may not sink */
    float damping; /* the share of an update that is taken */
    float rise;    /* above 0 for a run that uses the filter: what the floor gains each round */
} amp_plan;

typedef struct {
    amp_plan plan;
    int size;
    int8_t *signs;   /* by block, then weight, then CRP */
    float *response; /* 0 past the last CRP */
    float *scale;    /* the prior spread of each weight */
    float *pull;     /* by block, then chain, then CRP: the slope of its log likelihood */
    float *mean;     /* by chain, in units of `scale` */
    float *weights;  /* by chain: those of the last round, with the design */
    float *sums;

    /* Delays are in units of `spread`, which is what the design leaves of theirs. */
    double spread, residual_share;
    float *centre; /* by chain: the design's measured weights; NULL for none */
    float *unseen; /* `cancelled` orthonormal rows: directions that the challenges do not vary in */
    int cancelled;
    float margin[APUF_MAX_SEARCHED], noise_variance;

    float variance[APUF_MAX_SEARCHED], gain[APUF_MAX_SEARCHED];
    double score; /* of the last round: nats a CRP by which it foretold them better than a coin */
} amp_state;

/* One unit of effort is a million steps, each of one CRP through one chain of 64 stages. The part
 * of a step that does not grow with the stages costs as much as 24 of them. */
static inline double effort_of_steps(const apuf_model *model, double steps)
{
    return steps * 1e-6 * (model->stages + 24) / (64 + 24);
}

/* Takes a copy of the CRPs, whose responses may be 0 for ones that say nothing. */
apuf_status amp_init(amp_state *run, scratch *memory, const apuf_model *model,
                     const population *from, const apuf_list *crps);
void amp_start(amp_state *run, apuf_context *context, amp_plan plan);
void amp_round(amp_state *run);

/* The score of some whole blocks of CRPs if each delay is in doubt by 1, and its slope in each of
 * the means, up to a factor a weight. The plan's damping must be 1, and the pulls 0. */
double amp_gradient(amp_state *run, size_t first, size_t count, float *slope);

#endif
