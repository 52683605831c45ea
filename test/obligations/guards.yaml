- id: guards.cancel-funds-nothing
  given: a buy of two packages
  when: one is canceled and the other raised by as much
  then: it counts as a raise, for approvals and for the product's allowed actions
  source: avails
  status: unspecified

- id: guards.suspended-spends-nothing
  given: a suspended account
  when: it swaps, raises or resumes a package
  then: that is refused, and canceling one is not
  source: avails
  status: unspecified

- id: guards.flat-rate-flight
  given: a flat-rate buy that a person approved
  when: its flight is lengthened
  then: that waits for a person too
  source: avails
  status: unspecified

- id: guards.unknown-fields
  given: a create or update with fields that the seller does not read
  when: it succeeds
  then: its message names them
  source: avails
  status: unspecified

- id: guards.buy-size
  given: a buy at the limit of its packages or its size
  when: it would grow
  then: the refusal names the limit, and the buy can still be paused
  source: avails
  status: unspecified

- id: guards.chosen-ids
  given: a live buy and its task
  when: the test controller is asked to use their ids
  then: it refuses, and reads still give the live ones
  source: avails
  status: unspecified

- id: guards.unreadable-time
  given: a seeded buy whose flight cannot be stored or ends before it starts
  when: it is sent
  then: it is refused as invalid
  source: avails
  status: unspecified

- id: guards.header-text
  given: a property list's token that no header can carry
  when: it is sent
  then: it is refused by name
  source: avails
  status: unspecified

- id: guards.requested-metrics
  given: a reporting webhook with requested_metrics
  when: it is registered and a report is sent
  then: one that no product reports is refused, and the report holds only the rest, with impressions and spend
  source: core/reporting-webhook.json#/properties/requested_metrics
  status: confirmed

- id: guards.final-report-ends
  given: a finished buy on which the ad server never reports
  when: three days have passed
  then: the final report goes out marked partial
  source: avails
  status: unspecified

- id: guards.creative-size
  given: a very large creative, or a large one on many packages
  when: it is synced or assigned
  then: the refusal names the limit
  source: avails
  status: unspecified

- id: guards.macro-growth
  given: a long macro value that a creative uses many times
  when: it is previewed
  then: the refusal names the limit
  source: avails
  status: unspecified

- id: guards.fixture-size
  given: a very large fixture
  when: it is seeded
  then: the refusal names the limit
  source: avails
  status: unspecified

- id: guards.assignments-in-any-order
  given: two syncs that only assign, to the same buys in opposite orders
  when: they run at once
  then: both succeed
  source: avails
  status: unspecified
- id: guards.import-boundaries
  given: a file that imports across one of the architecture's boundaries
  when: it is linted
  then: the import is refused
  source: avails
  status: unspecified
