#include "wire/strict.h"

#include <string.h>

#include "wire/model_reply.h"

static const struct {
    const char *name, *purpose;
    bool is_limit;
} NEEDED[] = {
    {"noise", "a number, which strict needs; /audit measures it", false},
    {"design_share",
     "what the devices have in common, which strict needs; /audit measures it from several", false},
    {"stable_share",
     "the share of challenges that enrolment kept, which strict needs; 1 if it kept all", false},
    {"max_pass_probability", "the limit on an eavesdropper's chance, which strict needs", true},
    {"max_false_reject_probability",
     "the limit on the genuine device's failures, which strict needs", true}};

bool strict_check_fields(const request *req, const model_input *in, bool needs_limits, reply *out)
{
    bool strict = false;
    if (!field_flag(req, "strict", &strict, out))
        return false;
    if (!strict)
        return true;
    if (apuf_options_get(in->options, APUF_DESIGN_MEASURED) == 0)
        return refuse(out, UNSUPPORTED, "/design_measured",
                      DESIGN_UNMEASURED " For a trial with this one, leave strict out.");
    for (size_t i = 0; i < COUNT_OF(NEEDED); i++)
        if ((needs_limits || !NEEDED[i].is_limit) && !device_field_stated(req, NEEDED[i].name) &&
            !field_required(req, NEEDED[i].name, NEEDED[i].purpose, out))
            return false;
    return in->model.noise != APUF_NOISE_AUTO ||
           refuse(out, INVALID_FIELD, "/noise",
                  "With strict, noise must be a number. /audit measures it from repeated readings. "
                  "If it shows none, give 0.");
}

/* Only warnings that the figures are known to allow for pass, so a new one refuses by default. */
static bool is_allowed_for(const model_input *in, const char *code)
{
    static const char *const HARMLESS[] = {
        "biased_device",   "design_unknown",    "ep_loose",           "upper_bound",
        "predictable_set", "device_locked_out", "partly_predictable", NULL};
    if (!strcmp(code, "noise_differs")) /* the eavesdropper is rated at the lower level */
        return apuf_posterior_fitted_noise(in->posterior) < in->model.noise &&
               in->model.chains == 1;
    if (!strcmp(code, "pool_uneven")) /* it can only hide a filter, and strict has that stated */
        return in->model.chains == 1;
    return name_index(HARMLESS, code) >= 0;
}

bool strict_check_warnings(const request *req, const model_input *in, json_t *head, reply *out)
{
    json_t *warnings =
        json_is_true(field(req, "strict")) ? json_object_get(head, "warnings") : NULL;
    for (size_t i = 0; i < json_array_size(warnings); i++) {
        const char *code = json_string_value(json_object_get(json_array_get(warnings, i), "code")),
                   *detail =
                       json_string_value(json_object_get(json_array_get(warnings, i), "detail"));
        if (!code || !detail || is_allowed_for(in, code))
            continue;
        problem_set(out, MODEL_MISMATCH, "/strict", json_pack("{sO}", "warnings", warnings),
                    "The request is strict, and the warning %s undermines its figures. %s", code,
                    detail);
        json_decref(head);
        return false;
    }
    return true;
}
