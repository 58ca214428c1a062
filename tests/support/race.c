#include "support/race.h"

#include <math.h>

static uint64_t state;

void dice_seed(uint64_t seed)
{
    state = seed * UINT64_C(0x2545F4914F6CDD1D);
}

uint64_t dice_word(void)
{
    uint64_t z = state += UINT64_C(0x9E3779B97F4A7C15);
    z = (z ^ z >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    z = (z ^ z >> 27) * UINT64_C(0x94D049BB133111EB);
    return z ^ z >> 31;
}

unsigned dice_below(unsigned bound)
{
    return (unsigned)(dice_word() % bound);
}

double dice_uniform(void)
{
    return ((double)(dice_word() >> 12) + 0.5) * 0x1p-52;
}

/* Marsaglia's polar method. */
static void normal_pair(double *pair)
{
    double square;
    do {
        pair[0] = 2 * dice_uniform() - 1;
        pair[1] = 2 * dice_uniform() - 1;
        square = pair[0] * pair[0] + pair[1] * pair[1];
    } while (square >= 1);
    double scale = sqrt(-2 * log(square) / square);
    pair[0] *= scale;
    pair[1] *= scale;
}

double dice_normal(void)
{
    double pair[2];
    normal_pair(pair);
    return pair[0];
}

double few_errors(double sent, unsigned tolerance, double rate)
{
    double term = pow(1 - rate, sent), sum = 0;
    for (unsigned errors = 0; errors <= tolerance; errors++) {
        sum += term;
        term *= (sent - errors) / (errors + 1) * rate / (1 - rate);
    }
    return sum;
}

void chip_make(chip *device, design plan)
{
    device->plan = plan;
    for (unsigned chain = 0; chain < plan.chains; chain++) {
        for (unsigned stage = 0; stage < plan.stages; stage++) {
            normal_pair(device->delay[chain][stage]);
            normal_pair(device->delay[chain][stage] + 2);
        }
    }
}

void chip_make_sibling(chip *device, const chip *blueprint, double share)
{
    chip_make(device, blueprint->plan);
    for (unsigned chain = 0; chain < device->plan.chains; chain++)
        for (unsigned stage = 0; stage < device->plan.stages; stage++)
            for (int path = 0; path < 4; path++)
                device->delay[chain][stage][path] =
                    sqrt(1 - share) * device->delay[chain][stage][path] +
                    sqrt(share) * blueprint->delay[chain][stage][path];
}

double chip_lead(const chip *device, unsigned chain, const bits *challenge)
{
    double arrival[2] = {0, 0}; /* on the upper and the lower path */
    for (unsigned stage = 0; stage < device->plan.stages; stage++) {
        int crossed = challenge->bit[stage];
        const double *delay = device->delay[chain][stage] + (crossed ? 2 : 0);
        double upper = arrival[crossed] + delay[0], lower = arrival[!crossed] + delay[1];
        arrival[0] = upper;
        arrival[1] = lower;
    }
    return arrival[0] - arrival[1];
}

int chip_read(const chip *device, const bits *challenge, bool noisy)
{
    const design *plan = &device->plan;
    double spread = sqrt(2.0 * plan->stages);
    int response = 1;
    for (unsigned chain = 0; chain < plan->chains; chain++) {
        double jitter = noisy && plan->noise > 0 ? plan->noise * dice_normal() : 0;
        response *=
            chip_lead(device, chain, challenge) + spread * (plan->offset + jitter) > 0 ? 1 : -1;
    }
    return response;
}

bits bits_random(unsigned stages)
{
    bits challenge = {0};
    uint64_t word = 0;
    for (unsigned stage = 0; stage < stages; stage++, word >>= 1) {
        word = stage % 64 ? word : dice_word();
        challenge.bit[stage] = word & 1;
    }
    return challenge;
}

bits bits_nudged(bits challenge, unsigned stages, unsigned pairs)
{
    for (unsigned i = 0; i < pairs; i++) {
        unsigned stage = dice_below(stages - 1);
        challenge.bit[stage] ^= 1;
        challenge.bit[stage + 1] ^= 1;
    }
    return challenge;
}
