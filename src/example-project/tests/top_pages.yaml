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

- name: every_page
  parameters: org_id=org_acme
  expected_result: |
    {"path":"/docs/start","views":3}
    {"path":"/","views":1}
    {"path":"/docs/api","views":1}
    {"path":"/pricing","views":1}

- name: several_countries
  parameters: org_id=org_globex&countries=US,CA
  expected_result: |
    {"path":"/merger-plans","views":2}
    {"path":"/","views":1}
    {"path":"/payroll","views":1}

- name: unknown_country
  parameters: org_id=org_acme&countries=ZZ
  expected_result: |
    {"path":"/pricing","views":1}

- name: a_section_starts_the_path
  parameters: org_id=org_acme&section=/start
  expected_result: ''

- name: needs_an_organization
  expected_http_status: 400
  expected_result: |-
    Template Syntax Error: Required parameter is not defined. Check the parameters org_id and countries. Please provide a value or set a default value in the pipe code.
