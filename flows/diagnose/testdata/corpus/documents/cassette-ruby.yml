---
http_interactions:
- request:
    method: post
    uri: https://integration.finhub.cloud/api/v2/auth/token
    body:
      encoding: UTF-8
      string: '{"username": "ada@shop.example", "password":
        "open-sesame-4", "accountType": "b2b", "grantType": "password"}'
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
      Accept-Encoding:
      - 'gzip'
  response:
    status:
      code: 401
    body:
      string: !binary |-
        H4sIAAAAAAACA6tWSs5PSVWyUjAxMNRRUMpNLS5OTAfxlRxLSzJS80oykxNLMvPzFNISM3NSU5RqAf0H9+gxAAAA
  recorded_at: Tue, 01 Jan 2030 11:58:00 GMT
recorded_with: VCR 6.2.0
