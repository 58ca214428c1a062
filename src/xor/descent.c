/* Message passing gets the most out of few CRPs, but it moves once for each pass over them. With
 * many, a step for each small batch finds the chains in a tenth of the passes. This is logistic
 * regression on the product of the chains, with steps that are scaled by running means of the
 * gradient and its square (the method known as Adam). */
#include "xor/descent.h"

#include <cblas.h>
#include <math.h>

#include "base/context.h"
#include "base/status.h"

/* Tuned on simulated 64-stage devices of 4 chains, for the least work a success. */
#define START 0.25F /* the mean square of the first weights */
#define RATE 0.15F
#define BATCH_A_WEIGHT 12.0
#define MEMORY 0.9F
#define LONG_MEMORY 0.999F
#define SMOOTHING 0.25 /* the share of a batch in the running score */
#define SPARE 0.6F     /* a squared cosine */

/* With more chains than the device has, one comes to answer a constant, or two to answer alike. */
static bool has_spare_chain(const amp_state *run)
{
    int size = run->size;
    bool spare = false;
    for (const float *a = run->mean; a < run->mean + (size_t)run->plan.chains * size; a += size) {
        float square = cblas_sdot(size, a, 1, a, 1);
        spare |= a[size - 1] * a[size - 1] > SPARE * square;
        for (const float *b = run->mean; b < a; b += size)
            spare |= powf(cblas_sdot(size, a, 1, b, 1), 2) >
                     SPARE * square * cblas_sdot(size, b, 1, b, 1);
    }
    return spare;
}

/* The weights grew against a fixed doubt of 1. Message passing wants the two to add up to 1. */
static void hand_over(amp_state *run)
{
    for (size_t chain = 0; chain < (size_t)run->plan.chains; chain++) {
        float *mean = run->mean + chain * run->size,
              square = cblas_sdot(run->size, mean, 1, mean, 1) / (float)run->size;
        cblas_sscal(run->size, 1 / sqrtf(1 + square), mean, 1);
        run->variance[chain] = 1 / (1 + square);
        run->gain[chain] = square;
    }
}

apuf_status descent_run(amp_state *run, apuf_context *context, amp_plan plan, double wanted,
                        bool *found, double *steps)
{
    size_t count = (size_t)plan.chains * run->size,
           batch = (size_t)(BATCH_A_WEIGHT * run->size / AMP_BLOCK + 1) * AMP_BLOCK;
    AUTO_SCRATCH scratch memory = {0};
    float *slope = SCRATCH_NEW(&memory, float, count), *drift = SCRATCH_NEW(&memory, float, count),
          *square = SCRATCH_NEW(&memory, float, count), fading = 1;
    if (memory.failed)
        return APUF_NO_MEMORY;
    amp_start(run, context, (amp_plan){plan.count, plan.chains, START, 1, 0});
    double score = 0;
    size_t batches = plan.count / batch, most = MOST_PASSES * batches;
    for (size_t step = 0; step < most && score < wanted; step++) {
        TRY(context_poll(context));
        score += SMOOTHING * (amp_gradient(run, step % batches * batch, batch, slope) - score);
        *steps += (double)batch * plan.chains;
        fading *= LONG_MEMORY;
        for (size_t j = 0; j < count; j++) {
            drift[j] += (1 - MEMORY) * (slope[j] - drift[j]);
            square[j] += (1 - LONG_MEMORY) * (slope[j] * slope[j] - square[j]);
            run->mean[j] += RATE * drift[j] / sqrtf(square[j] / (1 - fading) + 1e-20F);
        }
    }
    *found = score >= wanted && !has_spare_chain(run);
    run->plan = plan;
    hand_over(run);
    return APUF_OK;
}
