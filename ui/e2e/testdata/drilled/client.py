"""A client on urllib that is sound, but for the one mistake named in MISTAKE.

It reads for READ_SECONDS, in THREADS threads, and then makes a payment at an endpoint that the Demo lacks.
"""

import http.client
import json
import os
import ssl
import threading
import time
import urllib.error
import urllib.request
import uuid
from concurrent.futures import ThreadPoolExecutor

MISTAKE = os.environ.get("MISTAKE", "")
THREADS = int(os.environ.get("THREADS", "1"))
HEADERS = {
    "Content-Type": "application/json",
    "X-Tenant-ID": os.environ["FHAUTH_TENANT"],
    "X-Forwarded-For": "127.0.0.1",
    "X-Forwarded-From": "drilled",
    "sec-ch-ua-platform": "Linux",
    "deviceId": "drilled",
}


class NoRedirect(urllib.request.HTTPRedirectHandler):
    def redirect_request(self, *args):
        return None


handlers = [] if MISTAKE == "redirect" else [NoRedirect]
if MISTAKE == "untrusted-certificate":
    handlers.append(urllib.request.HTTPSHandler(context=ssl._create_unverified_context()))
opener = urllib.request.build_opener(*handlers)
lock = threading.Lock()
token, renew_at, refusal = None, 0.0, None


def send(method, path, body, headers):
    data = None if body is None else json.dumps(body).encode()
    request = urllib.request.Request(os.environ["FHAUTH_BASE_URL"] + path, data, HEADERS | headers, method=method)
    with opener.open(request, timeout=10) as response:
        return response.read()


def sign_in():
    body = {
        "username": os.environ["FHAUTH_USERNAME"],
        "password": os.environ["FHAUTH_PASSWORD"],
        "accountType": "b2b",
        "grantType": "password",
    }
    retried = {"wrong-password": 401, "outage": 503}.get(MISTAKE)
    for tries_left in reversed(range(8)):
        try:
            return json.loads(send("POST", "/api/v2/auth/token", body, {}))
        except urllib.error.HTTPError as error:
            if error.code != retried or not tries_left:
                raise


def session_headers(refused):
    global token, renew_at, refusal
    with lock:
        if refusal:
            raise refusal
        if token in (None, refused) or (time.monotonic() >= renew_at and MISTAKE != "renewal"):
            started = time.monotonic()
            try:
                reply = sign_in()
            except OSError as error:
                refusal = error
                raise
            token, renew_at = reply["userSessionToken"], started + 0.9 * reply["expires_in"]
        headers = {"Authorization": "Bearer " + token, "X-User-Session-Token": token, "X-Session-Active": "true"}
    if MISTAKE != "healthy":
        headers["X-Activity-ID"] = str(uuid.uuid4())
    return headers


def parse(content):
    if MISTAKE == "maintenance" and not content.startswith(b"{"):
        return
    if json.loads(content).get("success") is False and MISTAKE != "refusal-in-200":
        raise RuntimeError("refused")


def call(method, path, body=None, refused=None, may_repeat=True):
    headers = session_headers(refused)
    try:
        return parse(send(method, path, body, headers))
    except urllib.error.HTTPError as error:
        if not may_repeat or method != "GET":
            raise
        if error.code == 429:
            time.sleep(0 if MISTAKE == "rate-limit" else int(error.headers["Retry-After"]))
        elif error.code == 401 and MISTAKE != "session-ended":
            refused = headers["X-User-Session-Token"]
        else:
            raise
    except http.client.RemoteDisconnected:
        if MISTAKE != "lost-reply":
            raise
    return call(method, path, body, refused, may_repeat=False)


def read(_):
    end = time.monotonic() + float(os.environ.get("READ_SECONDS", "0"))
    call("GET", "/api/v2/demo/whoami")
    while time.monotonic() < end:
        time.sleep(0.2)
        call("GET", "/api/v2/demo/whoami")


with ThreadPoolExecutor(THREADS) as pool:
    list(pool.map(read, range(THREADS)))
call("POST", "/api/v2.1/payouts", {"amount": "12.50"})
