"""`hxopt app` as a user starts it, and requests to it."""

import http.client
import json
import signal
import subprocess
import time
from contextlib import contextmanager
from urllib.parse import urlsplit

import psutil
from helpers import command


class Served:
    def __init__(self, process):
        self.process, self.address = process, process.stdout.readline().strip()
        self.port, self.path = urlsplit(self.address).port, urlsplit(self.address).path

    def request(self, path, body=None, **headers):
        """The status, the headers and the content. A path with no leading slash follows the secret."""
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=200)
        whole = path if path.startswith("/") else self.path + path
        headers = {name.replace("_", "-"): value for name, value in headers.items()}
        connection.request("GET" if body is None else "POST", whole, body, headers)
        response = connection.getresponse()
        return response.status, response.headers, response.read()

    def ask(self, path, **draft):
        return json.loads(self.request(f"api/{path}", json.dumps({"draft": draft}))[2])

    def upload(self, path, files):
        start = '--edge\r\nContent-Disposition: form-data; name="files"; filename="{}"\r\n\r\n'
        body = b"".join(start.format(name).encode() + x + b"\r\n" for name, x in files.items()) + b"--edge--\r\n"
        return json.loads(self.request(f"api/{path}", body, Content_Type="multipart/form-data; boundary=edge")[2])

    def searching(self, draft):
        """The key of a search that has begun."""
        key = self.ask("search/design", **draft)["search"]
        while not self.ask(f"searches/{key}")["share"]:
            time.sleep(0.1)
        return key

    def children(self):
        return psutil.Process(self.process.pid).children(recursive=True)


@contextmanager
def served(*arguments, **options):
    process = subprocess.Popen(
        command("app", *arguments),
        stdout=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a shell's background jobs ignore it
        **options,
    )
    with process:
        try:
            yield Served(process)
        finally:
            process.terminate()
