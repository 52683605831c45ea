- id: operator.queue
  given: keys added to the work queue
  when: they repeat, change during their turn, or fail
  then: each waits once, runs alone, loses no change, and backs off by itself
  source: avails
  status: unspecified
- id: operator.watch-recovers
  given: an API server that refuses, fails, cuts or expires a list or watch
  when: the operator follows a kind
  then: it is synced only after a whole list, and catches up after every fault
  source: avails
  status: unspecified
- id: operator.throttled
  given: an API server that answers 429
  when: the operator sends a request
  then: it is sent again after the pause asked for
  source: avails
  status: unspecified
- id: operator.lease-lost
  given: a leader
  when: its renewals go unanswered
  then: it stands down before the lease runs out
  source: avails
  status: unspecified
- id: operator.overlap
  given: a token or signing key that was replaced
  when: time passes
  then: both work for the overlap and then only the new one; a removed advertiser has no overlap
  source: avails
  status: unspecified
- id: operator.names
  given: any tenant name and advertiser ids
  when: Secrets, Jobs, databases and roles are named
  then: each name is valid and no two are the same
  source: avails
  status: unspecified
- id: operator.own-database
  given: an administrator who is no superuser
  when: two tenants get databases
  then: each tenant's roles reach its own alone, and the agent's cannot change the schema
  source: avails
  status: unspecified
- id: operator.marker
  given: a database or role of a tenant's name without its marker
  when: the tenant is provisioned or deleted
  then: it is neither adopted nor dropped
  source: avails
  status: unspecified
- id: operator.database-missing
  given: a tenant whose database was dropped
  when: it is reconciled
  then: no empty one is made, and a restored one is adopted
  source: avails
  status: unspecified
- id: operator.waves
  given: a new fleet image
  when: the rollout is planned
  then: canaries go first, then a bounded number at a time; after a halt its casualties go first
  source: avails
  status: unspecified
- id: operator.soak
  given: a wave
  when: a tenant in it fails, or is not Ready by the deadline
  then: the rollout halts, and soaks afresh once it heals
  source: avails
  status: unspecified
- id: operator.broken-before
  given: tenants that were failing before a rollout
  when: it runs
  then: they neither vouch for the image nor block it
  source: avails
  status: unspecified
