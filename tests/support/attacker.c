#include "support/attacker.h"

#include <math.h>
#include <stdlib.h>

#include "support/suite.h"

enum { SIZE = ATTACK_STAGES + 1 };

static void features(const bits *challenge, double *phi)
{
    phi[ATTACK_STAGES] = 1;
    for (int i = ATTACK_STAGES - 1; i >= 0; i--)
        phi[i] = challenge->bit[i] ? -phi[i + 1] : phi[i + 1];
}

static void return_to(attacker *eve, const chip *device)
{
    double carried = 0;
    for (int i = 0; i < ATTACK_STAGES; i++) {
        const double *delay = device->delay[0][i];
        double straight = delay[0] - delay[1], crossed = delay[2] - delay[3];
        eve->weight[i] = carried + (straight - crossed) / 2;
        carried = (straight + crossed) / 2;
    }
    eve->weight[ATTACK_STAGES] = carried;
    for (size_t k = 0; k < eve->count; k++) {
        eve->margin[k] = 0;
        for (int i = 0; i < SIZE; i++)
            eve->margin[k] += eve->sign[i][k] * eve->weight[i];
        expect(eve->margin[k] > 0);
    }
}

void attacker_see(attacker *eve, const bits *challenge, int response)
{
    double phi[SIZE];
    features(challenge, phi);
    expect(eve->count < ATTACK_KNOWN);
    for (int i = 0; i < SIZE; i++)
        eve->sign[i][eve->count] = response * phi[i];
    eve->count++;
}

/* Moves each weight in turn to a point where every margin stays positive (slice sampling). */
static void sweep(attacker *eve)
{
    for (int i = 0; i < SIZE; i++) {
        double variance = i == 0 || i == ATTACK_STAGES ? 1 : 2, now = eve->weight[i];
        double reach = sqrt(now * now - 2 * variance * log(dice_uniform()));
        double room[2] = {reach - now, reach + now}; /* up, down */
        for (size_t k = 0; k < eve->count; k++) {
            if (eve->margin[k] < room[0] || eve->margin[k] < room[1]) {
                double *side = &room[eve->sign[i][k] > 0];
                *side = eve->margin[k] < *side ? eve->margin[k] : *side;
            }
        }
        double step = dice_uniform() * (room[0] + room[1]) - room[1];
        eve->weight[i] += step;
        for (size_t k = 0; k < eve->count; k++)
            eve->margin[k] += step * eve->sign[i][k];
    }
}

static double pass_rate(const uint32_t *patterns, size_t count, uint32_t guess, unsigned tolerance)
{
    size_t passes = 0;
    for (size_t i = 0; i < count; i++)
        passes += (unsigned)__builtin_popcount(patterns[i] ^ guess) <= tolerance;
    return (double)passes / (double)count;
}

/* Scores a guess by the patterns, each weighted by `fade` for every error against it, and flips
 * the one response that would gain most, if any would. A fade of 1 leads to the majority. */
static uint32_t improve(const uint32_t *patterns, size_t count, uint32_t guess, double fade,
                        double *total)
{
    double votes[ATTACK_SET] = {0}, weight[ATTACK_SET + 1];
    for (int errors = 0; errors <= ATTACK_SET; errors++)
        weight[errors] = pow(fade, errors);
    *total = 0;
    for (size_t i = 0; i < count; i++) {
        uint32_t wrong = patterns[i] ^ guess;
        double own = weight[__builtin_popcount(wrong)];
        *total += own;
        for (; wrong; wrong &= wrong - 1)
            votes[__builtin_ctz(wrong)] += own / fade;
    }
    int best = 0;
    for (int bit = 1; bit < ATTACK_SET; bit++)
        best = votes[bit] > votes[best] ? bit : best;
    return votes[best] * (1 + fade) > *total ? guess ^ 1U << best : guess;
}

static uint32_t climb(const uint32_t *patterns, size_t count, uint32_t guess, double fade,
                      double *score)
{
    for (uint32_t last = ~guess; guess != last;)
        guess = improve(patterns, count, last = guess, fade, score);
    return guess;
}

pass_rates attacker_try(attacker *eve, const chip *device, const bits *set, const int8_t *guess,
                        unsigned tolerance, size_t sweeps)
{
    double phi[ATTACK_SET][SIZE];
    uint32_t given = 0, *patterns = calloc(2 * sweeps, sizeof *patterns);
    expect(patterns);
    return_to(eve, device);
    for (int j = 0; j < ATTACK_SET; j++) {
        features(&set[j], phi[j]);
        given |= (uint32_t)(guess[j] > 0) << j;
    }
    for (size_t s = 0; s < 2 * sweeps; s++) {
        sweep(eve);
        for (int j = 0; j < ATTACK_SET; j++) {
            double delay = 0;
            for (int i = 0; i < SIZE; i++)
                delay += phi[j][i] * eve->weight[i];
            patterns[s] |= (uint32_t)(delay > 0) << j;
        }
    }
    double score, best = 0;
    uint32_t marginal = climb(patterns, sweeps, 0, 1, &score), trained = marginal;
    for (size_t start = 0; start < 6; start++) {
        uint32_t found =
            climb(patterns, sweeps, start ? patterns[start * sweeps / 6] : marginal, 0.45, &score);
        trained = score > best ? found : trained;
        best = fmax(best, score);
    }
    const uint32_t *unseen = patterns + sweeps;
    pass_rates rates = {pass_rate(patterns, 2 * sweeps, given, tolerance),
                        pass_rate(unseen, sweeps, marginal, tolerance),
                        pass_rate(unseen, sweeps, trained, tolerance)};
    free(patterns);
    return rates;
}
