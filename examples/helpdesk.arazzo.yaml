# openapi-scout serve --demo --workflow examples/helpdesk.arazzo.yaml
arazzo: 1.0.1
info:
  title: Helpdesk jobs
  version: 1.0.0
sourceDescriptions:
  - name: helpdesk
    url: helpdesk.json
    type: openapi
workflows:
  - workflowId: triageTicket
    summary: Triage a ticket
    description: Gives a ticket that is not closed a priority, assigns it to the least busy agent, and says so in a comment.
    inputs:
      type: object
      required: [ticket_id, priority]
      properties:
        ticket_id: { type: integer, description: The ticket's number. }
        priority: { type: string, enum: [low, normal, high, urgent] }
    parameters:
      - { name: ticket_id, in: path, value: $inputs.ticket_id }
    steps:
      - stepId: check
        operationId: getTicket
        successCriteria:
          - condition: $statusCode == 200
          - condition: $response.body#/status != 'closed'
      - stepId: agents
        operationId: listAgents
        outputs:
          leastBusy: $response.body#/0/login
      - stepId: assign
        operationId: updateTicket
        requestBody:
          payload:
            priority: $inputs.priority
            assignee: $steps.agents.outputs.leastBusy
        outputs:
          ticket: $response.body
      - stepId: comment
        operationId: addComment
        requestBody:
          payload:
            text: "Triaged as {$inputs.priority}, for {$steps.agents.outputs.leastBusy}."
    outputs:
      ticket: $steps.assign.outputs.ticket
