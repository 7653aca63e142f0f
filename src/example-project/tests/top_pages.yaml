- name: one_organization
  parameters: org_id=org_acme&limit=2
  expected_result: |
    {"path":"/docs/start","views":3}
    {"path":"/","views":1}

- name: by_section_and_country
  parameters: org_id=org_acme&section=/docs&countries=FR
  expected_result: |
    {"path":"/docs/start","views":2}
    {"path":"/docs/api","views":1}

- name: unknown_organization
  parameters: org_id=org_initech
  expected_result: ''
