// A customer's script: fetch, with each request and reply given to console.log.
import { randomUUID } from 'node:crypto';

const env = process.env;
const headers = {
  'Content-Type': 'application/json',
  'User-Agent': 'acme/1.0',
  'X-Tenant-ID': env.TENANT,
  'X-Forwarded-For': '127.0.0.1',
  'sec-ch-ua-platform': 'Linux',
};

async function call(method, path, body) {
  const url = env.BASE_URL + path;
  console.log({ method, url, headers, body });

  const response = await fetch(url, { method, headers, body: JSON.stringify(body) });
  const data = await response.json();
  console.log({ status: response.status, data });
  if (!response.ok) process.exit(1);
  return data;
}

const account = { username: env.USERNAME, password: env.PASSWORD, accountType: 'b2b', grantType: 'password' };
const token = (await call('POST', '/api/v2/auth/token', account)).userSessionToken;

headers['Authorization'] = `Bearer ${token}`;
headers['X-User-Session-Token'] = env.SESSION_PREFIX + token;
headers['X-Session-Active'] = 'true';
headers['X-Activity-ID'] = randomUUID();
headers['X-Tenant-ID'] = env.REQUEST_TENANT;
delete headers[env.OMIT_HEADER];
await call('GET', '/api/v2/demo/whoami');
