"""Usage: stops.py COUNT. Stops the server under load, again and again."""

import collections
import random
import sys
import time

from service import Service
from traffic import Traffic

random.seed(1)
outcomes, exits = collections.Counter(), collections.Counter()
for _ in range(int(sys.argv[1])):
    with Service("--threads", "2") as service, Traffic(service.port, connect_seconds=0.3) as traffic:
        time.sleep(random.uniform(0.05, 0.2))
        service.process.terminate()
        exits[service.process.wait(60)] += 1
    outcomes += traffic.outcomes
print(f"stops: exit statuses {dict(exits)}, requests {dict(outcomes)}")
sys.exit(set(exits) != {0} or set(outcomes) - {"refused"} != {200})
