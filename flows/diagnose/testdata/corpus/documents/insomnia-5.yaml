type: collection.insomnia.rest/5.0
name: Bank
collection:
  - name: Wallets
    authentication:
      type: bearer
      token: "{{ _.token }}"
    children:
      - url: "{{ _.base }}/api/v2.1/wallets/customer/c-7"
        name: List
        method: GET
        headers:
          - name: Content-Type
            value: "application/json"
          - name: X-Tenant-ID
            value: "{{ _.bank.tenant }}"
          - name: sec-ch-ua-platform
            value: "Linux"
          - name: X-Forwarded-For
            value: "192.0.2.7"
          - name: X-User-Session-Token
            value: "{{ _.token }}"
          - name: X-Session-Active
            value: "true"
          - name: X-Activity-ID
            value: "0b0c6f0e-5a53-4d0b-9d55-3c1f6f1f7a10"
          - name: X-Forwarded-From
            value: "shop"
          - name: platform
            value: "web"
          - name: deviceId
            value: "d-1"
environments:
  name: Base
  data:
    base: https://integration.finhub.cloud
    token: eyJhbGciOiJIUzI1NiIsInR5cCI6IkpXVCJ9.eyJzdWIiOiJ1LTciLCJ0ZW5hbnRJZCI6IjQ0MTAiLCJpYXQiOjE4OTM0OTkxNDAsImV4cCI6MTg5MzUwMjc0MH0.c2lnbmF0dXJlLW1hZGUtdXAtZm9yLWEtdGVzdC0wMDA
    bank:
      tenant: "9999"
