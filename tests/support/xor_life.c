#include "support/xor_life.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { CANDIDATES = 500, LARGE_POOL = 25000 };

typedef struct {
    const xor_story *story;
    apuf_model model;
    apuf_context *context;
    apuf_options *options;
    double weights[XOR_CHAINS][XOR_WEIGHTS];
    xor_crp *pool; /* the exposed CRPs come first */
    size_t pool_size, offered;
} rig;

static void need(bool holds)
{
    if (holds)
        return;
    fputs("xor_life: a library call failed\n", stderr);
    abort();
}

uint64_t lfsr_next(uint64_t state)
{
    return state << 1 | ((state >> 63 ^ state >> 62 ^ state >> 60 ^ state >> 59) & 1);
}

static double draw_weight(const xor_story *story, unsigned j, double share)
{
    return dice_normal() * sqrt(share * (j % story->stages ? 1 : 0.5) / story->stages);
}

static void make_fleet(rig *r, xor_secrets *held)
{
    const xor_story *s = r->story;
    double own = 1 - s->design_share, measured[XOR_CHAINS * XOR_WEIGHTS];
    *held = (xor_secrets){s->stages, s->chains, .own_spread = sqrt(own)};
    size_t count = 0;
    for (unsigned c = 0; c < s->chains; c++) {
        for (unsigned j = 0; j <= s->stages; j++) {
            double common = s->pool == POOL_OF_COPIES && c ? held->design[0][j]
                                                           : draw_weight(s, j, s->design_share);
            held->design[c][j] = common;
            r->weights[c][j] = common + draw_weight(s, j, own);
            measured[count++] = held->measured[c][j] =
                common + draw_weight(s, j, own / fmax(s->siblings, 1));
        }
    }
    need(apuf_options_set(r->options, APUF_DESIGN_SHARE, s->design_share) == APUF_OK &&
         apuf_options_set(r->options, APUF_DESIGN_DEVICES, s->siblings) == APUF_OK &&
         apuf_options_set(r->options, APUF_STABLE_SHARE,
                          s->pool == POOL_UNDECLARED ? 1 : s->stable_share) == APUF_OK &&
         apuf_options_set(r->options, APUF_EFFORT, 0) == APUF_OK &&
         (!s->siblings || apuf_options_set_design_weights(r->options, measured, count) == APUF_OK));
}

static double least_delay(const rig *r, const xor_bits *challenge)
{
    double least = INFINITY;
    for (unsigned c = 0; c < r->model.chains; c++)
        least = fmin(least, fabs(xor_delay(r->weights[c], r->model.stages, challenge)));
    return least;
}

static int read_device(const rig *r, const xor_bits *challenge, double noise)
{
    double product = 1;
    for (unsigned c = 0; c < r->model.chains; c++)
        product *= xor_delay(r->weights[c], r->model.stages, challenge) + noise * dice_normal();
    return product > 0 ? 1 : -1;
}

static int ascending(const void *left, const void *right)
{
    double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

/* Keeps the stated share: those whose weakest chain is furthest from a tie. Returns that margin. */
static double enrol(rig *r, size_t count)
{
    apuf_list *list = apuf_list_new(r->model.stages);
    double *least = malloc(count * sizeof *least);
    r->pool = calloc(count, sizeof *r->pool);
    const apuf_options *known = r->story->pool == POOL_RANDOM ? NULL : r->options;
    need(list && least && r->pool &&
         apuf_enrol(r->context, &r->model, known, list, count) == APUF_OK);
    uint64_t state = dice_word() | 1;
    for (size_t i = 0; i < count; i++) {
        apuf_challenge challenge;
        apuf_list_get(list, i, &challenge);
        if (r->story->pool == POOL_OF_LFSR)
            challenge.word[0] = state = lfsr_next(state);
        memcpy(r->pool[i].challenge.word, challenge.word, sizeof(xor_bits));
        least[i] = least_delay(r, &r->pool[i].challenge);
    }
    qsort(least, count, sizeof *least, ascending);
    size_t dropped = (size_t)((1 - r->story->stable_share) * (double)count);
    double margin = dropped ? least[dropped] : 0;
    for (size_t i = 0; i < count; i++) {
        r->pool[i].response = read_device(r, &r->pool[i].challenge, 0);
        if (least_delay(r, &r->pool[i].challenge) >= margin)
            r->pool[r->pool_size++] = r->pool[i];
    }
    free(least);
    apuf_list_free(list);
    return margin;
}

static apuf_list *list_of(const rig *r, size_t first, size_t count, bool with_responses)
{
    apuf_list *list = apuf_list_new(r->model.stages);
    for (const xor_crp *crp = r->pool + first; crp < r->pool + first + count; crp++) {
        apuf_challenge challenge;
        memcpy(challenge.word, crp->challenge.word, sizeof challenge.word);
        need(list && apuf_list_add(list, &challenge, with_responses * crp->response) == APUF_OK);
    }
    return list;
}

static double flip_chance(const rig *r, const xor_crp *crp)
{
    double agreement = 1;
    for (unsigned c = 0; c < r->model.chains; c++)
        agreement *= erf(fabs(xor_delay(r->weights[c], r->model.stages, &crp->challenge)) /
                         r->story->noise / M_SQRT2);
    return (1 - agreement) / 2;
}

/* The exact chance that this device gets too many wrong: of `set`, or of challenges that are drawn
 * from its whole pool if that is NULL. */
static double reject_chance(const rig *r, const xor_crp *set)
{
    const apuf_protocol *protocol = &r->story->protocol;
    double errors[APUF_MAX_SET + 2] = {1}, passes = 0, usual = 0;
    for (size_t i = 0; !set && i < r->pool_size; i++)
        usual += flip_chance(r, &r->pool[i]) / (double)r->pool_size;
    for (unsigned i = 0; i < protocol->count; i++) {
        double flip = set ? flip_chance(r, &set[i]) : usual;
        for (unsigned e = i + 2; e-- > 0;)
            errors[e] = errors[e] * (1 - flip) + (e ? errors[e - 1] : 0) * flip;
    }
    for (unsigned e = 0; e <= protocol->tolerance; e++)
        passes += errors[e];
    return fmax(1 - passes, 0);
}

/* Moves the chosen challenges to the front of the candidates. */
static void spend(xor_crp *candidates, const apuf_selection *choice, unsigned count)
{
    bool chosen[LARGE_POOL] = {0};
    for (unsigned i = 0; i < count; i++)
        chosen[choice->index[i]] = true;
    for (size_t i = 0, front = 0; front < count; i++) {
        if (!chosen[i])
            continue;
        xor_crp other = candidates[front];
        candidates[front++] = candidates[i];
        candidates[i] = other;
    }
}

static void log_in(rig *r, xor_life *life, size_t listed)
{
    const apuf_protocol *protocol = &r->story->protocol;
    listed = listed < life->exposed ? listed : life->exposed;
    apuf_list *known = list_of(r, 0, listed, true),
              *candidates = list_of(r, life->exposed, r->offered, false);
    apuf_posterior *posterior = NULL;
    apuf_selection choice;
    apuf_selection_notes notes;
    need(apuf_options_set(r->options, APUF_OMITTED, (double)(life->exposed - listed)) == APUF_OK &&
         apuf_posterior_fit_with(r->context, &r->model, r->options, known, &posterior) == APUF_OK);
    apuf_status status =
        apuf_select_noting(r->context, posterior, candidates, protocol, &choice, &notes);
    need(status == APUF_OK || status == APUF_EXHAUSTED);
    life->stop = notes.stop;
    life->warned += notes.pool != APUF_POOL_UNIFORM ||
                    !isnan(apuf_context_info(r->context, APUF_INFO_GUESS_AT_BUDGET)) ||
                    (r->story->pool == POOL_UNDECLARED &&
                     !isnan(apuf_context_info(r->context, APUF_INFO_HIDDEN_SHARE)));
    if (status == APUF_OK) {
        xor_crp *set = r->pool + life->exposed;
        spend(set, &choice, protocol->count);
        life->rejects += reject_chance(r, set);
        life->last_pass = choice.assessment.pass_probability;
        life->claimed_rejects += choice.assessment.false_reject_probability;
        for (unsigned i = 0; i < protocol->count; i++)
            set[i].response = read_device(r, &set[i].challenge, r->story->noise);
        life->exposed += protocol->count;
        life->logins++;
    }
    apuf_posterior_free(posterior);
    apuf_list_free(candidates);
    apuf_list_free(known);
}

static rig new_rig(const xor_story *story, xor_life *life)
{
    uint64_t seed = dice_word();
    rig r = {story,
             {story->stages, story->chains, 0.5, story->noise},
             apuf_context_new(&seed),
             .options = apuf_options_new(),
             .offered = story->pool == POOL_UNDECLARED ? LARGE_POOL : CANDIDATES};
    need(r.context && r.options);
    make_fleet(&r, &life->held);
    return r;
}

static void fill_pool(rig *r, xor_life *life, size_t count)
{
    life->held.margin =
        enrol(r, (size_t)((double)(count + XOR_UNSEEN) / r->story->stable_share) + 2);
    life->crps = r->pool;
}

static void free_rig(rig *r)
{
    apuf_options_free(r->options);
    apuf_context_free(r->context);
}

xor_life xor_new(const xor_story *story, size_t count)
{
    xor_life life = {0};
    rig r = new_rig(story, &life);
    fill_pool(&r, &life, count);
    free_rig(&r);
    return life;
}

xor_life xor_live(const xor_story *story, size_t listed, size_t spare)
{
    xor_life life = {0};
    rig r = new_rig(story, &life);
    fill_pool(&r, &life, apuf_crp_budget(&r.model, r.options) + r.offered + spare);
    while (life.stop == APUF_STOP_NONE)
        log_in(&r, &life, listed);
    life.rejects /= fmax(life.logins, 1);
    life.claimed_rejects /= fmax(life.logins, 1);
    life.pool_rejects = reject_chance(&r, NULL);
    free_rig(&r);
    return life;
}
