#include "calibrate/ladder.h"

#include <math.h>
#include <stdio.h>

#include "xor/budget.h"

enum { DEVICES = 20, MOST_CRPS = 100000, RUNGS_A_DOUBLING = 4 };

typedef struct {
    apuf_context *context;
    const specimen_plan *plan;
    double residual_shares, devices; /* sums over all that were tried */
} ladder;

static size_t rung_count(int rung)
{
    return (size_t)fmin(round(exp2((double)rung / RUNGS_A_DOUBLING)), MOST_CRPS);
}

/* How many devices it took until one fell; 0 if none did. */
static int first_to_fall(ladder *l, int rung)
{
    int tried = 0;
    attack_outcome outcome = {0};
    for (; tried < DEVICES && !outcome.learned; tried++) {
        l->devices++;
        outcome = attack_specimen(l->context, l->plan, rung_count(rung), TRY_EFFORT, TRY_SECONDS);
        l->residual_shares += outcome.residual_share;
    }
    fprintf(stderr, "%u stages, %u chains, %g siblings, stable share %g, %zu CRPs: %s %d\n",
            l->plan->model.stages, l->plan->model.chains, l->plan->siblings, l->plan->stable_share,
            rung_count(rung), outcome.learned ? "learned device" : "learned none of", tried);
    return outcome.learned ? tried : 0;
}

/* A rung that holds costs the most, so the search starts a little above the law's figure. */
static int first_rung(const specimen_plan *plan)
{
    xor_threat threat = {plan->model.stages, plan->model.chains,
                         plan->siblings > 0 ? 1 / (1 + plan->siblings) : 0, plan->stable_share};
    double guess = fmin(law_threshold(&FITTED_LAW, threat), MOST_CRPS);
    return (int)ceil(RUNGS_A_DOUBLING * log2(guess)) + 1;
}

/* Climbs until a device falls, and then steps down until none does. */
void measure_cell(apuf_context *context, const specimen_plan *plan)
{
    ladder l = {.context = context, .plan = plan};
    int rung = first_rung(plan), held = 0;
    bool fell = first_to_fall(&l, rung);
    while (!fell && rung_count(rung) < MOST_CRPS) {
        held = rung;
        rung += 2;
        fell = first_to_fall(&l, rung);
    }
    while (fell && rung - 1 > held && first_to_fall(&l, rung - 1))
        rung--;
    printf("{{%u, %u, %.3g, %g}, %zu, %s},\n", plan->model.stages, plan->model.chains,
           l.residual_shares / l.devices, plan->stable_share, rung_count(rung),
           fell ? "true" : "false");
}
