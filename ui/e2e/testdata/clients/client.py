# A customer's script: requests, with http.client's debugging on.
import http.client
import os
import uuid

import requests

http.client.HTTPConnection.debuglevel = 1
env = os.environ
headers = {
    "Content-Type": "application/json",
    "X-Tenant-ID": env["TENANT"],
    "X-Forwarded-For": "127.0.0.1",
    "sec-ch-ua-platform": "Linux",
}


def call(method, path, body=None):
    response = requests.request(method, env["BASE_URL"] + path, headers=headers, json=body, verify=env["CA_FILE"])
    print(response.text)
    response.raise_for_status()
    return response.json()


account = {"username": env["USERNAME"], "password": env["PASSWORD"], "accountType": "b2b", "grantType": "password"}
token = call("POST", "/api/v2/auth/token", account)["userSessionToken"]

headers["Authorization"] = "Bearer " + token
headers["X-User-Session-Token"] = env["SESSION_PREFIX"] + token
headers["X-Session-Active"] = "true"
headers["X-Activity-ID"] = str(uuid.uuid4())
headers["X-Tenant-ID"] = env["REQUEST_TENANT"]
headers.pop(env["OMIT_HEADER"], None)
call("GET", "/api/v2/demo/whoami")
