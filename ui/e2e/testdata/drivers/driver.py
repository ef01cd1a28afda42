"""Calls the generated client from four threads, for as many seconds as the argument says."""
import sys
import time
from concurrent.futures import ThreadPoolExecutor

from finhub_client import FinHubClient, FinHubError

client = FinHubClient()
end = time.time() + float(sys.argv[1])


def call(_):
    failed = False
    while time.time() < end:
        try:
            client.request("GET", "/api/v2/demo/whoami", None)
        except FinHubError as error:
            print(error)
            failed = True
        time.sleep(0.1)
    return failed


sys.exit(any(list(ThreadPoolExecutor(4).map(call, range(4)))))
