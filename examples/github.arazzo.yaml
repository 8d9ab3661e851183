# openapi-scout api.github.com.json --workflow examples/github.arazzo.yaml
arazzo: 1.0.1
info:
  title: GitHub jobs
  version: 1.0.0
sourceDescriptions:
  - name: github
    url: api.github.com.json
    type: openapi
workflows:
  - workflowId: triageIssue
    summary: Triage an issue
    description: Labels an open issue, and thanks its author in a comment.
    inputs:
      type: object
      required: [owner, repo, issue_number, labels]
      properties:
        owner: { type: string }
        repo: { type: string }
        issue_number: { type: integer }
        labels: { type: array, minItems: 1, items: { type: string } }
        note: { type: string, description: What to tell the author., default: We will look into it. }
    parameters:
      - { name: owner, in: path, value: $inputs.owner }
      - { name: repo, in: path, value: $inputs.repo }
      - { name: issue_number, in: path, value: $inputs.issue_number }
    steps:
      - stepId: read
        operationId: issues/get
        successCriteria:
          - condition: $statusCode == 200
          - condition: $response.body#/state == 'open'
        outputs:
          author: $response.body#/user/login
      - stepId: label
        operationId: issues/add-labels
        requestBody:
          payload:
            labels: $inputs.labels
      - stepId: thank
        operationId: issues/create-comment
        requestBody:
          payload:
            body: "Thank you, @{$steps.read.outputs.author}. {$inputs.note}"
        outputs:
          url: $response.body#/html_url
    outputs:
      author: $steps.read.outputs.author
      comment: $steps.thank.outputs.url
