#ifndef APUF_SAMPLER_H
#define APUF_SAMPLER_H

enum { SAMPLER_BATCHES = 64 }; /* the number of draws is a multiple of this */

#endif
