#include "routes/routes.h"
#include "wire/results.h"

static const char *const MEMBERS[] = {"challenge", "similarity_factor", "rho", "similarity", NULL};

typedef struct {
    double *values; /* one run of `count` for each member */
    size_t count;
} columns;

static json_t *member_value(void *data, size_t target, int member)
{
    const columns *table = data;
    return json_real(table->values[(size_t)(member - 1) * table->count + target]);
}

bool route_similarity(const request *req, reply *out)
{
    AUTO_QUESTION question q = {0};
    columns table;
    results rows = {.members = MEMBERS, .value = member_value, .data = &table, .q = &q};
    if (!field_required(req, "anchor", "the challenge to compare with", out) ||
        !targets_required(req, out) || !question_read(req, &q, out) ||
        !results_choose(req, &rows, out))
        return false;
    size_t count = apuf_list_count(q.targets);
    if (!request_afford(req, score_cost(&q, count), out))
        return false;

    AUTO_FREE double *values = scoped_alloc((3 * count + 1) * sizeof *values);
    if (!values)
        return refuse_no_memory(out);
    table = (columns){values, count};
    apuf_challenge anchor;
    apuf_list_get(q.known, 0, &anchor);
    return succeeded(out, apuf_similarity(&q.model, &anchor, q.targets, values, values + count,
                                          values + 2 * count)) &&
           results_reply(&rows, question_head(&q), out);
}
