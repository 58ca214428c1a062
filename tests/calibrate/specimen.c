#include "calibrate/specimen.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "numeric/random.h"
#include "xor/amp.h"
#include "xor/exposure.h"

enum { UNSEEN = 2000 };
#define LEAST_RUN 25.0     /* effort */
#define LEAST_ROUNDS 500.0 /* so that no run of the search is cut short */

void must(apuf_status status)
{
    if (status == APUF_OK)
        return;
    fprintf(stderr, "calibrate: %s\n", apuf_status_message(status));
    exit(2);
}

static void add_lfsr(apuf_context *context, apuf_list *list, size_t count)
{
    apuf_challenge state = {{apuf_context_random(context)}};
    must(list->stages == 64 ? APUF_OK : APUF_INVALID);
    for (size_t i = 0; i < count; i++) {
        state.word[0] = lfsr_next(state.word[0]);
        must(apuf_list_add(list, &state, 0));
    }
}

/* The server's view of the design is `measured`, and the attacker's is `exact`. */
static void draw_design(apuf_context *context, const specimen_plan *plan, scratch *memory,
                        population *measured, population *exact)
{
    const apuf_model *model = &plan->model;
    apuf_options *options = apuf_options_new();
    must(options ? apuf_options_set(options, APUF_DESIGN_DEVICES, plan->siblings) : APUF_NO_MEMORY);
    must(apuf_options_set(options, APUF_DESIGN_SHARE, plan->siblings > 0 ? DESIGN_SHARE : 0));
    must(apuf_options_set(options, APUF_STABLE_SHARE, plan->stable_share));
    must(population_init(measured, memory, model, options, context));
    apuf_options_free(options);
    *exact = *measured;
    if (!measured->mean)
        return;
    size_t size = model->stages + 1;
    exact->unmeasured = 0;
    exact->cancelled = measured->mean;
    exact->mean = SCRATCH_NEW(memory, double, size * model->chains);
    must(exact->mean ? APUF_OK : APUF_NO_MEMORY);
    for (size_t j = 0; j < size * model->chains; j++) {
        bool copied = plan->pool == POOL_OF_COPIES && j >= size;
        double spread = sqrt(population_unmeasured_variance(measured, model, j % size));
        measured->mean[j] = measured->mean[copied ? j % size : j];
        exact->mean[j] =
            copied ? exact->mean[j % size] : measured->mean[j] + spread * random_normal(context);
    }
}

static double accuracy(apuf_context *context, const chain_fit *fit, const evidence *data,
                       const apuf_list *unseen)
{
    double p_one[UNSEEN], right = 0, count = 0;
    must(chain_fit_predict(context, fit, unseen, 0, p_one));
    for (size_t i = 0; i < UNSEEN; i++) {
        bool fresh = lookup_find(&data->index, list_phi(unseen, i)) == NOT_FOUND;
        right += fresh && (p_one[i] > 0.5) == (unseen->response[i] > 0);
        count += fresh;
    }
    return right / count;
}

attack_outcome attack_specimen(apuf_context *context, const specimen_plan *plan, size_t count,
                               double effort, double seconds)
{
    const apuf_model *model = &plan->model;
    AUTO_SCRATCH scratch memory = {0};
    AUTO_DEVICE apuf_device *device = NULL;
    AUTO_LIST apuf_list *pool = apuf_list_new(model->stages);
    population measured, exact;
    draw_design(context, plan, &memory, &measured, &exact);
    must(pool ? device_new(context, context, model, &exact, 0, &device) : APUF_NO_MEMORY);
    /* The pool and its filter go by what the server has measured. */
    device->enrolment = cancellation_for(model, &measured);
    device->measured = measured.mean;
    if (plan->pool == POOL_OF_LFSR)
        add_lfsr(context, pool, count + UNSEEN);
    else
        must(device_enrol_pool(device, context, &measured, pool, count + UNSEEN));
    must(apuf_device_respond(device, context, pool));

    apuf_list known = list_slice(pool, 0, count), unseen = list_slice(pool, count, UNSEEN);
    double odds = exposure_of_list(model, &measured, pool).weighed_odds;
    attack_outcome out = {.residual_share = odds / (1 + odds)};
    AUTO_EVIDENCE evidence data = {0};
    must(evidence_init(&data, &known));
    double each =
        fmax(LEAST_RUN, effort_of_steps(model, LEAST_ROUNDS * (double)count * model->chains));
    clock_t start = clock();
    while (!out.learned &&
           (out.effort < effort || (double)(clock() - start) < seconds * CLOCKS_PER_SEC)) {
        AUTO_XOR_ATTACK xor_attack attack = {0};
        must(xor_attack_within(context, model, &exact, &data, model->chains, each, &attack));
        out.learned =
            attack.best.chains && accuracy(context, &attack.best, &data, &unseen) > LEARNED;
        out.effort += attack.spent;
    }
    return out;
}
