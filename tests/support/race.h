/* The yardstick for the mathematics: two signals race through a chain, stage by stage. It shares
 * no code with the library, and knows nothing of phi. */
#ifndef TESTS_RACE_H
#define TESTS_RACE_H

#include <stdbool.h>
#include <stdint.h>

enum { RACE_STAGES = 128, RACE_CHAINS = 5 };

/* One generator for a whole test (splitmix64). */
void dice_seed(uint64_t seed);
uint64_t dice_word(void);
unsigned dice_below(unsigned bound);
double dice_uniform(void);
double dice_normal(void);

/* The chance that at most `tolerance` of `sent` bits are wrong, if each is wrong at that rate. */
double few_errors(double sent, unsigned tolerance, double rate);

typedef struct {
    unsigned stages, chains;
    double noise, offset; /* relative to the spread of the final delay difference */
} design;

typedef struct {
    design plan;
    double delay[RACE_CHAINS][RACE_STAGES][4]; /* straight upper and lower, crossed up and down */
} chip;

typedef struct {
    bool bit[RACE_STAGES];
} bits;

void chip_make(chip *device, design plan);

/* A chip whose delays have `share` of their variance in common with all others of that `blueprint`.
 */
void chip_make_sibling(chip *device, const chip *blueprint, double share);

/* By how much the upper signal of one chain arrives after the lower. */
double chip_lead(const chip *device, unsigned chain, const bits *challenge);
int chip_read(const chip *device, const bits *challenge, bool noisy);

bits bits_random(unsigned stages);

/* Flips neighbouring pairs of bits, each of which reroutes just one stage. */
bits bits_nudged(bits challenge, unsigned stages, unsigned pairs);

#endif
