# A sound client on curl: Playground's sign-in, and one write.
set -eu

send() {
  curl --silent --show-error --fail --max-time 10 \
    -H 'Content-Type: application/json' -H "X-Tenant-ID: $FHAUTH_TENANT" \
    -H 'X-Forwarded-For: 127.0.0.1' -H 'sec-ch-ua-platform: Linux' "$@"
}

reply=$(send "$FHAUTH_BASE_URL/api/v2/auth/sandbox/token" --data @- <<END
{"username": "$FHAUTH_USERNAME", "password": "$FHAUTH_PASSWORD", "accountType": "b2b",
 "customerId": "$FHAUTH_CUSTOMER_ID", "customerKey": "$FHAUTH_CUSTOMER_ID", "customerSecret": "$FHAUTH_CUSTOMER_SECRET"}
END
)
token=$(echo "$reply" | sed 's/.*"userSessionToken":"\([^"]*\)".*/\1/')

reply=$(send "$FHAUTH_BASE_URL/api/v2/demo/echo" --data '{"amount": "12.50"}' \
  -H "Authorization: Bearer $token" -H "X-User-Session-Token: $token" \
  -H 'X-Session-Active: true' -H 'X-Activity-ID: 7b0e6f0c-3f0a-4c53-9d55-0d6a4c1f2e90')
echo "$reply" | grep -q '^{"code":200,'
