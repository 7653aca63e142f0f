- name: latest_first
  parameters: org_id=org_globex&limit=2
  expected_result: |
    {"timestamp":"2026-03-02 13:10:00","org_id":"org_globex","user_id":"user_hal","path":"/payroll"}
    {"timestamp":"2026-03-02 13:00:00","org_id":"org_globex","user_id":"user_hal","path":"/merger-plans"}

- name: one_user
  parameters: org_id=org_acme&user_id=user_ada
  expected_result: |
    {"timestamp":"2026-03-01 09:02:00","org_id":"org_acme","user_id":"user_ada","path":"/docs/start"}
    {"timestamp":"2026-03-01 09:00:00","org_id":"org_acme","user_id":"user_ada","path":"/"}
