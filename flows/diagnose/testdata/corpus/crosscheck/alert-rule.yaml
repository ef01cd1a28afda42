rules:
  - alert: BankRefuses
    expr: finhub_refusals > 0
    annotations:
      summary: FinHub returned 403 Forbidden
      hint: "x509: certificate signed by unknown authority"
