#include "wire/plain_json.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_INTEGER_DIGITS = 18, MAX_NUMBER = 40 };

typedef struct {
    const char *next, *end;
} cursor;

static void skip_space(cursor *c)
{
    while (c->next < c->end &&
           (*c->next == ' ' || *c->next == '\n' || *c->next == '\t' || *c->next == '\r'))
        c->next++;
}

static bool take(cursor *c, char wanted)
{
    bool found = c->next < c->end && *c->next == wanted;
    c->next += found;
    return found;
}

static bool take_token(cursor *c, char wanted)
{
    skip_space(c);
    return take(c, wanted);
}

static bool take_word(cursor *c, const char *word)
{
    bool found =
        (size_t)(c->end - c->next) >= strlen(word) && memcmp(c->next, word, strlen(word)) == 0;
    c->next += found ? strlen(word) : 0;
    return found;
}

/* After the opening quote. */
static const char *take_string(cursor *c, size_t *length)
{
    const char *start = c->next, *quote = memchr(start, '"', (size_t)(c->end - start));
    if (!quote)
        return NULL;
    unsigned char unusual = 0;
    for (const char *p = start; p < quote; p++)
        unusual |= ((signed char)*p < ' ') | (*p == '\\');
    *length = (size_t)(quote - start);
    c->next = quote + 1;
    return unusual ? NULL : start;
}

static size_t take_digits(cursor *c)
{
    const char *start = c->next;
    while (c->next < c->end && *c->next >= '0' && *c->next <= '9')
        c->next++;
    return (size_t)(c->next - start);
}

static json_t *take_number(cursor *c)
{
    const char *start = c->next;
    bool negative = take(c, '-');
    size_t digits = take_digits(c);
    const char *whole_end = c->next;
    if (digits == 0 || digits > MAX_INTEGER_DIGITS || (digits > 1 && start[negative] == '0') ||
        (take(c, '.') && take_digits(c) == 0))
        return NULL;
    if (take(c, 'e') || take(c, 'E')) {
        if (!take(c, '-'))
            take(c, '+');
        if (take_digits(c) == 0)
            return NULL;
    }
    if (c->next == whole_end) {
        json_int_t value = 0;
        for (const char *digit = start + negative; digit < whole_end; digit++)
            value = 10 * value + (*digit - '0');
        return json_integer(negative ? -value : value);
    }
    char copy[MAX_NUMBER] = "";
    if (c->next - start >= MAX_NUMBER)
        return NULL;
    memcpy(copy, start, (size_t)(c->next - start));
    return json_real(strtod(copy, NULL));
}

// NOLINTBEGIN(misc-no-recursion): the depth has been checked
static json_t *take_value(cursor *c);

static bool take_member(cursor *c, json_t *object)
{
    size_t length, before = json_object_size(object);
    const char *name = take_token(c, '"') ? take_string(c, &length) : NULL;
    return name && take_token(c, ':') &&
           json_object_setn_new_nocheck(object, name, length, take_value(c)) == 0 &&
           json_object_size(object) > before;
}

static json_t *take_container(cursor *c, json_t *container, char closer)
{
    if (take_token(c, closer))
        return container;
    while (closer == '}' ? take_member(c, container)
                         : json_array_append_new(container, take_value(c)) == 0) {
        if (take_token(c, closer))
            return container;
        if (!take(c, ','))
            break;
    }
    json_decref(container);
    return NULL;
}

static json_t *take_value(cursor *c)
{
    if (take_token(c, '"')) {
        size_t length;
        const char *text = take_string(c, &length);
        return text ? json_stringn_nocheck(text, length) : NULL;
    }
    if (take(c, '{'))
        return take_container(c, json_object(), '}');
    if (take(c, '['))
        return take_container(c, json_array(), ']');
    if (take_word(c, "true"))
        return json_true();
    return take_word(c, "false") ? json_false() : take_number(c);
}

// NOLINTEND(misc-no-recursion)

json_t *plain_json_load(const char *text, size_t size)
{
    cursor c = {text, text + size};
    json_t *value = take_value(&c);
    skip_space(&c);
    if (c.next == c.end)
        return value;
    json_decref(value);
    return NULL;
}
