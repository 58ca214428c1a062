// Starts the service for the Node tests, the way that a user does.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { after } from "node:test";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../../", import.meta.url));

export const read = (path) => readFileSync(ROOT + path, "utf8");

export async function startService(...options) {
  const usual = ["--port", "0", "--log-level", "off", "--deadline", "120"]; // no test is timed
  const server = spawn(`${ROOT}scripts/run`, [...usual, ...options], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  after(() => server.exitCode === null && server.kill() && once(server, "exit"));
  for await (const line of createInterface({ input: server.stdout })) {
    const url = line.match(/listening on (\S+)/)?.[1];
    if (url) return url;
  }
  throw new Error("The service did not start.");
}

export async function post(url, body) {
  return (await fetch(url, { method: "POST", body: JSON.stringify(body) })).json();
}
