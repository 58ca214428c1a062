// Passes the deployment files through their validators. tests/load/replicas.py runs nginx's.

import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { test } from "node:test";

import { parseAllDocuments } from "yaml";

import { ROOT, read } from "../support/service.js";

const run = (program, ...options) => execFileSync(program, options, { cwd: ROOT }).toString();

test("Kubernetes", async () => {
  const objects = parseAllDocuments(run("kubectl", "kustomize", "deploy/kubernetes")).map((part) =>
    part.toJS(),
  );
  assert.deepEqual(objects.map((object) => object.kind).sort(), [
    "Deployment",
    "HorizontalPodAutoscaler",
    "PodDisruptionBudget",
    "Service",
  ]);
  for (const object of objects) {
    const models = await import(`kubernetes-models/${object.apiVersion}/${object.kind}`);
    new models[object.kind](object).validate();
  }
  const pod = objects.find((object) => object.kind === "Deployment").spec.template.spec;
  const variables = Object.fromEntries(
    pod.containers[0].env.map(({ name, value }) => [name, value]),
  );
  const help = run("build/release/apufd", "--help");
  for (const name of Object.keys(variables))
    assert.ok(
      help.includes(`--${name.replace("APUFD_", "").toLowerCase().replaceAll("_", "-")} `),
      name,
    );
  assert.ok(Number(variables.APUFD_GRACE) < pod.terminationGracePeriodSeconds);
});

test("compose", () => {
  run("tests/node_modules/.bin/dclint", "--max-warnings", "0", "deploy/compose.yaml");
});

test("systemd", (t) => {
  const folder = mkdtempSync(`${tmpdir()}/apufd-`);
  t.after(() => rmSync(folder, { recursive: true }));
  const unit = `${folder}/apufd.service`;
  writeFileSync(
    unit,
    read("deploy/apufd.service").replace("/usr/local/bin", `${ROOT}build/release`),
  );
  const verdict = spawnSync("systemd-analyze", [
    "verify",
    "--recursive-errors=no",
    "--man=no",
    unit,
  ]);
  assert.deepEqual([verdict.status, verdict.stderr.toString()], [0, ""]);
  run("systemd-analyze", "security", "--offline=true", "--threshold=20", unit);
});
