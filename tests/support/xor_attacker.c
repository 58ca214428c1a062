/* Message passing from random starts, with each chain's estimate held above a floor. It works on
 * the device's own part in units of its spread, and the design is a known shift of each delay.
 * Under a filter most runs also look for the gap that it leaves about each chain's ties. Those
 * climb on a sphere that grows, since nothing else would stop the weights from growing. */
#include "support/xor_attacker.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "support/race.h"

enum { WIDE = 64, RUN = 200, LONG_RUN = 300, VOTERS = 300 };
#define FOUND 0.3 /* nats a CRP, */
#define SURE 80.0 /* and in all: no run that is lost scores this much */

typedef float strip[WIDE];

typedef struct {
    unsigned size, chains, lost;
    size_t strips, count;
    strip *x;                             /* by strip, then weight */
    strip *y;                             /* 0 past the last CRP */
    strip *shift, *force;                 /* by strip, then chain */
    float blind[XOR_CHAINS][XOR_WEIGHTS]; /* `lost` directions in which the pool does not vary */
    float design[XOR_CHAINS][XOR_WEIGHTS], w[XOR_CHAINS][XOR_WEIGHTS];
    float doubt[XOR_CHAINS], gain[XOR_CHAINS];
    float margin, floor, pace;
    float recoil; /* above 0 if the run looks for the gap: how far a CRP's own pull is undone */
} learner;

static bool crosses(const xor_bits *challenge, unsigned stage)
{
    return challenge->word[stage / 64] >> stage % 64 & 1;
}

double xor_delay(const double *weights, unsigned stages, const xor_bits *challenge)
{
    double delay = 0;
    for (unsigned j = 0; j < stages; j++)
        delay = (delay + weights[j]) * (crosses(challenge, j) ? -1 : 1);
    return delay + weights[stages];
}

/* exp(-x) for x from 0, to a few percent where it is not small. */
static inline float decay(float x)
{
    float y = 1 - (x < 30 ? x : 30) / 64;
    y *= y, y *= y, y *= y, y *= y, y *= y;
    return y * y;
}

static inline float below(float z)
{
    float size = fabsf(z), odds = decay(size * (1.5976F + 0.0706F * size * size));
    return (z > 0 ? 1 : odds) / (1 + odds);
}

static float dot(const learner *l, const float *a, const float *b)
{
    float sum = 0;
    for (unsigned j = 0; j < l->size; j++)
        sum += a[j] * b[j];
    return sum;
}

static void add(const learner *l, float *to, float factor, const float *vector)
{
    for (unsigned j = 0; j < l->size; j++)
        to[j] += factor * vector[j];
}

static void take_out_blind(const learner *l, float *w)
{
    for (unsigned b = 0; b < l->lost; b++)
        add(l, w, -dot(l, w, l->blind[b]), l->blind[b]);
}

/* What one chain makes of one strip, and its sums over all the strips. */
typedef struct {
    strip sign, slope, push;
    strip squares;
    float sums[XOR_WEIGHTS][16];
} view;

static void look(const learner *l, size_t s, unsigned c, view *restrict v)
{
    strip delay;
    const strip *x = l->x + s * l->size;
    float undone =
        l->recoil > 0 ? l->recoil * fminf(l->doubt[c], 1 / (1 + l->gain[c])) : l->doubt[c];
    for (int i = 0; i < WIDE; i++)
        delay[i] = l->shift[s * l->chains + c][i] - undone * l->force[s * l->chains + c][i];
    for (unsigned j = 0; j < l->size; j++)
        for (int i = 0; i < WIDE; i++)
            delay[i] += l->w[c][j] * x[j][i];
    float sharp = 1 / sqrtf(l->doubt[c] + 0.004F), margin = l->margin;
    if (l->recoil == 0) {
        for (int i = 0; i < WIDE; i++) {
            float z = delay[i] * sharp;
            v->sign[i] = 2 * below(z) - 1;
            v->slope[i] = 0.8F * decay(z * z / 2) * sharp + 1e-6F;
        }
        return;
    }
    for (int i = 0; i < WIDE; i++) {
        float up = (delay[i] - margin) * sharp, down = (-delay[i] - margin) * sharp;
        float high = below(up), low = below(down), per = 1 / (high + low + 1e-3F);
        float at_up = 0.4F * decay(up * up / 2) * sharp * per * fabsf(l->y[s][i]),
              at_down = 0.4F * decay(down * down / 2) * sharp * per * fabsf(l->y[s][i]);
        v->sign[i] = (high - low) * per;
        v->push[i] = at_up - at_down;
        v->slope[i] = at_up + at_down - v->sign[i] * v->push[i] + 1e-6F;
    }
}

/* Returns the product of the strip's likelihoods, each against a coin's, as a logarithm. */
static double pass_strip(learner *l, size_t s, view *restrict views)
{
    strip odds, others[XOR_CHAINS];
    memcpy(odds, l->y[s], sizeof odds);
    for (unsigned c = 0; c < l->chains; c++) {
        look(l, s, c, &views[c]);
        for (int i = 0; i < WIDE; i++) {
            others[c][i] = odds[i];
            odds[i] *= views[c].sign[i];
        }
    }
    double product = 1;
    for (int i = 0; i < WIDE; i++)
        odds[i] = 1 / (1 + 0.998F * odds[i]);
    for (int i = 0; i < WIDE; i += 4)
        product *= odds[i] * odds[i + 1] * odds[i + 2] * odds[i + 3];
    for (unsigned c = l->chains; c-- > 0;) {
        view *v = &views[c];
        strip force;
        for (int i = 0; i < WIDE; i++) {
            float fresh = others[c][i] * odds[i] * v->slope[i] + v->push[i];
            v->squares[i] += fresh * fresh;
            force[i] = (1 - l->pace) * l->force[s * l->chains + c][i] + l->pace * fresh;
            odds[i] *= v->sign[i];
        }
        memcpy(l->force[s * l->chains + c], force, sizeof force);
        for (unsigned j = 0; j < l->size; j++) {
            const float *x = l->x[s * l->size + j];
            for (int i = 0; i < 16; i++)
                v->sums[j][i] += force[i] * x[i] + force[i + 16] * x[i + 16] +
                                 force[i + 32] * x[i + 32] + force[i + 48] * x[i + 48];
        }
    }
    return -log(product);
}

static float sum_of(const float *values, int count)
{
    float sum = 0;
    for (int i = 0; i < count; i++)
        sum += values[i];
    return sum;
}

static void bring_to_floor(learner *l, unsigned c)
{
    take_out_blind(l, l->w[c]);
    float square = dot(l, l->w[c], l->w[c]) + 1e-20F;
    if (square >= l->floor && l->recoil == 0)
        return;
    add(l, l->w[c], sqrtf(l->floor / square) - 1, l->w[c]);
    l->doubt[c] = 1 - l->floor;
}

/* One large weight, or a chain that another has found already, would also explain the gap. */
static void climb(learner *l, unsigned c, float *pulled)
{
    float *w = l->w[c], whole[XOR_WEIGHTS], cap = 2.6F * sqrtf(l->floor / (float)l->size);
    memcpy(whole, w, l->size * sizeof *w);
    add(l, whole, 1, l->design[c]);
    take_out_blind(l, whole);
    add(l, pulled, -dot(l, pulled, whole) / dot(l, whole, whole), whole);
    add(l, w, l->pace * 1.3F / (1 + l->gain[c]), pulled);
    for (unsigned j = 0; j < l->size; j++)
        w[j] = fabsf(w[j]) > cap ? copysignf(cap, w[j]) : w[j];
    for (unsigned other = 0; other < l->chains; other++) {
        float cosine = dot(l, w, l->w[other]) / l->floor;
        if (other != c && fabsf(cosine) > 0.5F)
            add(l, w, copysignf(0.5F, cosine) - cosine, l->w[other]);
    }
}

/* Returns the score, in nats a CRP. */
static double one_round(learner *l, view *views)
{
    double score = 0;
    for (unsigned c = 0; c < l->chains; c++)
        memset(&views[c], 0, offsetof(view, sums) + l->size * sizeof *views->sums);
    for (size_t s = 0; s < l->strips; s++)
        score += pass_strip(l, s, views);
    l->floor += l->recoil > 0 ? (0.9F - 0.28F) / LONG_RUN : 0;
    for (unsigned c = 0; c < l->chains; c++) {
        float pulled[XOR_WEIGHTS], seen = (float)(l->size - l->lost);
        l->gain[c] += l->pace * (sum_of(views[c].squares, WIDE) / seen - l->gain[c]);
        for (unsigned j = 0; j < l->size; j++)
            pulled[j] = sum_of(views[c].sums[j], 16) / (float)l->size;
        if (l->recoil > 0) {
            climb(l, c, pulled);
        } else {
            add(l, pulled, -1, l->w[c]);
            add(l, l->w[c], l->pace / (1 + l->gain[c]), pulled);
            l->doubt[c] += l->pace * (1 / (1 + l->gain[c]) - l->doubt[c]);
        }
        bring_to_floor(l, c);
    }
    return score / (double)l->count;
}

static void start_run(learner *l)
{
    double per_weight = (double)l->count / l->size * (l->size - 1) / 64,
           usual = pow(per_weight, -0.28) * pow(1.1, l->chains - 4.0);
    l->recoil = l->margin > 0 && dice_below(4) ? (float)(1 + dice_uniform()) : 0;
    l->floor = l->recoil > 0 ? 0.28F : (float)fmin(usual * (0.75 + 0.6 * dice_uniform()), 0.8);
    l->pace = (float)(0.45 + 0.3 * dice_uniform());
    memset(l->force, 0, l->strips * l->chains * sizeof *l->force);
    for (unsigned c = 0; c < l->chains; c++) {
        for (unsigned j = 0; j < l->size; j++)
            l->w[c][j] = 1e-3F * (float)dice_normal();
        l->gain[c] = 0;
        bring_to_floor(l, c);
    }
}

static void take_design(learner *l, const xor_secrets *held, const xor_crp *seen, unsigned c)
{
    float *row = l->blind[l->lost];
    double squares = 0;
    for (size_t i = 0; i < l->count; i++) {
        double delay = xor_delay(held->design[c], held->stages, &seen[i].challenge);
        l->shift[i / WIDE * l->chains + c][i % WIDE] = (float)(delay / held->own_spread);
        squares += pow(xor_delay(held->measured[c], held->stages, &seen[i].challenge), 2);
    }
    for (unsigned j = 0; j < l->size; j++) {
        l->design[c][j] = (float)(held->design[c][j] / held->own_spread);
        row[j] = (float)held->measured[c][j];
    }
    float whole = dot(l, row, row);
    take_out_blind(l, row);
    float rest = dot(l, row, row);
    if (4 * squares >= (double)l->count * whole || rest < 1e-4F * whole)
        return;
    add(l, row, 1 / sqrtf(rest) - 1, row);
    l->lost++;
}

/* Adds to each of `votes` how surely the model with these own parts gives that CRP's response. */
static void vote(const xor_secrets *held, float own[][XOR_WEIGHTS], const xor_crp *unseen,
                 size_t count, double *votes)
{
    double weights[XOR_CHAINS][XOR_WEIGHTS];
    for (unsigned c = 0; c < held->chains; c++)
        for (unsigned j = 0; j <= held->stages; j++)
            weights[c][j] = held->design[c][j] / held->own_spread + own[c][j];
    for (size_t i = 0; i < count; i++) {
        double product = unseen[i].response;
        for (unsigned c = 0; c < held->chains; c++)
            product *= tanh(xor_delay(weights[c], held->stages, &unseen[i].challenge));
        votes[i] += product;
    }
}

/* Clears the votes too. */
static double share_right(double *votes, size_t count)
{
    double right = 0;
    for (size_t i = 0; i < count; i++)
        right += votes[i] > 0;
    memset(votes, 0, count * sizeof *votes);
    return right / (double)count;
}

double xor_attack_accuracy(const xor_secrets *held, const xor_crp *seen, size_t seen_count,
                           const xor_crp *unseen, size_t unseen_count, double effort)
{
    learner l = {held->stages + 1, held->chains, .strips = (seen_count + WIDE - 1) / WIDE,
                 .count = seen_count, .margin = (float)(held->margin / held->own_spread)};
    size_t bytes = l.strips * (l.size + 1 + 2 * l.chains) * sizeof(strip);
    view views[XOR_CHAINS] __attribute__((aligned(64)));
    l.x = aligned_alloc(64, bytes);
    double *votes = calloc(unseen_count, sizeof *votes);
    if (!l.x || !votes)
        abort();
    memset(l.x, 0, bytes);
    l.y = l.x + l.strips * l.size;
    l.shift = l.y + l.strips;
    l.force = l.shift + l.strips * l.chains;
    for (size_t i = 0; i < seen_count; i++) {
        float sign = 1;
        for (unsigned j = l.size; j-- > 0;) {
            sign = j < held->stages && crosses(&seen[i].challenge, j) ? -sign : sign;
            l.x[i / WIDE * l.size + j][i % WIDE] = sign;
        }
        l.y[i / WIDE][i % WIDE] = (float)seen[i].response;
    }
    for (unsigned c = 0; c < l.chains; c++)
        take_design(&l, held, seen, c);

    float best[XOR_CHAINS][XOR_WEIGHTS] = {0};
    vote(held, best, unseen, unseen_count, votes);
    double accuracy = share_right(votes, unseen_count), top = -INFINITY, spent = 0,
           each = 1e-6 * (double)(seen_count + WIDE) * l.chains * (held->stages + 24) / (64 + 24);
    for (int run = 0; spent < effort && top < fmax(FOUND, SURE / (double)seen_count); run++) {
        start_run(&l);
        for (int round = 0; round < (l.recoil > 0 ? LONG_RUN : RUN); round++) {
            double score = one_round(&l, views);
            if (score > top)
                memcpy(best, l.w, l.chains * sizeof *best);
            top = fmax(top, score);
            spent += each;
        }
        if (run < VOTERS)
            vote(held, l.w, unseen, unseen_count, votes);
    }
    accuracy = fmax(accuracy, share_right(votes, unseen_count));
    vote(held, best, unseen, unseen_count, votes);
    accuracy = fmax(accuracy, share_right(votes, unseen_count));
    free(votes);
    free(l.x);
    return accuracy;
}
