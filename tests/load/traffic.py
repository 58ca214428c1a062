"""Clients that keep a loopback server busy, and count what becomes of their requests."""

import collections
import http.client
import threading

REQUESTS = [
    ("POST", "/predict", '{"known":[{"challenge":"0110","response":1}],"challenge":"1110"}'),
    ("POST", "/select", '{"stages":16,"count":4}'),
    ("GET", "/bins/members?anchor=0x0123456789ABCDEF&limit=2000", None),
]
MAX_REQUESTS = 200000  # for each client


class Traffic:
    """Half the clients keep their connections, and half make one for each request.

    A request is `refused` if no connection came about, and `lost` if one did but no whole reply.
    """

    def __init__(self, port, clients=6, connect_seconds=60):
        self.port, self.connect_seconds, self.outcomes = port, connect_seconds, collections.Counter()
        self.stopping, self.lock = threading.Event(), threading.Lock()
        self.threads = [threading.Thread(target=self.client, args=(i,)) for i in range(clients)]

    def __enter__(self):
        for thread in self.threads:
            thread.start()
        return self

    def __exit__(self, *_):
        self.stopping.set()
        for thread in self.threads:
            thread.join()

    def client(self, number):
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=self.connect_seconds)
        for _ in range(MAX_REQUESTS):
            if self.stopping.is_set():
                break
            outcome = self.exchange(connection, *REQUESTS[number % len(REQUESTS)])
            if outcome != 200 or number % 2:
                connection.close()
            with self.lock:
                self.outcomes[outcome] += 1
            self.stopping.wait(0.01 if outcome == "refused" else 0)
        connection.close()

    @staticmethod
    def exchange(connection, method, path, body):
        try:
            if not connection.sock:
                connection.connect()
        except OSError:
            return "refused"
        try:
            connection.sock.settimeout(60)
            connection.request(method, path, body)
            reply = connection.getresponse()
            reply.read()
            return reply.status
        except (OSError, http.client.HTTPException):
            return "lost"
