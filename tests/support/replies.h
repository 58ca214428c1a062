/* Checks on JSON replies, for the route and HTTP tests. What they parse lives until the test ends.
 */
#ifndef TESTS_REPLIES_H
#define TESTS_REPLIES_H

#include <jansson.h>

#include "support/suite.h"
#include "wire/buffer.h"

typedef struct {
    unsigned status;
    const char *text, *headers;
    size_t size;
    json_t *json; /* NULL unless the whole body is JSON */
} answer;

/* Takes over the buffer. */
answer answer_of(unsigned status, buffer *body);

void *keep_memory(void *memory);
json_t *keep_json(json_t *value);
buffer text_new(void);
const char *text_done(buffer *text);
const char *format(const char *pattern, ...) __attribute__((format(printf, 1, 2)));

/* The same JSON, written with single quotes. */
const char *quoted(const char *json);

/* A path such as "results/0/p_one"; NULL if it is not there. */
json_t *at(const json_t *value, const char *path);
double number_at(answer a, const char *path);
const char *text_at(answer a, const char *path);
bool has_warning(answer a, const char *code);

/* The lines of an NDJSON body, as an array. */
json_t *lines_of(answer a);

#define expect_answer(a) expect_that((a).status == 200, "status %u: %.900s", (a).status, (a).text)

/* `pointer` and `mention` are checked unless NULL. */
void expect_problem(answer a, unsigned status, const char *code, const char *pointer,
                    const char *mention);

#endif
