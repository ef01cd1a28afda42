interactions:
- request:
    body: null
    headers:
      Content-Type:
      - 'application/json'
      X-Tenant-ID:
      - '4410'
      User-Agent:
      - 'shop/1.0'
      sec-ch-ua-platform:
      - 'Linux'
      X-Forwarded-For:
      - '192.0.2.7'
      X-User-Session-Token:
      - 'eyJhbGciOiJIUzI1NiIsInR5cCI6IkpXVCJ9.eyJzdWIiOiJ1LTciLCJ0ZW5hbnRJZCI6IjQ0MTAiLCJpYXQiOjE4OTM0OTkxNDAsImV4cCI6MTg5MzUwMjc0MH0.c2lnbmF0dXJlLW1hZGUtdXAtZm9yLWEtdGVzdC0wMDA'
      X-Session-Active:
      - 'true'
      X-Activity-ID:
      - '0b0c6f0e-5a53-4d0b-9d55-3c1f6f1f7a10'
      X-Forwarded-From:
      - 'shop'
      platform:
      - 'web'
      deviceId:
      - 'd-1'
      Connection:
      - 'keep-alive'
    method: GET
    uri: https://integration.finhub.cloud/api/v2.1/wallets/customer/c-7
  response:
    body:
      string: '{"wallets": []}'
    status:
      code: 200
- request:
    headers:
      Accept:
