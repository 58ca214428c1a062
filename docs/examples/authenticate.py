#!/usr/bin/env python3
"""An authentication server in miniature: enrols a device, and uses it until it is exhausted."""

import argparse
import json
import os
import random
import re
import sys
import urllib.error
import urllib.request
from collections.abc import Callable
from typing import Any

COUNT, TOLERANCE, POOL_SIZE = 32, 3, 10000

Json = dict[str, Any]
Device = Callable[[list[str]], list[int]]


def call(url: str, route: str, fields: Json) -> Json:
    """Returns the answer, or the problem `exhausted`. Any other problem ends the program."""
    request = urllib.request.Request(url + route, json.dumps(fields).encode())
    if "APUFD_TOKEN" in os.environ:
        request.add_header("Authorization", "Bearer " + os.environ["APUFD_TOKEN"])
    try:
        reply: Json = json.load(urllib.request.urlopen(request, timeout=60))
    except urllib.error.HTTPError as refusal:
        reply = json.load(refusal)
        if reply["code"] != "exhausted":
            sys.exit(f"{route}: {reply['detail']}")
    except OSError as fault:
        sys.exit(f"No service at {url}: {fault}")
    return reply


def simulated_device(url: str, model: Json, seed: int) -> tuple[dict[str, int], Device]:
    """Enrolment averages many readings, so it is simulated without noise."""

    def read(**fields: Any) -> dict[str, int]:
        crps = call(url, "/simulate", {**model, "stages": 64, "seed": seed, **fields})["crps"]
        return {crp["challenge"]: crp["response"] for crp in crps}

    return read(count=POOL_SIZE, noise=0), lambda sent: list(read(challenges=sent).values())


def recorded_device(path: str, skip: int) -> tuple[dict[str, int], Device]:
    """Replays a file of `HEX;bit` or `HEX,bit` rows, so its readings never differ."""
    enrolled = {}
    with open(path, encoding="utf-8-sig") as file:
        for number, line in enumerate(file.readlines()[skip:][:POOL_SIZE], skip + 1):
            row = re.fullmatch(r"(\w+)[;,]([01])", line.strip())
            if not row:
                sys.exit(f"{path}, line {number}: expected HEX;bit (--skip passes over a header)")
            enrolled[row[1]] = int(row[2])
    return enrolled, lambda sent: [enrolled[challenge] for challenge in sent]


def choose(url: str, policy: str, question: Json, limits: Json, unused: list[str]) -> Json | None:
    """The next challenges with their figures, or None when the device must be retired."""
    if policy == "select":
        reply = call(url, "/select", {**question, **limits, "count": COUNT, "candidates": unused})
        return None if reply.get("code") == "exhausted" else reply
    if len(unused) < COUNT:
        return None
    drawn = {"challenges": random.SystemRandom().sample(unused, COUNT)}
    reply = call(url, "/assess", {**question, **drawn})
    safe = all(reply[name.removeprefix("max_")] <= limit for name, limit in limits.items())
    return {**reply, **drawn} if safe else None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--url", default="http://localhost:8080")
    parser.add_argument("--policy", choices=["select", "random"], default="select")
    parser.add_argument("--max-pass", type=float, default=0.001)
    parser.add_argument("--max-reject", type=float, default=0.01, help="1 for no limit")
    parser.add_argument("--noise", type=float, default=0.02)
    parser.add_argument("--bit-order", choices=["msb_first", "lsb_first"], default="msb_first")
    parser.add_argument("--seed", type=int, default=1, help="which simulated device")
    parser.add_argument("--crps", help="replay this file instead")
    parser.add_argument("--skip", type=int, default=0, help="lines of it to pass over")
    options = parser.parse_args()

    model = {"encoding": "hex", "bit_order": options.bit_order, "noise": options.noise}
    if options.crps:
        enrolled, device = recorded_device(options.crps, options.skip)
    else:
        enrolled, device = simulated_device(options.url, model, options.seed)

    known: list[Json] = []
    unused, rounds = list(enrolled), 0
    question = {**model, "known": known, "tolerance": TOLERANCE}
    limits = {"max_pass_probability": options.max_pass, "max_false_reject_probability": options.max_reject}
    while chosen := choose(options.url, options.policy, question, limits, unused):
        for warning in chosen["warnings"]:
            print(warning["detail"], file=sys.stderr)
        indices = chosen.get("indices")
        sent = [unused[i] for i in indices] if indices else chosen["challenges"]
        unused = [challenge for challenge in unused if challenge not in sent]
        readings = device(sent)
        errors = sum(enrolled[c] != r for c, r in zip(sent, readings))
        # The challenges are spent either way, but rejected readings may be an impostor's.
        exposed = readings if errors <= TOLERANCE else [enrolled[c] for c in sent]
        known.extend({"challenge": c, "response": r} for c, r in zip(sent, exposed))
        rounds += 1
        print(
            f"{rounds:2}: {'accepted' if errors <= TOLERANCE else 'rejected'},"
            f" {errors} wrong; pass {chosen['pass_probability']:.1e},"
            f" false reject {chosen['false_reject_probability']:.1e}"
        )
    print(f"Retired after {rounds} safe authentications.")


if __name__ == "__main__":
    main()
