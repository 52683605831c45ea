- id: auth.token-required
  given: a call at any door
  when: its token is missing or wrong
  then: it gets 401 with a Bearer challenge
  source: spec:building/by-layer/L2/authentication.mdx
  status: ambiguous

- id: auth.other-tenant
  given: one tenant's token
  when: it is sent to another tenant's agent
  then: it gets 401 and nothing of either tenant
  source: avails
  status: unspecified

- id: auth.alias-off-is-named
  given: a tenant without the x-adcp-auth alias
  when: a token comes in that header
  then: the 401 says that the alias is off
  source: avails
  status: unspecified

- id: auth.alias-order
  given: header aliases
  when: tokens come in several headers
  then: Bearer counts first, then the aliases in order; an empty Authorization falls through
  source: avails
  status: unspecified

- id: auth.conflict-audited
  given: two different tokens
  when: both are sent
  then: Bearer wins, and the audit trail has the conflict without the tokens
  source: avails
  status: unspecified

- id: auth.alias-prefix
  given: requireBearerPrefix
  when: an alias holds a bare token
  then: it is refused, with the reason
  source: avails
  status: unspecified

- id: auth.source-address
  given: an X-Forwarded-For header
  when: a violation is recorded
  then: its source is the first address that no trusted proxy has
  source: avails
  status: unspecified

- id: doors.same-scenario
  given: an official client of any door
  when: it discovers, syncs, books, pauses and reads delivery
  then: every response meets its schema
  source: avails
  status: unspecified

- id: doors.same-errors
  given: any door
  when: a tool refuses
  then: the error is in the envelope and the payload, with its recovery and the context
  source: spec:building/operating/transport-errors.mdx
  status: confirmed

- id: doors.same-keys
  given: a write through one door
  when: it is retried through another
  then: the first answer is replayed
  source: avails
  status: unspecified

- id: mcp.revisions
  given: a client of any MCP revision since 2024-11-05
  when: it connects and calls a tool
  then: it gets the answer as text and as structured content
  source: spec:building/by-layer/L0/mcp-response-extraction.mdx
  status: confirmed

- id: mcp.direct-path
  given: a tool call
  when: it takes the direct path or goes through the SDK
  then: the answer is the same
  source: avails
  status: unspecified

- id: mcp.tool-list
  given: a buyer
  when: it lists tools
  then: it gets those that it may use, in under 100 KB, with schemas that stand alone and accept real requests
  source: avails
  status: unspecified

- id: mcp.protocol-errors
  given: a malformed MCP message
  when: it arrives
  then: the answer is a JSON-RPC error
  source: avails
  status: unspecified

- id: a2a.one-card
  given: a client of A2A 1.0 or 0.3
  when: it fetches the agent card
  then: it finds the endpoint and a skill for each tool
  source: spec:building/by-layer/L0/a2a-guide.mdx
  status: confirmed

- id: a2a.durable-task
  given: a plain A2A call that is answered submitted
  when: its task is read through any door or replica
  then: it is the same durable task
  source: avails
  status: unspecified

- id: a2a.own-tasks
  given: another advertiser's task
  when: any A2A method names it
  then: it looks like a missing one
  source: spec:building/by-layer/L1/security.mdx
  status: confirmed

- id: a2a.push
  given: a webhook registered in AdCP's way, A2A's or both
  when: the task ends
  then: each gets its own shape
  source: spec:building/by-layer/L3/webhooks.mdx
  status: confirmed

- id: a2a.profile
  given: a call that activates AdCP's profile
  when: the tool answers submitted
  then: the A2A task is completed and holds that answer
  source: spec:building/by-layer/L0/a2a-profile-extension.mdx
  status: confirmed

- id: a2a.protocol-errors
  given: a message that is not exactly one known invocation
  when: it arrives
  then: the answer is a JSON-RPC error
  source: spec:building/by-layer/L0/a2a-profile-extension.mdx
  status: confirmed

- id: rest.prebid-routes
  given: a REST route of the Prebid Sales Agent
  when: it is called with an AdCP request
  then: the matching tool answers
  source: avails
  status: unspecified

- id: rest.statuses
  given: a REST call
  when: it succeeds, is submitted or is refused
  then: the HTTP status says which
  source: avails
  status: unspecified

- id: rest.nothing-ignored
  given: a stray query parameter, a contradictory id or an unknown route
  when: it arrives
  then: it is refused in JSON, by name
  source: avails
  status: unspecified

- id: rest.openapi
  given: the OpenAPI document
  when: its operations are called
  then: each is served
  source: avails
  status: unspecified

- id: version.negotiated
  given: a pin within AdCP 3, or none
  when: a tool is called
  then: the highest release at or below it is served and echoed
  source: spec:reference/versioning.mdx
  status: confirmed

- id: version.unsupported
  given: another major, or a pre-release
  when: a tool is called
  then: VERSION_UNSUPPORTED lists the releases served
  source: spec:reference/versioning.mdx
  status: confirmed

- id: version.older-brief
  given: a client that names no version
  when: it sends a brief with no buying_mode
  then: the mode is brief
  source: media-buy/get-products-request.json#/properties/buying_mode
  status: confirmed

- id: capabilities.follow-settings
  given: a tenant's settings
  when: capabilities are asked for
  then: they hold what every feature declares, for the protocols asked, and nothing that is off
  source: protocol/get-adcp-capabilities-request.json#/properties/protocols
  status: confirmed

- id: request.names-the-fault
  given: a request that fails its schema
  when: it arrives
  then: INVALID_REQUEST names the field and what it must be
  source: core/error.json#/properties/issues
  status: confirmed

- id: request.limits
  given: a request past a limit, or with text that cannot be stored
  when: it arrives
  then: the refusal names the field and the limit
  source: avails
  status: unspecified

- id: request.no-credentials
  given: a credential in a request
  when: it arrives
  then: CREDENTIAL_IN_ARGS refuses it without echoing it
  source: spec:building/by-layer/L2/authentication.mdx
  status: confirmed

- id: request.rate-limits
  given: rateLimits and two replicas
  when: an advertiser passes a limit
  then: RATE_LIMITED names it, others are served, and the key stays free
  source: avails
  status: unspecified

- id: outbound.public-only
  given: no allowedCIDRs
  when: a buyer's URL is not HTTPS on a public address
  then: it is refused
  source: spec:building/by-layer/L1/security.mdx
  status: confirmed

- id: outbound.allowed-ranges
  given: allowedCIDRs
  when: an address is judged
  then: only those ranges pass, and plain HTTP only on private ones
  source: avails
  status: unspecified

- id: outbound.checks-connection
  given: a name whose address changes
  when: it is fetched
  then: the address connected to is the one checked
  source: spec:building/by-layer/L1/security.mdx
  status: confirmed

- id: outbound.checks-redirects
  given: a redirect
  when: a GET without credentials meets it
  then: at most three are followed, each checked; other requests follow none
  source: spec:building/by-layer/L1/security.mdx
  status: ambiguous

- id: outbound.bounded
  given: an endless answer
  when: it is fetched
  then: the limit on size or time ends it
  source: spec:building/by-layer/L1/security.mdx
  status: confirmed

- id: signing.verified
  given: a request signed with an advertiser's key
  when: it arrives, and then again at another replica
  then: the first is served as that advertiser and the second is refused
  source: spec:building/by-layer/L1/security.mdx
  status: confirmed

- id: signing.never-falls-back
  given: a bad signature beside a good token
  when: it arrives
  then: it gets 401 with the spec's code
  source: spec:building/by-layer/L1/security.mdx
  status: confirmed

- id: signing.required
  given: a tool in requiredFor
  when: it is called unsigned, with no token or by an advertiser with keys
  then: it gets request_signature_required
  source: spec:building/by-layer/L1/security.mdx
  status: confirmed

- id: signing.webhook-secret
  given: a seller that verifies signatures
  when: an unsigned request gives a webhook a secret
  then: it gets request_signature_required
  source: spec:building/by-layer/L1/security.mdx
  status: confirmed

- id: signing.removed-advertiser
  given: an advertiser whose token was removed
  when: it signs a request
  then: its key is refused, with no restart
  source: avails
  status: unspecified

- id: signing.bad-settings
  given: a key set that cannot be read
  when: the agent starts
  then: it fails, naming the advertiser
  source: avails
  status: unspecified

- id: discovery.keys
  given: an agent on HTTPS
  when: a buyer follows brand_json_url
  then: it finds every signing key, and no private part
  source: protocol/get-adcp-capabilities-response.json#/properties/identity/properties/brand_json_url
  status: confirmed

- id: discovery.adagents
  given: a tenant
  when: adagents.json is fetched
  then: it authorises this agent for its properties
  source: adagents.json#/oneOf/1
  status: confirmed

- id: webhook.signed
  given: a webhook with non-ASCII text and a failing receiver
  when: it is retried
  then: each attempt verifies, carries the same event and shows in the activity
  source: spec:building/by-layer/L3/webhooks.mdx
  status: confirmed

- id: webhook.legacy-schemes
  given: a webhook with authentication
  when: it is sent
  then: it has that scheme and no signature
  source: spec:building/by-layer/L1/security.mdx
  status: confirmed

- id: webhook.in-order
  given: several messages of one buy
  when: the first is being retried
  then: the rest wait, and other buys' do not
  source: avails
  status: unspecified

- id: webhook.dead-letter
  given: a receiver that keeps failing
  when: the last attempt fails
  then: the message is dead, counted, and can be sent again
  source: avails
  status: unspecified

- id: webhook.final-refusal
  given: a receiver that refuses the signature
  when: it answers 401 with a webhook_ code
  then: the event is not retried
  source: spec:building/by-layer/L1/security.mdx
  status: confirmed

- id: webhook.durable
  given: pending, delivered and rolled-back messages
  when: the agent restarts
  then: only the pending ones are sent
  source: avails
  status: unspecified

- id: slack.delivered
  given: a Slack message
  when: Slack throttles it
  then: it is retried, and the URL is in no row or log
  source: avails
  status: unspecified

- id: health.database
  given: a lost database or an unusable schema
  when: probes come
  then: /health and /readyz answer 503, /livez 200, and one fatal line is logged
  source: avails
  status: unspecified

- id: health.adapter
  given: an unavailable ad server
  when: probes come
  then: /health is degraded, /readyz passes, and the ad server is asked once
  source: avails
  status: unspecified

- id: health.metrics
  given: calls and waiting work
  when: the internal port is scraped
  then: they are counted, and idle series read zero
  source: avails
  status: unspecified

- id: health.drain
  given: kept-alive connections and a call in flight
  when: the replica stops
  then: it is not ready, clients are told to reconnect, and every call is answered
  source: avails
  status: unspecified

- id: doors.traced
  given: a call with a traceparent
  when: its task ends
  then: the door, the tool, SQL, the ad server and the webhook are spans of that trace
  source: avails
  status: unspecified

# reference/versioning.mdx would serve it the highest release, whose answers the schemas of 3.0 reject.
- id: version.major-only
  given: a request with adcp_major_version and no adcp_version, which is all that a 3.0 client can send
  when: it is answered
  then: the answer is in 3.0, so that buyers on 3.0 work unchanged
  source: spec:reference/migration/media-buy-status.mdx
  status: ambiguous
