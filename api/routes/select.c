#include <math.h>

#include "routes/routes.h"
#include "wire/protocol.h"
#include "wire/strict.h"

enum { FRESH_POOL = 16384 };
enum { FRESH_CANCELLED = 512, CANCELLED_A_PICK = 4 }; /* an XOR's, which cost more to find */
#define CLEARLY_MORE 1.5 /* times the residual share of an enrolled pool */

typedef struct {
    apuf_protocol protocol;
    int low_response;
    bool fresh; /* the candidates are the service's own */
    apuf_selection chosen;
    apuf_selection_notes notes;

    /* Of an XOR, on these candidates. The last three are NaN unless they matter. */
    apuf_budget budget;
    double real_stages, hidden_share, guess_at_budget;
} choice;

static void describe_pool(json_t *head, const model_input *in, const choice *c)
{
    const apuf_selection_notes *notes = &c->notes;
    put_budget(head, in, &c->budget);
    if (notes->pool == APUF_POOL_FILTERED) {
        put_real(head, "stable_share", round(1000 * notes->stable_share) / 1000);
        add_warning(
            head, "pool_filtered",
            "The candidates look filtered for stability, and were rated at a stable_share of %.2f. "
            "Give stable_share. Keep such a pool secret: by itself it reveals most responses.",
            notes->stable_share);
    } else if (!isnan(c->real_stages)) {
        add_warning(head, "pool_uneven",
                    "The challenges vary only as much as those of %.0f stages, so crp_budget is "
                    "that of such a device. Enrol challenges from /enrol.",
                    floor(c->real_stages));
    } else if (notes->pool == APUF_POOL_UNEVEN) {
        add_warning(head, "pool_uneven",
                    "The candidates are not uniformly random, so a filter for stability could not "
                    "be seen. If there was one, these figures hold only with stable_share.");
    }
    if (!isnan(c->hidden_share))
        add_warning(head, "filter_unknown",
                    "These challenges could hide a filter for stability that kept as few as "
                    "%.0f%%, and such a filter would lower crp_budget. Give stable_share: 1 if "
                    "enrolment kept every challenge.",
                    fmax(100 * c->hidden_share, 1));
    if (!isnan(c->guess_at_budget))
        add_warning(head, "partly_predictable",
                    "By the end of crp_budget an eavesdropper guesses about %.0f%% of this XOR's "
                    "responses, and more on some devices. pass_probability allows for the average. "
                    "More chains or more stages avoid this: ask /plan.",
                    100 * c->guess_at_budget);
}

/* An exhausted reply says what the fit found, as an answer would. */
static json_t *exhausted_figures(const model_input *in, const choice *c)
{
    static const char *const REASONS[] = {
        [APUF_STOP_POOL] = "pool",       [APUF_STOP_PROTOCOL] = "protocol",
        [APUF_STOP_LIMITS] = "limits",   [APUF_STOP_BUDGET] = "budget",
        [APUF_STOP_LEARNED] = "learned", [APUF_STOP_BIASED] = "biased"};
    json_t *figures = model_input_head(in);
    json_object_del(figures, "method");
    describe_pool(figures, in, c);
    put_text(figures, "reason", REASONS[c->notes.stop]);
    put_count(figures, "available", c->chosen.available);
    if (c->chosen.assessment.pass_probability > 0)
        put_probabilities(figures, &c->chosen.assessment);
    return figures;
}

/* What to do about a design that an XOR's candidates leave too much of; NULL if they do not. */
static const char *advice_for_design(const model_input *in, const choice *c)
{
    apuf_budget enrolled;
    if (in->model.chains == 1 || !design_field(in->options) ||
        apuf_budget_on(&in->model, in->options, NULL, &enrolled) != APUF_OK)
        return NULL;
    if (!has_design_weights(in->options))
        return "Measure each chain's design with /audit, and enrol challenges from /enrol, on "
               "which it cancels.";
    if (c->budget.residual_share > CLEARLY_MORE * enrolled.residual_share)
        return "The candidates do not cancel the design. Enrol challenges from /enrol, which do.";
    if (enrolled.crps == 0 && enrolled.residual_share > APUF_MAX_RESIDUAL_SHARE)
        return "Even /enrol cannot cancel enough of it. Measure more devices, or ask /plan for "
               "another architecture.";
    return NULL;
}

static const char *advice_for_protocol(const model_input *in, const choice *c)
{
    if (advice_for_design(in, c))
        return advice_for_design(in, c);
    if (design_field(in->options) && !has_design_weights(in->options))
        return "Measure the design with /audit, so that challenges can be chosen on which it "
               "cancels.";
    if (!isnan(c->real_stages) || (in->model.chains > 1 && c->notes.pool == APUF_POOL_FILTERED))
        return "Enrol challenges from /enrol, and keep most of them.";
    return "Change the protocol: /plan finds a count and a tolerance that work, or says what is in "
           "the way.";
}

static bool refuse_over_budget(const model_input *in, const choice *c, json_t *figures, reply *out)
{
    if (advice_for_design(in, c))
        return refuse_with(out, EXHAUSTED, NULL, figures,
                           "The design decides a share of %.2f of each delay on these challenges, "
                           "which leaves a crp_budget of %zu. The device is not at fault. %s",
                           c->budget.residual_share, c->budget.crps, advice_for_protocol(in, c));
    return refuse_with(out, EXHAUSTED, NULL, figures,
                       "count is %u, and this device has a whole crp_budget of %zu on these "
                       "challenges. The device is not at fault. %s",
                       c->protocol.count, c->budget.crps, advice_for_protocol(in, c));
}

static bool refuse_exhausted(const request *req, const model_input *in, const choice *c, reply *out)
{
    json_t *figures = exhausted_figures(in, c);
    /* A device must not be retired for what may be a fault of its description. */
    if (!strict_check_warnings(req, in, figures, out))
        return false;
    const apuf_assessment *closest = &c->chosen.assessment;
    unsigned count = c->protocol.count;
    bool spent = c->notes.stop == APUF_STOP_LIMITS;
    if (c->notes.stop == APUF_STOP_PROTOCOL && in->model.chains > 1 &&
        exposed_count(in) + count > c->budget.crps)
        return refuse_over_budget(in, c, figures, out);
    switch (c->notes.stop) {
    case APUF_STOP_POOL:
        return refuse_with(out, EXHAUSTED, NULL, figures,
                           "count is %u, but leaving out known and repeated candidates leaves %zu. "
                           "Enrol more, or retire the device.",
                           count, c->chosen.available);
    case APUF_STOP_BUDGET:
        return refuse_with(out, EXHAUSTED, NULL, figures,
                           "%zu exposed CRPs and %u more would be over this device's crp_budget of "
                           "%zu. Retire the device.",
                           exposed_count(in), count, c->budget.crps);
    case APUF_STOP_LEARNED:
        return refuse_with(out, EXHAUSTED, NULL, figures,
                           "An attack has learned the device from the known CRPs. Retire it, and "
                           "/audit its fleet.");
    case APUF_STOP_BIASED:
        return refuse_with(out, EXHAUSTED, NULL, figures,
                           "The known responses lean clearly to one value, so the crp_budget of a "
                           "balanced XOR does not hold. Retire the device, and /audit its fleet.");
    default:
        return refuse_with(out, EXHAUSTED, NULL, figures,
                           "No set keeps to the limits with the margin that the estimates' own "
                           "uncertainty needs. The closest "
                           "has a pass probability of %.3g against a limit of %.3g, and a "
                           "false-reject probability of %.3g against %.3g. %s%s",
                           closest->pass_probability, c->protocol.max_pass_probability,
                           closest->false_reject_probability,
                           c->protocol.max_false_reject_probability,
                           spent ? "Retire the device." : "A new device would do no better. ",
                           spent ? "" : advice_for_protocol(in, c));
    }
}

static json_t *selection_head(const model_input *in, const choice *c, reply *out)
{
    apuf_list *set = apuf_list_new(in->model.stages);
    apuf_status status = set ? APUF_OK : APUF_NO_MEMORY;
    for (size_t i = 0; i < c->protocol.count && status == APUF_OK; i++) {
        apuf_challenge challenge;
        apuf_list_get(in->targets, c->chosen.index[i], &challenge);
        status = apuf_list_add(set, &challenge, 0);
    }
    json_t *head = succeeded(out, status)
                       ? assessment_head(in, &c->chosen.assessment, set, c->low_response)
                       : NULL;
    apuf_list_free(set);
    return head;
}

static bool reply_selection(const request *req, const model_input *in, const choice *c, reply *out)
{
    const apuf_assessment *figures = &c->chosen.assessment;
    json_t *head = selection_head(in, c, out);
    if (!head)
        return false;
    json_t *challenges = json_array(), *indices = c->fresh ? NULL : json_array();
    for (size_t i = 0; i < c->protocol.count; i++) {
        json_array_append_new(challenges,
                              notation_item(&in->style, in->targets, c->chosen.index[i]));
        if (indices)
            json_array_append_new(indices, json_integer((json_int_t)c->chosen.index[i]));
    }
    json_object_set_new(head, "challenges", challenges);
    if (indices)
        json_object_set_new(head, "indices", indices);
    describe_pool(head, in, c);
    if (c->protocol.max_pass_probability >= 1)
        warn_if_predictable(head, figures->pass_probability);
    if (c->protocol.max_false_reject_probability >= 1)
        warn_if_locked_out(head, figures->false_reject_probability);
    return strict_check_warnings(req, in, head, out) && reply_json(out, head);
}

static bool read_choice(const request *req, model_input *in, choice *c, reply *out)
{
    c->protocol = (apuf_protocol){.max_pass_probability = 1, .max_false_reject_probability = 1};
    c->fresh = !field(req, "candidates");
    if (!field_required(req, "count", "the number of challenges to send", out) ||
        !model_input_read(req, in, out) || !protocol_read(req, in, &c->protocol, out) ||
        !low_response_read(req, &c->low_response, out) || !model_input_brief(req, in, out) ||
        !strict_check_fields(req, in, true, out))
        return false;
    return !c->fresh || apuf_options_get(in->options, APUF_STABLE_SHARE) == 1 ||
           refuse(out, UNSUPPORTED, "/stable_share",
                  "stable_share describes an enrolled pool, and fresh challenges have passed no "
                  "filter. Give candidates.");
}

/* A design that cannot be cancelled gets random challenges, and is rated on those. */
static apuf_status add_fresh(const request *req, const model_input *in, bool cancelled,
                             size_t count)
{
    apuf_status status = cancelled
                             ? apuf_enrol(req->context, &in->model, in->options, in->targets, count)
                             : APUF_EXHAUSTED;
    return status == APUF_EXHAUSTED ? apuf_list_add_random(in->targets, req->context, count)
                                    : status;
}

static apuf_status choose(const request *req, const model_input *in, choice *c)
{
    apuf_status status = apuf_select_noting(req->context, in->posterior, in->targets, &c->protocol,
                                            &c->chosen, &c->notes);
    double crps = apuf_context_info(req->context, APUF_INFO_CRP_BUDGET);
    c->real_stages = apuf_context_info(req->context, APUF_INFO_REAL_STAGES);
    c->guess_at_budget = apuf_context_info(req->context, APUF_INFO_GUESS_AT_BUDGET);
    c->hidden_share = c->fresh || field(req, "stable_share")
                          ? NAN
                          : apuf_context_info(req->context, APUF_INFO_HIDDEN_SHARE);
    if (isnan(crps))
        return apuf_posterior_budget(in->posterior, NULL, &c->budget) == APUF_OK ? status
                                                                                 : APUF_INVALID;
    c->budget =
        (apuf_budget){(size_t)crps, apuf_context_info(req->context, APUF_INFO_RESIDUAL_SHARE),
                      apuf_context_info(req->context, APUF_INFO_BUDGET_EXTRAPOLATED) == 1};
    return status;
}

static bool refuse_unsupported(const model_input *in, reply *out)
{
    if (in->model.chains > 1)
        return refuse(out, UNSUPPORTED, "/omitted",
                      "These challenges are not random, or some are near-copies of others, so a "
                      "CRP that was omitted may give one away. List every exposed CRP in known, or "
                      "enrol challenges from /enrol.");
    return refuse(out, UNSUPPORTED, "/candidates",
                  "The candidates cancel the design and were filtered for stability, and one chain "
                  "cannot be rated under both. Enrol what /enrol gives with stable_share.");
}

bool route_select(const request *req, reply *out)
{
    AUTO_MODEL_INPUT model_input in = {.rates_sets = true};
    choice c;
    if (!read_choice(req, &in, &c, out))
        return false;
    bool cancelled = c.fresh && in.model.chains > 1 && has_design_weights(in.options);
    size_t pool = cancelled ? FRESH_CANCELLED + CANCELLED_A_PICK * (size_t)c.protocol.count
                  : c.fresh ? FRESH_POOL
                            : apuf_list_count(in.targets);
    double cost = model_input_cost(&in) + select_cost(&in, pool, &c.protocol);
    if (cancelled)
        cost += EFFORT_MILLISECONDS * apuf_enrol_effort(&in.model, in.options) * (double)pool;
    if (!request_afford(req, cost, out))
        return false;
    if (request_defer(req, cost, out))
        return true;
    if (!succeeded(out, add_fresh(req, &in, cancelled, c.fresh ? pool : 0)) ||
        !protocol_hold(req, &in, c.protocol.count, out) || !model_input_fit(req, &in, out))
        return false;

    apuf_status status = choose(req, &in, &c);
    if (status == APUF_EXHAUSTED)
        return refuse_exhausted(req, &in, &c, out);
    if (status == APUF_UNSUPPORTED)
        return refuse_unsupported(&in, out);
    return succeeded(out, status) && reply_selection(req, &in, &c, out);
}
