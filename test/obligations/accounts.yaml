- id: account.sync
  given: a brand and operator
  when: they are synced, again, and with changes
  then: the account is created, unchanged and updated, and bank details are never shown
  source: account/sync-accounts-request.json#/properties/accounts
  status: confirmed

- id: account.unsynced
  given: a brand and operator that were never synced
  when: a request names them
  then: it works, and a write opens the account
  source: avails
  status: unspecified

- id: account.billing-gates
  given: billing or payment terms that are not on offer
  when: an entry asks for them
  then: that entry fails with the spec's code, and the others succeed
  source: spec:accounts/tasks/sync_accounts.mdx
  status: confirmed

- id: account.owner-only
  given: another advertiser's account id
  when: it is used
  then: it looks missing, and the attempt is audited
  source: avails
  status: unspecified

- id: account.status-gates
  given: an account that is not active
  when: it buys
  then: the buy is refused
  source: spec:accounts/overview.mdx
  status: confirmed

- id: account.delete-missing
  given: synced accounts
  when: a sync with delete_missing leaves one out
  then: it is closed until it is synced again
  source: account/sync-accounts-request.json#/properties/delete_missing
  status: ambiguous

- id: account.controller
  given: the test controller
  when: it seeds an account or forces a status
  then: only sandbox accounts change, and never out of a terminal status
  source: spec:building/by-layer/L3/comply-test-controller.mdx
  status: confirmed

- id: account.subscribers
  given: an endpoint that echoes a signed challenge
  when: it subscribes to an account
  then: it gets the event types that it named
  source: spec:accounts/tasks/sync_accounts.mdx
  status: confirmed

- id: account.subscribers-refused
  given: an endpoint that fails the challenge, or events that are never sent
  when: it subscribes
  then: the entry fails and the earlier subscribers stay
  source: spec:accounts/tasks/sync_accounts.mdx
  status: confirmed

- id: governance.register
  given: a governance agent
  when: it is synced
  then: it is stored for the caller's own accounts, and its credentials are never shown
  source: account/sync-governance-request.json#/properties/accounts
  status: confirmed

- id: governance.checks
  given: an account with a governance agent
  when: it buys or raises a budget
  then: the agent is asked first, with the latest token
  source: spec:governance/campaign/specification.mdx
  status: confirmed

- id: governance.fails-closed
  given: a governed account
  when: its agent does not approve, or cannot be asked
  then: nothing is booked
  source: spec:governance/campaign/specification.mdx
  status: confirmed

- id: governance.sandbox-without-plan
  given: a governed sandbox account
  when: it buys with no plan_id
  then: the buy goes ahead unchecked
  source: avails
  status: unspecified

- id: audience.sync
  given: an audience
  when: members are added and removed, or it is left out with delete_missing
  then: its size, status and action follow
  source: media-buy/sync-audiences-request.json#/properties/audiences
  status: confirmed

- id: audience.reaches-ad-server
  given: an adapter that takes audiences
  when: a live account syncs some
  then: those that the ad server took are stored, and no others
  source: avails
  status: unspecified

- id: audience.owner-only
  given: a live account's audience
  when: any other account targets it
  then: it does not exist
  source: avails
  status: unspecified

- id: event.log
  given: an event source
  when: events are logged
  then: those that fit it are passed on and kept once, and the rest are reported
  source: media-buy/log-event-request.json#/properties/events
  status: confirmed
