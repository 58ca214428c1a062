/* Challenges as digits. In an apuf_challenge stage 1 is bit 0, so a bit string read from the left
 * is msb_first, and a number is lsb_first. */
#ifndef APUFD_DIGITS_H
#define APUFD_DIGITS_H

#include <apuf.h>

enum { CHALLENGE_TEXT_SIZE = APUF_MAX_STAGES + 1 };

/* Each reader clears the challenge first. It returns false for a character that does not belong,
 * or a value of more than APUF_MAX_STAGES bits. */
bool read_bit_string(const char *text, size_t length, apuf_challenge *out);
bool read_hex_number(const char *text, size_t length, apuf_challenge *out);
bool read_decimal_number(const char *text, size_t length, apuf_challenge *out);

bool has_hex_prefix(const char *text, size_t length);
bool has_binary_prefix(const char *text, size_t length);

/* The position of the highest bit that is set, from 1; 0 if none is. */
unsigned significant_bits(const apuf_challenge *value);

static inline void set_stage(apuf_challenge *challenge, size_t stage, bool bit)
{
    challenge->word[stage / 64] |= (uint64_t)bit << (stage % 64);
}

/* These return the length. The text is not terminated. */
size_t write_bit_string(const apuf_challenge *challenge, unsigned stages, char *text);
size_t write_hex_number(const apuf_challenge *value, unsigned stages, bool lower_case, char *text);

#endif
