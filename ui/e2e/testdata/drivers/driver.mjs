// Calls the generated client four at a time, for as many seconds as the argument says.
import { setTimeout as sleep } from "node:timers/promises";
import { FinHubClient } from "./finhub-client.mjs";

const client = new FinHubClient();
const end = Date.now() + process.argv[2] * 1000;

async function call() {
  while (Date.now() < end) {
    await client.request("GET", "/api/v2/demo/whoami").catch((error) => {
      console.log(error.message);
      process.exitCode = 1;
    });
    await sleep(100);
  }
}

await Promise.all([call(), call(), call(), call()]);
