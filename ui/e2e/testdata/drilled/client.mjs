// A sound client on fetch: a sign-in of API v2.1, and three reads at once of a wallet that the Demo lacks.
const env = process.env;

async function send(method, path, headers, body) {
  const response = await fetch(env.FHAUTH_BASE_URL + path, {
    method,
    body: body && JSON.stringify(body),
    redirect: "error",
    headers: {
      "Content-Type": "application/json",
      "X-Tenant-ID": env.FHAUTH_TENANT,
      "X-Forwarded-For": "127.0.0.1",
      "X-Forwarded-From": "drilled",
      "sec-ch-ua-platform": "Linux",
      platform: "web",
      deviceId: "drilled",
      ...headers,
    },
  });
  const reply = await response.json();
  if (!response.ok || reply.success === false) {
    throw Object.assign(new Error(reply.message), { status: response.status });
  }
  return reply.data;
}

async function readBalances() {
  const path = `/api/v2.1/customer/individual/${env.FHAUTH_CUSTOMER_ID}/users/${env.FHAUTH_USER_ID}/sessions`;
  const { token } = await send("POST", path, {}, {
    username: env.FHAUTH_USERNAME,
    password: env.FHAUTH_PASSWORD,
    tenantKey: env.FHAUTH_TENANT_KEY,
    tenantSecret: env.FHAUTH_TENANT_SECRET,
  });
  const read = () => send("GET", "/api/v2.1/wallets/w-1/balance", { Authorization: `Bearer ${token}` });
  return Promise.all([read(), read(), read()]).catch((error) => {
    if (error.status !== 401) throw error;
    return null;
  });
}

if (!((await readBalances()) ?? (await readBalances()))) throw new Error("signed out twice");
