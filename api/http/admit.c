/* Decides from the request line and the headers whether a request may go on. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "http/exchange.h"
#include "wire/fields.h"

typedef struct {
    const char *length, *transfer, *content_encoding, *content_type, *expect, *authorization, *id;
    unsigned framings;
    bool spaced_name;
} headers;

static enum MHD_Result note_header(void *data, enum MHD_ValueKind kind, const char *name,
                                   const char *value)
{
    (void)kind;
    headers *h = data;
    h->spaced_name = h->spaced_name || strpbrk(name, " \t");
    const struct {
        const char *name, **value;
    } wanted[] = {{"content-length", &h->length},
                  {"transfer-encoding", &h->transfer},
                  {"content-type", &h->content_type},
                  {"content-encoding", &h->content_encoding},
                  {"authorization", &h->authorization},
                  {"expect", &h->expect},
                  {"x-request-id", &h->id}};
    for (size_t i = 0; i < COUNT_OF(wanted); i++) {
        if ((name[0] | 0x20) == wanted[i].name[0] && strcasecmp(name, wanted[i].name) == 0) {
            *wanted[i].value = value ? value : "";
            h->framings += i < 2;
        }
    }
    return MHD_YES;
}

static void choose_id(exchange *e, const char *offered)
{
    static const char SAFE[] = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ._-";
    size_t length = offered ? strlen(offered) : 0;
    if (length > 0 && length < sizeof e->id && strspn(offered, SAFE) == length) {
        memcpy(e->id, offered, length + 1);
        return;
    }
    uint64_t number = ((uint64_t)e->server->instance << 32) + e->server->requests++;
    for (int i = 15; i >= 0; i--, number >>= 4)
        e->id[i] = SAFE[number & 15];
}

static bool check_route(exchange *e, const headers *h)
{
    reply *out = &e->output;
    const route *r = e->route;
    if (!r)
        return refuse(out, NOT_FOUND, NULL,
                      "There is no such route. /openapi.yaml and /docs list them.");
    bool takes_body = r->kind == ROUTE_MODEL || r->kind == ROUTE_UPLOAD;
    if ((takes_body || r->kind == ROUTE_METRICS) &&
        !secrets_admit(&e->server->credentials, h->authorization))
        return refuse(out, UNAUTHORIZED, NULL,
                      "Send the service's token, as \"Authorization: Bearer TOKEN\".");
    bool reads = strcmp(e->method, "GET") == 0 || strcmp(e->method, "HEAD") == 0;
    if (reads ? r->kind == ROUTE_UPLOAD : !(takes_body && strcmp(e->method, "POST") == 0))
        return refuse(out, METHOD_NOT_ALLOWED, NULL, "%s takes %s.", r->path, route_methods(r));
    if (e->link->surplus && takes_body)
        return refuse(out, OVERLOADED, NULL,
                      "More than %zu connections are open (--max-connections). Retry.",
                      e->server->settings.max_connections);
    if (h->content_encoding && strcasecmp(h->content_encoding, "identity") != 0)
        return refuse(out, INVALID_REQUEST, NULL,
                      "Compressed bodies are not read. Send it without Content-Encoding.");
    return true;
}

bool exchange_refuse_size(exchange *e)
{
    return refuse(&e->output, LIMIT_EXCEEDED, NULL,
                  "The body is larger than %zu bytes (--max-body).",
                  e->server->settings.limits.body);
}

bool exchange_admit(exchange *e, const char *path, const char *method)
{
    static const char *const METHODS[] = {"GET",    "POST",    "HEAD",  "PUT",
                                          "DELETE", "OPTIONS", "PATCH", NULL};
    headers h = {0};
    MHD_get_connection_values(e->handle, MHD_HEADER_KIND, note_header, &h);
    int known = name_index(METHODS, method);
    e->method = known < 0 ? "other" : METHODS[known];
    e->route = route_find(path);
    e->input.content_type = h.content_type;
    choose_id(e, h.id);

    /* libmicrohttpd lets these through, though a proxy in front might frame them otherwise. */
    if (h.framings > 1 || h.spaced_name || (h.transfer && strcasecmp(h.transfer, "chunked") != 0)) {
        refuse(&e->output, INVALID_REQUEST, NULL,
               "Send one Content-Length, or else Transfer-Encoding: chunked and no other coding. A "
               "header's name has no spaces.");
        return true;
    }
    uintmax_t length = h.length ? strtoumax(h.length, NULL, 10) : 0;
    if (check_route(e, &h) && length > e->server->settings.limits.body)
        exchange_refuse_size(e);
    /* A client that is busy sending sees a broken pipe, not an early reply, unless it asked. */
    return e->output.status && (h.expect || length > MAX_DISCARDED);
}
