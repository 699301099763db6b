openapi: 3.1.0
info:
  title: Specimen control API
  version: '1'
  description: >-
    Reads and steers one mock. The routes lie under that mock's root. With `--control-token`, and always on a host,
    every route but `health` needs `Authorization: Bearer <token>`. The header `Specimen-Session` chooses the session.
paths:
  /_specimen/health:
    get:
      operationId: getHealth
      summary: Whether the server is ready
      responses:
        '200':
          description: It is.
          content:
            application/json:
              schema: { type: object, required: [status], properties: { status: { const: ok } } }
  /_specimen/metrics:
    get:
      operationId: getMetrics
      summary: Request counts and durations of the whole server, for Prometheus
      responses:
        '200':
          description: The metrics.
          content:
            text/plain:
              schema: { type: string }
  /_specimen/openapi.json:
    get:
      operationId: getDescription
      summary: The description as served, with its other files bundled in
      responses:
        '200': { $ref: '#/components/responses/Description' }
  /_specimen/control.json:
    get:
      operationId: getControlDescription
      summary: This description
      responses:
        '200': { $ref: '#/components/responses/Description' }
  /_specimen/requests:
    parameters: [{ $ref: '#/components/parameters/Session' }]
    get:
      operationId: listRequests
      summary: The journal, oldest first
      parameters:
        - { name: method, in: query, schema: { type: string } }
        - { name: path, in: query, schema: { type: string } }
        - { name: status, in: query, schema: { type: integer } }
        - { name: operationId, in: query, schema: { type: string } }
        - { name: source, in: query, schema: { $ref: '#/components/schemas/Source' } }
        - {
            name: violations,
            in: query,
            description: Only requests with violations or only those without.,
            schema: { type: boolean },
          }
        - { name: after, in: query, description: Only entries with a higher id., schema: { type: integer } }
      responses:
        '200':
          description: The entries, with credentials redacted.
          content:
            application/json:
              schema: { type: array, items: { $ref: '#/components/schemas/Entry' } }
    delete:
      operationId: clearRequests
      summary: Empty the journal
      responses:
        '204': { description: It is empty. Coverage is kept. }
  /_specimen/coverage:
    parameters: [{ $ref: '#/components/parameters/Session' }]
    get:
      operationId: getCoverage
      summary: The operations and statuses exercised since the last reset
      responses:
        '200':
          description: The coverage.
          content:
            application/json:
              schema: { $ref: '#/components/schemas/Coverage' }
  /_specimen/stubs:
    parameters: [{ $ref: '#/components/parameters/Session' }]
    get:
      operationId: listStubs
      summary: The stubs, oldest first
      responses:
        '200':
          description: The stubs, each with the `times` that it has left.
          content:
            application/json:
              schema: { type: array, items: { $ref: '#/components/schemas/Stub' } }
    post:
      operationId: addStub
      summary: Add a stub
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/Stub' }
            example: { when: { method: GET, path: /products }, respond: { status: 503 }, times: 1 }
      responses:
        '201':
          description: The stub, with its id.
          content:
            application/json:
              schema: { $ref: '#/components/schemas/Stub' }
        '422': { $ref: '#/components/responses/Problem' }
    delete:
      operationId: clearStubs
      summary: Remove every stub
      responses:
        '204': { description: They are gone. }
  /_specimen/stubs/{id}:
    parameters:
      - { $ref: '#/components/parameters/Session' }
      - { name: id, in: path, required: true, schema: { type: string } }
    delete:
      operationId: removeStub
      summary: Remove one stub
      responses:
        '204': { description: It is gone. }
        '404': { $ref: '#/components/responses/Problem' }
  /_specimen/state:
    parameters: [{ $ref: '#/components/parameters/Session' }]
    get:
      operationId: exportState
      summary: Every record
      responses:
        '200':
          description: The records. A mock that is not stateful has none.
          content:
            application/json:
              schema: { $ref: '#/components/schemas/Snapshot' }
    put:
      operationId: loadState
      summary: Replace the records
      description: Takes an export, or just its `resources`. Resources that it leaves out start over.
      requestBody:
        required: true
        content:
          application/json:
            schema: { type: object }
            example: { products: [{ name: Copper Kettle }] }
      responses:
        '204': { description: They are loaded. }
        '409': { $ref: '#/components/responses/Problem' }
        '422': { $ref: '#/components/responses/Problem' }
  /_specimen/reset:
    parameters: [{ $ref: '#/components/parameters/Session' }]
    post:
      operationId: reset
      summary: Forget the records, stubs, journal and coverage
      responses:
        '204': { description: The session is as new. }
  /_specimen/sessions:
    get:
      operationId: listSessions
      summary: The names of the sessions in use
      responses:
        '200':
          description: The names.
          content:
            application/json:
              schema: { type: array, items: { type: string } }
components:
  parameters:
    Session: { name: Specimen-Session, in: header, schema: { type: string } }
  responses:
    Description:
      description: An OpenAPI document.
      content:
        application/json:
          schema: { type: object }
    Problem:
      description: Why not.
      content:
        application/problem+json:
          schema:
            type: object
            required: [type, title, status, detail]
            properties:
              type: { type: string }
              title: { type: string }
              status: { type: integer }
              detail: { type: string }
              validation: { type: array, items: { $ref: '#/components/schemas/Violation' } }
  schemas:
    Source: { type: string, enum: [stub, example, template, state, generated, upstream, problem, none] }
    Headers: { type: object, additionalProperties: { type: string } }
    Violation:
      type: object
      required: [location, severity, code, message]
      properties:
        location: { type: array, items: { type: string } }
        severity: { enum: [Error, Warning] }
        code: { type: [string, integer] }
        message: { type: string }
    Entry:
      type: object
      required: [id, time, method, path, query, status, violations, source, durationMs, headers, response]
      properties:
        id: { type: integer }
        time: { type: string, format: date-time }
        method: { type: string }
        path: { type: string }
        query: { type: object, additionalProperties: { type: [string, array], items: { type: string } } }
        status: { type: integer, description: 0 when a fault left the request without an answer. }
        operation: { type: string, examples: ['GET /products/{id}'] }
        operationId: { type: string }
        violations: { type: array, items: { $ref: '#/components/schemas/Violation' } }
        source: { $ref: '#/components/schemas/Source' }
        durationMs: { type: number }
        headers: { $ref: '#/components/schemas/Headers' }
        body: { description: JSON as data and anything else as text. }
        truncated: { type: boolean }
        response:
          type: object
          required: [headers]
          properties:
            headers: { $ref: '#/components/schemas/Headers' }
            body: {}
            truncated: { type: boolean }
    Share:
      type: object
      required: [covered, total, percent]
      properties:
        covered: { type: integer }
        total: { type: integer }
        percent: { type: number }
    Coverage:
      type: object
      required: [operations, responses, routes]
      properties:
        operations: { $ref: '#/components/schemas/Share' }
        responses: { $ref: '#/components/schemas/Share' }
        routes:
          type: array
          items:
            type: object
            required: [method, path, requests, statuses]
            properties:
              method: { type: string }
              path: { type: string }
              operationId: { type: string }
              requests: { type: integer }
              statuses: { type: object, additionalProperties: { type: integer } }
    Stub:
      type: object
      additionalProperties: false
      required: [respond]
      properties:
        id: { type: string, readOnly: true }
        when:
          type: object
          additionalProperties: false
          properties:
            method: { type: string }
            path: { type: string, pattern: '^/[^?]*$', description: 'A path, or a template such as `/pets/{id}`.' }
            operationId: { type: string }
            query:
              type: object
              additionalProperties:
                { type: [string, number, boolean, array], items: { type: [string, number, boolean] } }
            headers: { $ref: '#/components/schemas/Headers' }
            body: { description: Objects match by the fields given. }
        respond:
          type: object
          additionalProperties: false
          properties:
            status: { type: integer, minimum: 200, maximum: 599 }
            headers:
              type: object
              additionalProperties: { type: [string, number, array], items: { type: string } }
            body: {}
            delay: { type: integer, minimum: 0, description: Milliseconds. }
            fault: { enum: [reset, hang] }
        times: { type: integer, minimum: 1 }
        unchecked: { type: boolean, description: Accepts a stub that breaks the description. }
    Snapshot:
      type: object
      required: [version, resources]
      properties:
        version: { const: 1 }
        resources:
          type: object
          additionalProperties: { type: array, items: { type: object } }
