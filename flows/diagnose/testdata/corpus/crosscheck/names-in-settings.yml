bank:
  url: https://sandbox.finhub.cloud/api/v2/auth/token
  give-up-after: [403, ACCOUNT_LOCKED, INVALID_CREDENTIALS]
  transient:
    - ECONNREFUSED
    - java.net.UnknownHostException
