#include "kernels.h"

#include <string.h>

#include "model.h"
#include "pool.h"

#define BODY static inline __attribute__((always_inline))

typedef double lanes __attribute__((vector_size(32), aligned(8), may_alias));

#define SIGNS(n)                                                                                   \
    {                                                                                              \
        1 - 2 * ((n)&1), 1 - ((n)&2), 1 - ((n)&4) * 0.5, 1 - ((n)&8) * 0.25                        \
    }
static const lanes NIBBLE_SIGNS[16] = {
    SIGNS(0), SIGNS(1), SIGNS(2),  SIGNS(3),  SIGNS(4),  SIGNS(5),  SIGNS(6),  SIGNS(7),
    SIGNS(8), SIGNS(9), SIGNS(10), SIGNS(11), SIGNS(12), SIGNS(13), SIGNS(14), SIGNS(15)};

BODY void gaps_body(const apuf_list *list, const uint64_t *phi, uint16_t *out)
{
    size_t count = list->count;
    if (list->words == 1) {
        for (size_t i = 0; i < count; i++)
            out[i] = (uint16_t)phi_gap(list->phi + i, phi, 1);
    } else {
        for (size_t i = 0; i < count; i++)
            out[i] = (uint16_t)phi_gap(list_phi(list, i), phi, list->words);
    }
}

BODY bool any_near_body(const apuf_list *list, const uint64_t *phi, unsigned phi_flips,
                        unsigned bit_flips)
{
    for (size_t i = 0; i < list->count; i++) {
        const uint64_t *other = list_phi(list, i);
        unsigned in_phi = 0, in_bits = 0;
        uint64_t carry = 0;
        for (unsigned w = list->words; w-- > 0;) {
            uint64_t differs = phi[w] ^ other[w];
            in_phi += (unsigned)__builtin_popcountll(differs);
            in_bits += (unsigned)__builtin_popcountll(differs ^ (differs >> 1 | carry << 63));
            carry = differs & 1;
        }
        if ((in_phi <= phi_flips || list->stages - in_phi < phi_flips || in_bits <= bit_flips) &&
            in_phi > 0)
            return true;
    }
    return false;
}

BODY void expand_body(const apuf_list *list, const double *scale, double *rows)
{
    unsigned stages = list->stages;
    for (size_t i = 0; i < list->count; i++, rows += stages + 1) {
        const uint64_t *phi = list_phi(list, i);
        double factor = scale ? scale[i] : 1;
        unsigned j = 0;
        for (; j + 4 <= stages; j += 4)
            *(lanes *)(rows + j) = NIBBLE_SIGNS[phi[j / 64] >> (j % 64) & 15] * factor;
        for (; j < stages; j++)
            rows[j] = bit_test(phi, j) ? -factor : factor;
        rows[stages] = factor;
    }
}

BODY void row_squares_body(const double *rows, size_t count, size_t width, double *out)
{
    for (size_t i = 0; i < count; i++, rows += width) {
        lanes sums = {0};
        size_t j = 0;
        for (; j + 4 <= width; j += 4)
            sums += *(const lanes *)(rows + j) * *(const lanes *)(rows + j);
        double sum = sums[0] + sums[1] + sums[2] + sums[3];
        for (; j < width; j++)
            sum += rows[j] * rows[j];
        out[i] = sum;
    }
}

#define DEFINE_KERNELS(name, ...)                                                                  \
    __VA_ARGS__ static void name##_gaps(const apuf_list *list, const uint64_t *phi, uint16_t *out) \
    {                                                                                              \
        gaps_body(list, phi, out);                                                                 \
    }                                                                                              \
    __VA_ARGS__ static bool name##_any_near(const apuf_list *list, const uint64_t *phi,            \
                                            unsigned phi_flips, unsigned bit_flips)                \
    {                                                                                              \
        return any_near_body(list, phi, phi_flips, bit_flips);                                     \
    }                                                                                              \
    __VA_ARGS__ static void name##_expand(const apuf_list *list, const double *scale,              \
                                          double *rows)                                            \
    {                                                                                              \
        expand_body(list, scale, rows);                                                            \
    }                                                                                              \
    __VA_ARGS__ static void name##_row_squares(const double *rows, size_t count, size_t width,     \
                                               double *out)                                        \
    {                                                                                              \
        row_squares_body(rows, count, width, out);                                                 \
    }                                                                                              \
    static const kernel_set name = {name##_gaps, name##_any_near, name##_expand,                   \
                                    name##_row_squares};

DEFINE_KERNELS(portable, )

#ifdef __x86_64__
DEFINE_KERNELS(avx2, __attribute__((target("popcnt,avx2,fma"))))
DEFINE_KERNELS(avx512, __attribute__((target("popcnt,avx2,fma,avx512f,avx512vl,avx512bw"))))
#endif

const kernel_set *kernels_at(kernel_level level)
{
#ifdef __x86_64__
    bool has_avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
                    __builtin_cpu_supports("popcnt");
    if (level == KERNELS_AVX2 && has_avx2)
        return &avx2;
    if (level == KERNELS_AVX512 && has_avx2 && __builtin_cpu_supports("avx512f") &&
        __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw"))
        return &avx512;
#endif
    return level == KERNELS_PORTABLE ? &portable : NULL;
}

const kernel_set *kernels_best(void)
{
    const kernel_set *best = kernels_at(KERNELS_AVX512);
    if (!best)
        best = kernels_at(KERNELS_AVX2);
    return best ? best : &portable;
}

/* A word at a time: each of its bytes looks up the signed sum of eight weights. */
void project(const apuf_list *list, const double *weights, double *out)
{
    double table[8][256];
    for (size_t i = 0; i < list->count; i++)
        out[i] = weights[list->stages];
    for (unsigned w = 0; w < list->words; w++) {
        double part[64] = {0};
        memcpy(part, weights + (size_t)w * 64, size_min(64, list->stages - w * 64) * sizeof *part);
        for (unsigned byte = 0; byte < 8; byte++) {
            table[byte][0] = 0;
            for (unsigned bit = 0; bit < 8; bit++)
                table[byte][0] += part[byte * 8 + bit];
            for (unsigned bit = 0; bit < 8; bit++)
                for (unsigned low = 0; low < 1U << bit; low++)
                    table[byte][low + (1U << bit)] = table[byte][low] - 2 * part[byte * 8 + bit];
        }
        for (size_t i = 0; i < list->count; i++) {
            uint64_t x = list_phi(list, i)[w];
            out[i] += (table[0][x & 255] + table[1][x >> 8 & 255]) +
                      (table[2][x >> 16 & 255] + table[3][x >> 24 & 255]) +
                      ((table[4][x >> 32 & 255] + table[5][x >> 40 & 255]) +
                       (table[6][x >> 48 & 255] + table[7][x >> 56]));
        }
    }
}
