#include "routes/routes.h"
#include "wire/protocol.h"

bool route_assess(const request *req, reply *out)
{
    AUTO_QUESTION question q = {0};
    if (!field_required(req, "challenges", "the set that one authentication would send", out) ||
        !question_read(req, &q, out))
        return false;
    size_t count = apuf_list_count(q.targets);
    if (count < 1 || count > APUF_MAX_SET)
        return refuse(out, count ? LIMIT_EXCEEDED : INVALID_FIELD, "/challenges",
                      "An authentication has 1 to %d challenges, a fixed limit.", APUF_MAX_SET);
    apuf_protocol protocol = {.count = (unsigned)count, .max_pass_probability = 1};
    apuf_assessment assessment;
    return protocol_read(req, &q, &protocol, out) &&
           question_fit(req, &q, assess_cost(q.model.stages, count), out) &&
           succeeded(out, apuf_assess(req->context, q.posterior, q.targets, protocol.tolerance,
                                      &assessment)) &&
           reply_json(out, assessment_head(&q, &assessment, q.targets));
}
