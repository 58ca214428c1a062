#include "support/replies.h"

#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Each test is a process of its own, so it is enough to keep things reachable. */
void *keep_memory(void *memory)
{
    static struct kept {
        struct kept *next;
        void *memory;
    } *volatile all;
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    struct kept *node = malloc(sizeof *node);
    expect(node);
    pthread_mutex_lock(&lock);
    *node = (struct kept){all, memory};
    all = node;
    pthread_mutex_unlock(&lock);
    return memory;
}

json_t *keep_json(json_t *value)
{
    return keep_memory(value);
}

buffer text_new(void)
{
    return (buffer){.max = (size_t)1 << 30};
}

const char *text_done(buffer *text)
{
    char *end = buffer_reserve(text, 1);
    expect(end);
    *end = '\0';
    return keep_memory(text->data);
}

const char *format(const char *pattern, ...)
{
    char *text;
    va_list arguments;
    va_start(arguments, pattern);
    int size = vasprintf(&text, pattern, arguments);
    va_end(arguments);
    expect(size >= 0);
    return keep_memory(text);
}

const char *quoted(const char *json)
{
    char *copy = keep_memory(strdup(json));
    for (char *c = copy; (c = strchr(c, '\''));)
        *c = '"';
    return copy;
}

answer answer_of(unsigned status, buffer *body)
{
    answer a = {.status = status, .text = text_done(body), .size = body->size, .headers = ""};
    a.json = keep_json(json_loadb(a.text, a.size, JSON_REJECT_DUPLICATES, NULL));
    return a;
}

json_t *at(const json_t *value, const char *path)
{
    char copy[200], *rest = copy;
    snprintf(copy, sizeof copy, "%s", path);
    while (rest && value) {
        const char *step = strsep(&rest, "/");
        value = json_is_array(value) ? json_array_get(value, strtoul(step, NULL, 10))
                                     : json_object_get(value, step);
    }
    return (json_t *)value;
}

double number_at(answer a, const char *path)
{
    expect_that(json_is_number(at(a.json, path)), "no number at %s in %.900s", path, a.text);
    return json_number_value(at(a.json, path));
}

const char *text_at(answer a, const char *path)
{
    expect_that(json_is_string(at(a.json, path)), "no string at %s in %.900s", path, a.text);
    return json_string_value(at(a.json, path));
}

bool has_warning(answer a, const char *code)
{
    expect_answer(a);
    for (size_t i = 0; i < json_array_size(at(a.json, "warnings")); i++)
        if (strcmp(text_at(a, format("warnings/%zu/code", i)), code) == 0)
            return true;
    return false;
}

json_t *lines_of(answer a)
{
    expect_answer(a);
    json_t *lines = keep_json(json_array());
    for (const char *line = a.text; *line;) {
        const char *end = strchr(line, '\n');
        expect_that(end && json_array_append_new(
                               lines, json_loadb(line, (size_t)(end - line), 0, NULL)) == 0,
                    "not a line of JSON: %.200s", line);
        line = end + 1;
    }
    return lines;
}

void expect_problem(answer a, unsigned status, const char *code, const char *pointer,
                    const char *mention)
{
    expect_that(a.status == status && number_at(a, "status") == status &&
                    strcmp(text_at(a, "code"), code) == 0 && *text_at(a, "title") &&
                    (!pointer || strcmp(text_at(a, "pointer"), pointer) == 0) &&
                    (!mention || strstr(text_at(a, "detail"), mention)),
                "wanted %u %s at %s, mentioning \"%s\"; got %u %.700s", status, code,
                pointer ? pointer : "any place", mention ? mention : "", a.status, a.text);
}
