#include "wire/arena.h"

#include <jansson.h>
#include <stdbool.h>
#include <stdlib.h>

enum { CLASSES = 32, FIRST_WORDS = 1024, CHUNK_WORDS = 16384 };

/* A block starts with its size in words, or 0 if it came straight from malloc. */
typedef union word {
    size_t words;
    union word *next;
    double alignment;
} word;

static _Thread_local struct {
    word *next, *end, *chunks; /* `next` is NULL outside a request */
    word *freed[CLASSES];
    word first[FIRST_WORDS]; /* enough for most requests */
} arena;

static word *carve(size_t words)
{
    if ((size_t)(arena.end - arena.next) < words) {
        word *chunk = malloc(CHUNK_WORDS * sizeof *chunk);
        if (!chunk)
            return NULL;
        chunk->next = arena.chunks;
        arena.chunks = chunk;
        arena.next = chunk + 1;
        arena.end = chunk + CHUNK_WORDS;
    }
    arena.next += words;
    return arena.next - words;
}

static void *arena_malloc(size_t size)
{
    size_t words = size / sizeof(word) + 2;
    bool own = arena.next && words < CLASSES;
    word *block = own ? arena.freed[words] : NULL;
    if (block)
        arena.freed[words] = block->next;
    else
        block = own ? carve(words) : malloc(words * sizeof(word));
    if (!block)
        return NULL;
    block->words = own ? words : 0;
    return block + 1;
}

static void arena_free(void *memory)
{
    word *block = (word *)memory - 1;
    size_t words = block->words;
    if (words == 0) {
        free(block);
        return;
    }
    block->next = arena.freed[words];
    arena.freed[words] = block;
}

void arena_install(void)
{
    json_set_alloc_funcs(arena_malloc, arena_free);
}

void arena_enter(void)
{
    arena.next = arena.first;
    arena.end = arena.first + FIRST_WORDS;
    for (size_t words = 0; words < CLASSES; words++)
        arena.freed[words] = NULL;
}

void arena_leave(void)
{
    arena.next = NULL;
    while (arena.chunks) {
        word *chunk = arena.chunks;
        arena.chunks = chunk->next;
        free(chunk);
    }
}
