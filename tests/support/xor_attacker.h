/* An eavesdropper on an XOR who holds the true design and the filter's margin. It shares no code
 * with the library. */
#ifndef TESTS_XOR_ATTACKER_H
#define TESTS_XOR_ATTACKER_H

#include <stddef.h>
#include <stdint.h>

enum { XOR_CHAINS = 8, XOR_STAGES = 1024, XOR_WEIGHTS = XOR_STAGES + 1 };

typedef struct {
    uint64_t word[XOR_STAGES / 64]; /* stage 1 is the lowest bit */
} xor_bits;

typedef struct {
    xor_bits challenge;
    int response;
} xor_crp;

typedef struct {
    unsigned stages, chains;
    double design[XOR_CHAINS][XOR_WEIGHTS];
    double measured[XOR_CHAINS][XOR_WEIGHTS]; /* the server's idea of it, which a pool may cancel */
    double own_spread;                        /* of a delay about the design's */
    double margin;                            /* that every delay of the pool clears */
} xor_secrets;

double xor_delay(const double *weights, unsigned stages, const xor_bits *challenge);

/* Learns from `seen` for that `effort`, in the library's units, or until a model explains it.
 * Returns the share of `unseen` that is right by the design alone, by the best model or by a vote
 * of many, whichever is most. */
double xor_attack_accuracy(const xor_secrets *held, const xor_crp *seen, size_t seen_count,
                           const xor_crp *unseen, size_t unseen_count, double effort);

#endif
