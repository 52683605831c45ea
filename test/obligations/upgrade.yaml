- id: upgrade.same-answers
  given: a release's database or `avails dev` folder, with buys in every state and delivery at each kind of price
  when: this tree opens it
  then: buyers and staff get every answer that the release gave, with no field changed or lost
  source: avails
  status: unspecified
- id: upgrade.finishes-waiting
  given: approvals, hand-offs, queued bookings and webhooks that one release left waiting
  when: the other takes over
  then: each is finished once, and a retried request is replayed
  source: avails
  status: unspecified
- id: upgrade.console-data
  given: products, advertisers and tokens made in a release's console
  when: this tree serves them
  then: the products sell, the tokens work, and a revoked one is refused
  source: avails
  status: unspecified
- id: upgrade.migrates-under-load
  given: a released agent that is selling
  when: this tree's migrations run
  then: it fails no call, stays ready, and gives the answers that it gave
  source: avails
  status: unspecified
- id: upgrade.each-reads-the-other
  given: a released agent and this tree's on one database
  when: each books, edits the other's buys, and takes delivery
  then: both give the same answers
  source: avails
  status: unspecified
- id: upgrade.one-audit-chain
  given: an audit trail that both releases have written to
  when: either verifies it
  then: the chain is whole
  source: avails
  status: unspecified
- id: upgrade.surface
  given: a release's CRD fields, chart values, flags, npm scripts, routes, tools, metrics and exports
  when: they are looked for in this tree
  then: each is there, and no schema takes less than it did
  source: avails
  status: unspecified
- id: upgrade.custom-adapter
  given: a custom adapter written for a release
  when: this tree compiles it, or loads it as the release compiled it
  then: it compiles, books, and edits a buy that the release made with it
  source: avails
  status: unspecified
- id: upgrade.helm-loses-no-call
  given: a release's chart and image, and a tenant that is selling
  when: "`helm upgrade` brings this tree's chart and image"
  then: no call fails, each booking is stored once, and the token and earlier buys are kept
  source: avails
  status: unspecified
