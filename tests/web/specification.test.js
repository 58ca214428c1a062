// Live replies, errors too, against openapi.yaml; and the specification against the program.

import assert from "node:assert/strict";
import { test } from "node:test";

import Ajv from "ajv/dist/2020.js";
import { parse } from "yaml";

import { post, read, startService } from "../support/service.js";

const spec = parse(read("openapi.yaml"));
const url = await startService("--max-work", "1000000", "--deadline", "600");
const ajv = new Ajv({ strict: false, validateFormats: false }).addSchema(spec, "spec");
const resolve = (item) =>
  item.$ref
    ? item.$ref
        .split("/")
        .slice(1)
        .reduce((at, key) => at[key], spec)
    : item;

// The specification leaves replies open to new members; here an unlisted one is a fault.
function validate(schema, value) {
  const closed = { $ref: `spec${schema.$ref}`, unevaluatedProperties: false };
  assert.ok(
    ajv.validate(closed, value),
    `${ajv.errorsText()} in ${JSON.stringify(value).slice(0, 600)}`,
  );
}

async function check(target, status, options = {}, base = url) {
  const reply = await fetch(base + target, options);
  const text = await reply.text();
  assert.equal(reply.status, status, text.slice(0, 300));
  const methods = spec.paths[target.split("?")[0]] ?? spec.paths["/assets/{file}"];
  const { responses } =
    methods[options.method?.toLowerCase() ?? "get"] ?? Object.values(methods)[0];
  const { content, headers = {} } = resolve(responses[status] ?? responses["4XX"]);
  const type = reply.headers.get("content-type").split(";")[0];
  const { schema } = content[type] ?? content["*/*"];
  for (const name of Object.keys(headers)) assert.ok(reply.headers.has(name), name);
  if (type.endsWith("json"))
    for (const line of text.trim().split("\n")) validate(schema, JSON.parse(line));
}

const posted = (body) => ({
  method: "POST",
  body: typeof body === "string" ? body : JSON.stringify(body),
});

for (const [path, { get, post: operation }] of Object.entries(spec.paths)) {
  test(`${path}: its examples work`, async () => {
    if (operation) {
      const { schema, example } = Object.values(operation.requestBody.content)[0];
      if (schema.$ref) validate(schema, example);
      await check(path, 200, posted(example));
    }
    if (get) {
      const examples = (get.parameters ?? []).map(resolve).filter((p) => "example" in p);
      const query = examples.filter((p) => p.in === "query").map((p) => [p.name, p.example]);
      await check(
        `${path.replace("{file}", examples[0]?.example)}?${new URLSearchParams(query)}`,
        200,
      );
    }
  });

  if (!operation) continue;
  test(`${path}: the program takes just the fields that are listed`, async () => {
    const { detail } = await post(`${url}${path}?misspelt=1`, {});
    const taken = detail
      .match(/Use (.*)\.$/)[1]
      .split(/, | or /)
      .sort();
    assert.deepEqual((get ?? operation).parameters.map((p) => resolve(p).name).sort(), taken);
    if (!get) return;
    const body = resolve(operation.requestBody.content["application/json"].schema);
    assert.deepEqual(
      Object.keys({ ...body.properties, ...resolve(body.allOf[0]).properties }).sort(),
      taken,
    );
  });
}

const matches = (text, pattern) =>
  [...new Set([...text.matchAll(pattern)].map((m) => m[1]))].sort();

test("every route and every error code is listed", () => {
  assert.deepEqual(
    matches(read("api/routes/routes.c"), /\{"(\/[^"]*)", ROUTE_/g),
    Object.keys(spec.paths).sort(),
  );
  const codes = spec.components.schemas.Problem.properties.code.enum;
  assert.deepEqual(matches(read("api/wire/problem.c"), /\{\d+, "(\w+)"/g), [...codes].sort());
});

test("replies beyond the examples", async () => {
  const { crps: known } = await post(`${url}/simulate`, {
    stages: 16,
    seed: 1,
    count: 40,
    arbiter_offset: 3,
  });
  const challenges = known.slice(0, 6).map((crp) => [...crp.challenge].reverse().join(""));
  await check("/predict", 200, posted({ known, challenges, method: "sampling" }));
  await check("/entropy", 200, posted({ known, challenges, method: "sampling", joint: true }));
  await check("/expected", 200, posted({ known }));
  await check("/select", 200, posted({ known, candidates: challenges, count: 2 }));
  await check("/expected?stages=8&known_count=0,2,9", 200);
  await check("/expected?known=0:1,1:1", 200);
  await check("/simulate?stages=3&count=1&seed=18446744073709551615", 200);
  await check("/lifetime?stages=16&count=8&max_pass_probability=0.1&max_rounds=1", 200);
  await check("/audit", 200, posted(read("docs/examples/crps.csv")));
  await check("/audit", 200, posted(known));
});

test("problems", async () => {
  const { crps: known } = await post(`${url}/simulate`, {
    stages: 16,
    seed: 1,
    count: 400,
    xor: 2,
  });
  await check("/predict", 400, posted("{"));
  await check("/predict?knwon=", 400);
  await check("/bins/members?anchor=2", 400);
  await check("/audit", 400, posted("0101,1\n011,1\n"));
  await check("/nowhere", 404);
  await check("/predict", 405, { method: "PUT" });
  await check("/simulate?stages=8&count=1000000", 413);
  await check("/predict?known=0:1,0:0&challenge=1&noise=0", 422);
  await check("/expected", 422, posted({ known }));
  await check("/expected", 422, posted({ known, xor: 2 }));
  await check("/select?stages=8&count=2&max_pass_probability=0.01", 422);
  await check("/lifetime?stages=64", 503, {}, await startService("--deadline", "0.001"));
});
