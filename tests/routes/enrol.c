/* /enrol, and what /select makes of an XOR's pools. */
#include <math.h>
#include <string.h>

#include "support/call.h"
#include "support/xor_life.h"

#define LOGIN                                                                                      \
    "/select?seed=1&noise=0.02&count=44&tolerance=10&max_pass_probability=0.001&max_false_reject_" \
    "probability=0.01"

typedef struct {
    unsigned stages, chains;
    double share;
    double weights[XOR_CHAINS][XOR_WEIGHTS];
} fleet;

/* Each chain's weights have a squared length of about `share`. */
static fleet fleet_of(unsigned stages, unsigned chains, double share)
{
    fleet f = {stages, chains, .share = share};
    dice_seed(stages + chains);
    for (unsigned c = 0; c < chains; c++)
        for (unsigned j = 0; j <= stages; j++)
            f.weights[c][j] = dice_normal() * sqrt(share / stages);
    return f;
}

/* `known` and `list` may be NULL. */
static answer ask(const char *target, const fleet *f, json_t *known, const char *name, json_t *list)
{
    json_t *chains = json_array();
    for (unsigned c = 0; c < f->chains; c++) {
        json_array_append_new(chains, json_array());
        for (unsigned j = 0; j <= f->stages; j++)
            json_array_append_new(json_array_get(chains, c), json_real(f->weights[c][j]));
    }
    json_t *body =
        json_pack("{si si sf si so sO*}", "stages", f->stages, "xor", f->chains, "design_share",
                  f->share, "design_devices", 16, "design_weights", chains, "known", known);
    if (list)
        json_object_set(body, name, list);
    return post_json(target, body);
}

static json_t *enrolled(const fleet *f, size_t count)
{
    answer a = ask(format("/enrol?seed=1&count=%zu", count), f, NULL, NULL, NULL);
    expect_answer(a);
    return at(a.json, "challenges");
}

static json_t *random_pool(size_t count)
{
    return at(get(format("/enrol?stages=64&seed=2&count=%zu", count)).json, "challenges");
}

static xor_bits bits_at(const json_t *pool, size_t index)
{
    xor_bits challenge = {0};
    const char *text = json_string_value(json_array_get(pool, index));
    for (size_t j = 0; text[j]; j++)
        challenge.word[j / 64] |= (uint64_t)(text[j] == '1') << j % 64;
    return challenge;
}

static json_t *read_by_sibling(const fleet *f, json_t *pool, const char *more)
{
    answer a = ask(format("/simulate?seed=3%s", more), f, NULL, "challenges", pool);
    expect_answer(a);
    return at(a.json, "crps");
}

static void expect_exhausted(answer a, const char *reason, const char *mention)
{
    expect_problem(a, 422, "exhausted", NULL, mention);
    expect_that(!strcmp(text_at(a, "reason"), reason), "%s", a.text);
}

START_TEST(every_chain_cancels_and_the_challenges_are_far_apart)
{
    enum { POOL = 300 };
    fleet f = fleet_of(64, 1 + (unsigned)_i, 0.8);
    json_t *pool = enrolled(&f, POOL);
    expect(json_array_size(pool) == POOL);
    static xor_bits seen[POOL];
    double squares[XOR_CHAINS] = {0};
    for (size_t i = 0; i < POOL; i++) {
        seen[i] = bits_at(pool, i);
        for (unsigned c = 0; c < f.chains; c++)
            squares[c] += pow(xor_delay(f.weights[c], 64, &seen[i]), 2) / POOL;
        for (size_t earlier = 0; earlier < i; earlier++) {
            int apart = 0, parity = 0;
            for (int j = 63; j >= 0; j--)
                apart += parity ^= (int)((seen[i].word[0] ^ seen[earlier].word[0]) >> j & 1);
            expect(apart > 8 && apart < 56);
        }
    }
    for (unsigned c = 0; c < f.chains; c++)
        expect_that(squares[c] < 0.06 * (1 - f.share), "%g", squares[c]);
}
END_TEST

START_TEST(only_a_seed_repeats_a_pool)
{
    fleet f = fleet_of(64, 3, 0.8);
    expect(json_equal(enrolled(&f, 5), enrolled(&f, 5)));
    expect(!json_equal(at(ask("/enrol?count=5", &f, NULL, NULL, NULL).json, "challenges"),
                       at(ask("/enrol?count=5", &f, NULL, NULL, NULL).json, "challenges")));
}
END_TEST

START_TEST(what_cannot_be_enrolled_is_refused)
{
    fleet alike = fleet_of(24, 8, 0.99), heavy = fleet_of(64, 2, 0.9);
    heavy.weights[1][7] = 50;
    expect_problem(ask("/enrol?count=9", &alike, NULL, NULL, NULL), 422, "unsupported",
                   "/design_weights", "cannot be cancelled");
    expect_problem(ask("/enrol?count=9", &heavy, NULL, NULL, NULL), 422, "unsupported",
                   "/design_weights", "cannot be cancelled");
    expect_exhausted(ask(LOGIN, &heavy, NULL, NULL, NULL), "protocol", "Even /enrol");
    expect_problem(get("/enrol?stages=4&count=17"), 422, "unsupported", "/count", "too few");
    expect(has_warning(get("/enrol?stages=64&xor=4&design_share=0.9&count=1"), "no_budget"));
}
END_TEST

START_TEST(an_enrolled_pool_passes_strict)
{
    static const unsigned CHAINS[] = {1, 5, 8, 5, 5};
    fleet f = fleet_of(64, CHAINS[_i], 0.7);
    for (unsigned c = 0; c < f.chains && _i >= 3; c++) {
        for (unsigned j = 0; j < 64 && _i == 3; j++) /* one layout */
            f.weights[c][j] = f.weights[0][j] + (c ? 0.025 * dice_normal() : 0);
        f.weights[c][64] = _i == 4 ? 0.5 : 0; /* a biased arbiter */
    }
    answer a = ask("/select?seed=1&noise=0.01&count=44&tolerance=9&max_pass_probability=0.01&max_"
                   "false_reject_probability=0.1&strict&stable_share=1",
                   &f, NULL, "candidates", enrolled(&f, 3000));
    expect_answer(a);
    expect(json_array_size(at(a.json, "warnings")) == 0);
}
END_TEST

START_TEST(a_pool_that_does_not_cancel_retires_no_device)
{
    fleet f = fleet_of(64, 5, 0.9);
    json_t *known = read_by_sibling(&f, enrolled(&f, 70), "");
    answer a = ask(LOGIN, &f, known, "candidates", random_pool(500));
    expect_exhausted(a, "protocol", "/enrol");
    expect_near(number_at(a, "residual_share"), 0.9, 0.03);
    expect_exhausted(get(LOGIN "&stages=64&xor=5&design_share=0.9"), "protocol", "/enrol");

    a = ask(LOGIN, &f, known, NULL, NULL);
    expect(number_at(a, "residual_share") < 0.1 && !has_warning(a, "filter_unknown"));
    expect(!strcmp(text_at(a, "budget_basis"), "measured"));
    /* Random CRPs, once they are exposed, are not made up for by good candidates. */
    known = read_by_sibling(&f, random_pool(300), "");
    expect_exhausted(ask(LOGIN "&effort=0", &f, known, NULL, NULL), "budget", "Retire");
}
END_TEST

START_TEST(predictions_off_a_cancelled_pool_hold)
{
    fleet f = fleet_of(48, 3, 0.8);
    json_t *targets = at(get("/enrol?stages=48&seed=2&count=1000").json, "challenges"),
           *known = _i ? read_by_sibling(&f, enrolled(&f, 1500), "") : NULL;
    answer a = ask("/predict?seed=1&effort=30", &f, known, "challenges", targets);
    double claimed = 0, right = share_right(a, read_by_sibling(&f, targets, ""));
    for (size_t i = 0; i < 1000; i++)
        claimed += number_at(a, format("results/%zu/accuracy", i)) / 1000;
    expect(right > (_i ? 0.85 : 0.6));
    expect_near(claimed, right, 0.05);
}
END_TEST

START_TEST(one_chain_is_not_rated_on_a_pool_that_cancels_and_is_filtered)
{
    fleet f = fleet_of(64, 1, 0.9);
    expect_problem(ask(LOGIN "&stable_share=0.8", &f, NULL, "candidates", enrolled(&f, 200)), 422,
                   "unsupported", "/candidates", "both");
    answer a = ask("/enrol?count=200&stable_share=0.8&seed=1", &f, NULL, NULL, NULL);
    expect(has_warning(a, "not_cancelled") && number_at(a, "residual_share") > 0.8);
}
END_TEST

START_TEST(a_strong_filter_gives_away_any_number_of_chains)
{
    enum { KNOWN = 3000, UNSEEN = 200 };
    const char *device = format("stages=32&xor=%d&stable_share=0.2&seed=1", 4 + 2 * _i);
    json_t *crps = simulated(format("%s&count=%d", device, KNOWN + UNSEEN)),
           *unseen = slice_of(crps, KNOWN, KNOWN + UNSEEN);
    answer a = post_lists(format("/predict?%s", device), slice_of(crps, 0, KNOWN), "challenges",
                          challenges_of(unseen));
    expect_answer(a);
    int right = 0;
    for (size_t i = 0; i < UNSEEN; i++)
        right += json_equal(at(a.json, format("results/%zu/response", i)),
                            at(json_array_get(unseen, i), "response"));
    expect_that(right > 0.95 * UNSEEN, "%d right", right);
}
END_TEST

START_TEST(a_filter_is_warned_of_or_rated)
{
    const char *target = "/select?seed=1&xor=4&count=12&noise=0.02";
    json_t *pool = challenges_of(simulated("stages=64&xor=4&seed=1&stable_share=0.5&count=6000"));
    answer small = post_lists(target, NULL, "candidates", slice_of(pool, 0, 1000)),
           large = post_lists(target, NULL, "candidates", pool),
           stated = post_lists(format("%s&stable_share=0.5", target), NULL, "candidates", pool);
    expect(has_warning(small, "filter_unknown") && has_warning(large, "pool_filtered"));
    expect_near(number_at(large, "stable_share"), 0.47, 0.08);
    expect(json_array_size(at(stated.json, "warnings")) == 0);
    expect(number_at(large, "crp_budget") < number_at(small, "crp_budget") / 3);
    expect(!has_warning(
        post_lists(format("%s&stable_share=1", target), NULL, "candidates", random_pool(300)),
        "filter_unknown"));
}
END_TEST

START_TEST(two_chains_are_certified_with_a_warning_even_if_strict)
{
    const char *target = "/select?seed=1&stages=64&count=20&tolerance=2&noise=0.01&design_share=0&"
                         "stable_share=1&max_pass_probability=0.001&strict=true&"
                         "max_false_reject_probability=0.01";
    answer two = get(format("%s&xor=2", target)), four = get(format("%s&xor=4", target));
    expect(two.status == 200 && has_warning(two, "partly_predictable"));
    expect(four.status == 200 && !has_warning(four, "partly_predictable"));
}
END_TEST

static json_t *repeated_words(size_t width)
{
    json_t *pool = keep_json(json_array()), *random = random_pool(400);
    for (size_t i = 0; i < 400; i++) {
        char text[65] = {0};
        for (size_t j = 0; j < 64; j++)
            text[j] = json_string_value(json_array_get(random, i))[j % width];
        json_array_append_new(pool, json_string(text));
    }
    return pool;
}

START_TEST(a_repeated_word_has_the_budget_of_its_width)
{
    size_t width = _i ? 32 : 16;
    const char *target = "/select?seed=1&xor=6&count=20";
    answer a = post_lists(target, NULL, "candidates", repeated_words(width));
    expect(has_warning(a, "pool_uneven"));
    expect(number_at(a, "crp_budget") <=
           number_at(get(format("/expected?stages=%zu&xor=6", width)), "crp_budget"));
    expect_problem(
        post_lists(format("%s&omitted=5", target), NULL, "candidates", repeated_words(width)), 422,
        "unsupported", "/omitted", "not random");
}
END_TEST

START_TEST(the_states_of_a_shift_register_are_a_plain_pool)
{
    json_t *pool = keep_json(json_array());
    dice_seed((uint64_t)_i);
    for (uint64_t i = 0, state = dice_word(); i < 3000; i++, state = lfsr_next(state))
        json_array_append_new(pool, json_sprintf("0x%016llX", (unsigned long long)state));
    answer a =
        post_lists(format("/select?seed=1&xor=%d&count=16&noise=0&stable_share=1", _i % 2 ? 4 : 1),
                   NULL, "candidates", pool);
    expect_answer(a);
    expect(json_array_size(at(a.json, "warnings")) == 0);
}
END_TEST

START_TEST(omitted_crps_count_against_the_budget)
{
    json_t *pool = random_pool(300);
    const char *target = "/select?seed=1&xor=4&count=20&noise=0";
    answer fresh = post_lists(target, NULL, "candidates", pool);
    double budget = number_at(fresh, "crp_budget");
    answer last =
        post_lists(format("%s&omitted=%.0f", target, budget - 20), NULL, "candidates", pool);
    expect(number_at(last, "pass_probability") > number_at(fresh, "pass_probability"));
    expect_exhausted(
        post_lists(format("%s&omitted=%.0f", target, budget - 19), NULL, "candidates", pool),
        "budget", "Retire");
    expect(has_warning(post_lists(format("/assess?xor=4&omitted=%.0f", budget), NULL, "challenges",
                                  slice_of(pool, 0, 9)),
                       "stronger_attacker_possible"));

    for (size_t i = 0; i < 300; i += 3) {
        char copy[65];
        memcpy(copy, json_string_value(json_array_get(pool, i)), sizeof copy);
        copy[0] ^= 1;
        json_array_append_new(pool, json_string(copy));
    }
    expect_problem(post_lists(format("%s&omitted=5", target), NULL, "candidates", pool), 422,
                   "unsupported", "/omitted", "near-copies");
}
END_TEST

START_TEST(datasheet_terms_stand_for_noise_and_share)
{
    answer a = get("/assess?challenges=0x1234,0xBEEF&bit_error_rate=0.015&inter_distance=0.25&"
                   "stable_share=1&strict");
    expect_near(atan(number_at(a, "noise")) / M_PI, 0.015, 1e-9);
    expect_near(acos(number_at(a, "design_share")) / M_PI, 0.25, 1e-9);
}
END_TEST

START_TEST(the_chains_of_a_reading_multiply_to_its_response)
{
    json_t *plain = simulated("stages=16&xor=3&noise=0.1&seed=1&count=50"),
           *parted = simulated("stages=16&xor=3&noise=0.1&seed=1&count=50&by_chain");
    for (size_t i = 0; i < 50; i++) {
        json_int_t product = json_integer_value(at(json_array_get(plain, i), "response"));
        for (size_t c = 0; c < 3; c++)
            product *= json_integer_value(at(parted, format("%zu/chains/%zu", i, c)));
        expect(product == 1);
    }
}
END_TEST

TESTS("enrol", TIMES(every_chain_cancels_and_the_challenges_are_far_apart, 8),
      ONCE(only_a_seed_repeats_a_pool), ONCE(what_cannot_be_enrolled_is_refused),
      TIMES(an_enrolled_pool_passes_strict, 5), ONCE(a_pool_that_does_not_cancel_retires_no_device),
      TIMES(predictions_off_a_cancelled_pool_hold, 2),
      ONCE(one_chain_is_not_rated_on_a_pool_that_cancels_and_is_filtered),
      TIMES(a_strong_filter_gives_away_any_number_of_chains, 3),
      ONCE(a_filter_is_warned_of_or_rated),
      ONCE(two_chains_are_certified_with_a_warning_even_if_strict),
      TIMES(a_repeated_word_has_the_budget_of_its_width, 2),
      TIMES(the_states_of_a_shift_register_are_a_plain_pool, 8),
      ONCE(omitted_crps_count_against_the_budget), ONCE(datasheet_terms_stand_for_noise_and_share),
      ONCE(the_chains_of_a_reading_multiply_to_its_response))
