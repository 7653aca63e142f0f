- name: two_days
  parameters: org_id=org_globex
  expected_result: |
    {"day":"2026-03-01","views":2,"visitors":1}
    {"day":"2026-03-02","views":2,"visitors":1}

- name: needs_an_organization
  expected_http_status: 422
  expected_result: '{"error":"org_id is required"}'

- name: from_a_day_on
  parameters: org_id=org_acme&since=2026-03-02
  expected_result: |
    {"day":"2026-03-02","views":3,"visitors":2}
