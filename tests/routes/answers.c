#include <math.h>
#include <string.h>

#include "support/call.h"

#define expect_text(a, path, wanted)                                                               \
    expect_that(strcmp(text_at(a, path), wanted) == 0, "%.900s", (a).text)

/* Stages 000110 against 110100, written every way. */
static const char *const SPELLINGS[] = {
    "{'anchor':'000110','challenge':'110100'}",
    "\xEF\xBB\xBF {'anchor':[0,0,0,1,1,0],'challenge':[1.0,1,0,1,0,0]}",
    "{'anchor':'011000','challenge':[0,0,1,0,1,1],'bit_order':'lsb_first'}",
    "{'anchor':'0x06','challenge':'0X34','stages':6}",
    "{'anchor':'6','challenge':'34','stages':6,'encoding':'hex'}",
    "{'anchor':'0x18','challenge':'0x0b','stages':6,'bit_order':'lsb_first'}",
    "{'anchor':[1,1,1,-1,-1,1],'challenge':'--+-++','encoding':'signs'}",
    "{'anchor':[1,1,1,1,-1,1,1],'challenge':[-1,1,-1,-1,1,1,1],'encoding':'phi'}"};

START_TEST(every_spelling_is_the_same_challenge)
{
    answer a = post("/similarity", SPELLINGS[_i]);
    expect(number_at(a, "stages") == 6 && number_at(a, "similarity_factor") == 2.5);
    expect_near(number_at(a, "similarity"), 0.5 + asin(-1.0 / 6) / M_PI, 1e-14);
}
END_TEST

static const char *const TWINS[][2] = {
    {"/predict?known=00000:+1,01100:-1&challenge=00110&noise=1e-1",
     "{'known':[{'challenge':'00000','response':1},{'challenge':'01100','response':0}],'challenge':"
     "'00110','noise':0.1}"},
    {"/entropy?known=&challenges=001%2C011&joint&fields=min_entropy",
     "{'challenges':['001','011'],'joint':true,'fields':['min_entropy']}"},
    {"/similarity?anchor=1,-1,1&challenges=+--,---&encoding=signs",
     "{'anchor':'010','challenges':['011','111']}"},
    {"/bins?anchor=0110&metric=similarity&near=0.7",
     "{'anchor':'0110','metric':'similarity','near':0.7}"},
    {"/bins/members?anchor=0110&limit=3&offset=2", "{'anchor':'0110','limit':3,'offset':'2'}"},
    {"/expected?stages=8&rho=0.5&same_response=false",
     "{'stages':8.0,'rho':0.5,'same_response':false}"},
    {"/expected?stages=8&known_count=1,6&seed=2", "{'stages':8,'known_count':[1,6],'seed':'2'}"},
    {"/select?stages=16&count=4&seed=1&max_pass_probability=2.5e-1",
     "{'stages':16,'count':4,'seed':1,'max_pass_probability':0.25}"}};

START_TEST(a_query_says_what_a_body_does)
{
    answer by_query = get(TWINS[_i][0]);
    answer by_body =
        post(format("%.*s", (int)strcspn(TWINS[_i][0], "?"), TWINS[_i][0]), TWINS[_i][1]);
    expect_answer(by_query);
    ck_assert_str_eq(by_query.text, by_body.text);
}
END_TEST

START_TEST(edge_cases_have_right_answers)
{
    answer a =
        get("/predict?known=0110:0,0110:0&challenges=0110,1110&fields=challenge,p_one,response");
    expect(json_object_size(at(a.json, "results/0")) == 3);
    expect_text(a, "results/1/challenge", "1110");
    expect(number_at(a, "results/0/p_one") == 0 && number_at(a, "results/0/response") == -1);
    expect_near(number_at(a, "results/1/p_one"), 0.5 - asin(0.75) / M_PI, 1e-14);

    a = get("/predict?known=0:1&challenge=1");
    expect(number_at(a, "p_one") == 0.5 && number_at(a, "response") == 1 &&
           number_at(a, "response_bit") == 1);
    a = get("/entropy?known=01:1&challenge=01");
    expect(number_at(a, "shannon_entropy") == 0 && !strstr(a.text, "-0"));
    expect(json_array_size(at(get("/predict?challenges=&stages=4").json, "results")) == 0);
    expect(number_at(get("/expected?known=&stages=4"), "min_entropy") == 1);
    a = get("/expected?known=0:1,1:0");
    expect(has_warning(a, "all_known") && number_at(a, "shannon_entropy") == 0);
    ck_assert_str_eq(get("/bins?known=0110:1,0110:1").text, get("/bins?anchor=0110").text);
    a = get("/predict?known=01:1,01:0&challenge=01");
    expect(number_at(a, "noise") > 0 && number_at(a, "p_one") == 0.5);
}
END_TEST

START_TEST(an_empty_bin_is_an_answer)
{
    answer a = get("/bins?anchor=0110&metric=accuracy&max=0.4");
    expect_text(a, "total", "0");
    expect(json_array_size(at(a.json, "bins")) == 0);
    ck_assert_str_eq(get("/bins/members?anchor=0110&metric=accuracy&max=0.4&sample=true").text,
                     quoted("{'done':true,'count':0,'next_offset':null}\n"));
}
END_TEST

START_TEST(members_page_and_keep_the_notation)
{
    const char *bins = "known=49c94c57256a679e49:1,b8bbdfd1cbc061d3b8:0&encoding=hex&bit_order=lsb_"
                       "first&metric=min_entropy&min=0.9";
    answer table = get(format("/bins?%s", bins));
    json_t *whole =
        lines_of(get(format("/bins/members?%s&offset=36893488147419103232&limit=700", bins)));
    json_t *first =
        lines_of(get(format("/bins/members?%s&offset=36893488147419103232&limit=400", bins)));
    const char *next = json_string_value(at(first, "400/next_offset"));
    ck_assert_str_eq(next, "36893488147419103632");
    json_t *second = lines_of(get(format("/bins/members?%s&offset=%s&limit=300", bins, next)));
    expect(json_equal(at(whole, "400"), at(second, "0")) &&
           json_equal(at(whole, "699"), at(second, "299")));

    json_t *drawn = lines_of(get(format("/bins/members?%s&sample=true&limit=150", bins)));
    expect(json_array_size(drawn) == 151);
    for (size_t i = 0; i < 150; i++) {
        const char *challenge = json_string_value(at(json_array_get(drawn, i), "challenge"));
        expect(strlen(challenge) == 18 && strspn(challenge, "0123456789abcdef") == 18);
        answer own = get(format("/entropy?%.*s&challenge=%s", (int)(strstr(bins, "&metric") - bins),
                                bins, challenge));
        json_int_t bin = json_integer_value(at(json_array_get(drawn, i), "bin"));
        expect_near(number_at(own, "p_one"), number_at(table, format("bins/%lld/p_one", bin)),
                    1e-13);
        expect(number_at(own, "min_entropy") >= 0.9);
    }
}
END_TEST

START_TEST(the_longest_challenges_fill_a_stream)
{
    const char *anchor = format("0x%0256d", 1);
    answer a = get(format("/bins?anchor=%s", anchor));
    expect(strlen(text_at(a, "total")) == 309 &&
           strncmp(text_at(a, "total"), "17976931348623159", 17) == 0);
    json_t *lines = lines_of(get(format("/bins/members?anchor=%01024d&limit=100", 1)));
    expect(json_array_size(lines) == 101 && json_string_length(at(lines, "99/challenge")) == 1024);
}
END_TEST

START_TEST(avalanche_follows_the_bit_order_and_end_weight)
{
    expect_near(1 - number_at(get("/avalanche?stages=64"), "flip_probability/0"), 0.944, 0.0005);
    answer a = get("/avalanche?stages=64&end_weight=0.25&bit_order=lsb_first");
    expect_near(1 - number_at(a, "flip_probability/63"), 0.960, 0.0005);
    expect(json_array_size(at(get("/avalanche?stages=64&width=3").json, "flip_probability")) == 62);
}
END_TEST

START_TEST(a_seed_is_a_device)
{
    json_t *crps = simulated("stages=70&seed=5&count=300&encoding=hex");
    answer again = post_json("/simulate", json_pack("{si si sO}", "seed", 5, "stages", 70,
                                                    "challenges", challenges_of(crps)));
    expect(json_equal(at(again.json, "crps"), crps));
    expect(!json_equal(simulated("stages=70&seed=6&count=300&encoding=hex"), crps));
    expect(!json_equal(simulated("stages=70&seed=5&count=300&encoding=hex&reading_seed=1"), crps));
    answer drawn = get("/simulate?stages=70&count=50&noise=0.1");
    expect(json_equal(
        simulated(format("stages=70&count=50&noise=0.1&seed=%.0f", number_at(drawn, "seed"))),
        at(drawn.json, "crps")));
}
END_TEST

START_TEST(replies_name_their_method_and_its_weakness)
{
    static const char *const METHODS[] = {"closed_form", "closed_form", "closed_form",
                                          "quadrature",  "quadrature",  "ep"};
    for (size_t known = 0; known < COUNT(METHODS); known++) {
        json_t *crps = simulated(format("stages=64&seed=1&count=%zu", known));
        answer a = post_json(
            "/predict", json_pack("{sO ss}", "known", crps, "challenge", "0x0123456789ABCDEF"));
        expect_text(a, "method", METHODS[known]);
        expect(!at(a.json, "std_error") && json_array_size(at(a.json, "warnings")) == 0);
    }
    json_t *crps = simulated("stages=64&seed=1&count=20");
    char near[65];
    memcpy(near, json_string_value(at(crps, "7/challenge")), sizeof near);
    near[30] ^= 1;
    answer a = post_json("/predict", json_pack("{sO ss}", "known", crps, "challenge", near));
    expect(has_warning(a, "ep_loose") && strstr(text_at(a, "warnings/0/detail"), "sampling"));
    a = post_json("/entropy",
                  json_pack("{sO s[ss] ss sb si}", "known", crps, "challenges", near,
                            "0x0123456789ABCDEF", "method", "sampling", "joint", true, "seed", 1));
    expect_text(a, "method", "sampling");
    expect(!has_warning(a, "ep_loose") && number_at(a, "results/0/std_error") > 0);
    expect_near(number_at(a, "joint/chain/0"), number_at(a, "results/0/shannon_entropy"), 1e-9);
    expect(number_at(a, "joint/std_error") > 0 &&
           number_at(a, "results/1/min_entropy_std_error") > 0);
}
END_TEST

START_TEST(select_returns_what_assess_confirms)
{
    json_t *known = simulated("stages=64&seed=2&count=100");
    json_t *candidates =
        challenges_of(simulated("stages=64&seed=2&count=2000&reading_seed=1&encoding=hex"));
    json_t *body = json_pack("{sO sO si si sf}", "known", known, "candidates", candidates, "count",
                             32, "tolerance", 3, "max_pass_probability", 0.001);
    answer one = post_json("/select", json_incref(body)),
           other = post_json("/select", json_incref(body));
    expect(!json_equal(at(one.json, "indices"), at(other.json, "indices")));
    json_object_set_new(body, "seed", json_integer(1));
    answer chosen = post_json("/select", body);
    expect(has_warning(chosen, "noise_unknown"));
    for (size_t i = 0; i < 32; i++)
        expect(json_equal(
            at(chosen.json, format("challenges/%zu", i)),
            json_array_get(candidates, (size_t)number_at(chosen, format("indices/%zu", i)))));
    answer rated = post_json("/assess", json_pack("{sO sO si si si}", "known", known, "challenges",
                                                  at(chosen.json, "challenges"), "tolerance", 3,
                                                  "noise", 0, "seed", 2));
    expect(!has_warning(rated, "noise_unknown") && json_array_size(at(rated.json, "guess")) == 32);
    expect_near(number_at(rated, "pass_probability") / number_at(chosen, "pass_probability"), 1,
                0.2);

    answer fresh = get("/select?stages=64&count=8"), another = get("/select?stages=64&count=8");
    expect(!at(fresh.json, "indices") && !strstr(another.text, text_at(fresh, "challenges/0")));
}
END_TEST

START_TEST(lifetime_reports_each_round)
{
    const char *plan = "/lifetime?stages=32&count=16&tolerance=1&max_pass_probability=0.01&pool_"
                       "size=1000&devices=3&seed=1";
    answer a = get(format("%s&noise=0.02", plan));
    size_t rounds = json_array_size(at(a.json, "rounds"));
    expect(number_at(a, "authentications/min") >= 5 &&
           number_at(a, "authentications/max") == (double)rounds);
    for (size_t i = 0; i < rounds; i++)
        expect(number_at(a, format("rounds/%zu/pass_probability", i)) <= 0.01 &&
               number_at(a, format("rounds/%zu/false_reject_probability", i)) > 0);
    a = get(format("%s&policy=random&min_rounds=6", plan));
    expect(number_at(a, "authentications/max") <= 2 &&
           number_at(a, "rounds/5/pass_probability") > 0.05);
    expect(has_warning(get(format("%s&max_rounds=2", plan)), "max_rounds_reached"));
}
END_TEST

TESTS("answers", EACH(every_spelling_is_the_same_challenge, SPELLINGS),
      EACH(a_query_says_what_a_body_does, TWINS), ONCE(edge_cases_have_right_answers),
      ONCE(an_empty_bin_is_an_answer), ONCE(members_page_and_keep_the_notation),
      ONCE(the_longest_challenges_fill_a_stream),
      ONCE(avalanche_follows_the_bit_order_and_end_weight), ONCE(a_seed_is_a_device),
      ONCE(replies_name_their_method_and_its_weakness), ONCE(select_returns_what_assess_confirms),
      ONCE(lifetime_reports_each_round))
