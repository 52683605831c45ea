- id: gam.booking
  given: a tenant on Ad Manager
  when: a buy is booked
  then: one approved order holds a line item for each package, with inventory reserved and nothing serving
  source: avails
  status: unspecified

- id: gam.line-item-type
  given: any pricing model and product settings
  when: a package is booked
  then: its line item type keeps the guarantee and stops at the budget
  source: avails
  status: unspecified

- id: gam.books-once
  given: a request of a booking that times out, is throttled or arrives late
  when: the booking is repeated
  then: one order remains, with one line item for each package
  source: avails
  status: unspecified

- id: gam.changes-once
  given: a request of a change that fails, before or after taking effect
  when: the change is repeated
  then: Ad Manager holds all of it, once
  source: avails
  status: unspecified

- id: gam.abandon
  given: a booking that is refused at any request
  when: it is abandoned
  then: no order or line item of it is left open
  source: avails
  status: unspecified

- id: gam.undo
  given: targeting that ad operations set by hand
  when: a change that never reached it is taken back
  then: it stays
  source: avails
  status: unspecified

- id: gam.buyer-text
  given: a PO number that holds filter syntax or another buy's id
  when: orders are looked up
  then: each buy finds only its own
  source: avails
  status: unspecified

- id: gam.inventory-check
  given: less inventory than a guarantee needs
  when: it is booked
  then: it is refused as unavailable, unless the product overbooks
  source: avails
  status: unspecified

- id: gam.manual-approval
  given: orderApproval Manual
  when: a buy is booked
  then: it waits until a person has approved the order in Ad Manager
  source: avails
  status: unspecified

- id: gam.advertiser
  given: an advertiser with no adServerId
  when: it books
  then: it gets one company of its own
  source: avails
  status: unspecified

- id: gam.dry-run
  given: dryRun
  when: a buy is booked, changed and canceled
  then: each write is logged and none is sent
  source: avails
  status: unspecified

- id: gam.changes
  given: a live buy
  when: its budget, bid, dates, pacing or targeting change
  then: the line item has the change, and goes on serving
  source: avails
  status: unspecified

- id: gam.pause
  given: a buy, started or not
  when: it is paused and resumed
  then: it serves only while it is not paused
  source: avails
  status: unspecified

- id: gam.cancel
  given: a live buy
  when: it or a package is canceled
  then: its line items stop, free their inventory and are archived
  source: avails
  status: unspecified

- id: gam.edits-seen
  given: a live buy
  when: ad operations pause, cut, move or archive its line item
  then: the buyer's view follows
  source: avails
  status: unspecified

- id: gam.imported
  given: an order that another system booked
  when: the buy is changed, read or canceled
  then: its ids are enough, and untouched fields stay
  source: avails
  status: unspecified

- id: gam.geo
  given: countries, regions, DMAs or postal areas
  when: they are targeted or excluded
  then: the line item serves only where every level allows
  source: avails
  status: unspecified

- id: gam.audience
  given: device types, key-values, segments or frequency caps
  when: a package is booked
  then: the line item has the product's and the buyer's together
  source: avails
  status: unspecified

- id: gam.targeting-refused
  given: targeting that Ad Manager does not know or cannot express
  when: it is booked
  then: it is refused by name, and nothing is written
  source: avails
  status: unspecified

- id: gam.creatives
  given: a creative of any declared kind
  when: it is uploaded twice
  then: one creative exists, with each URL in its own field
  source: avails
  status: unspecified

- id: gam.associations
  given: a line item
  when: its creatives or their weights change
  then: it serves exactly those
  source: avails
  status: unspecified

- id: gam.delivery
  given: orders with delivery
  when: one is read for some days
  then: only its own rows for those days return, in the buy's currency
  source: avails
  status: unspecified

- id: gam.snapshots
  given: a buy with delivery
  when: a snapshot is read
  then: it has the running totals, and no report is run
  source: avails
  status: unspecified

- id: gam.inventory
  given: a network
  when: inventory is discovered
  then: active ad units, placements and keys are listed, and suggested products can be booked
  source: avails
  status: unspecified

- id: gam.large-network
  given: 88,000 ad units
  when: inventory is synced
  then: each page is stored before the next is read, and the agent goes on booking
  source: avails
  status: unspecified

- id: gam.forecast
  given: a product, targeting and dates
  when: a forecast is asked for
  then: it is the expected traffic less what is sold
  source: avails
  status: unspecified

- id: gam.sign-in
  given: a service account, a refresh token or workload identity
  when: a token is needed
  then: one is obtained, and no error quotes a credential
  source: avails
  status: unspecified

- id: gam.tokens-stay
  given: someone who may write an AdapterConfig
  when: they set an endpoint or a disguised key
  then: no token can go to a host of theirs
  source: avails
  status: unspecified

- id: gam.rate-limit
  given: a quota
  when: many requests are due
  then: they are paced, and a spent quota is waited for
  source: avails
  status: unspecified

- id: gam.field-cases
  given: the failures reported against other sales agents on Ad Manager
  when: a buyer repeats them
  then: the answer and the ad server agree
  source: avails
  status: unspecified
