/* One XOR device from its fleet's measurement to its retirement. The device, its noise and its
 * filter are simulated without the library, which only enrols and selects. */
#ifndef TESTS_XOR_LIFE_H
#define TESTS_XOR_LIFE_H

#include "apuf.h"
#include "support/race.h"
#include "support/xor_attacker.h"

typedef enum {
    POOL_ENROLLED,
    POOL_OF_COPIES, /* enrolled, for chains that all have one layout */
    POOL_OF_LFSR,
    POOL_RANDOM,    /* which does not cancel the design */
    POOL_UNDECLARED /* a large one, of whose filter the service is not told */
} pool_kind;

typedef struct {
    unsigned stages, chains;
    double design_share, siblings, stable_share, noise;
    apuf_protocol protocol;
    pool_kind pool;
} xor_story;

enum { XOR_UNSEEN = 4000 };

typedef struct {
    xor_secrets held;
    xor_crp *crps; /* its pool: the `exposed` ones, and then XOR_UNSEEN more at the least */
    size_t exposed;
    unsigned logins, warned; /* the second counts requests that would bring a warning */
    apuf_stop stop;
    double rejects, claimed_rejects; /* the means over its logins */
    double pool_rejects; /* the first over all the sets of its pool, since a few sets make most of
                            it */
    double last_pass;    /* the eavesdropper's chance that was claimed for its last login */
} xor_life;

/* The history goes to selection as omitted CRPs, but for a few `listed` ones. The pool has `spare`
 * more CRPs than a life needs. Free `crps`. */
xor_life xor_live(const xor_story *story, size_t listed, size_t spare);

/* A device before its first login, with `count` CRPs and XOR_UNSEEN more. Free `crps`. */
xor_life xor_new(const xor_story *story, size_t count);

/* The next state of a shift register of 64 bits with the longest period. */
uint64_t lfsr_next(uint64_t state);

#endif
