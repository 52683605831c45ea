- id: adapters.contract
  given: any registered adapter, or the example of a custom one
  when: the exported contract suite runs on it
  then: the ad server ends up serving what each buy says, and a dry run writes nothing
  source: avails
  status: unspecified
- id: adapters.exactly-once
  given: a booking or a change on Kevel or Broadstreet
  when: each of its requests fails in turn, before or after taking effect
  then: a retry leaves exactly one order, and giving up leaves nothing serving
  source: avails
  status: unspecified
- id: adapters.suite-finds-faults
  given: an adapter with a known fault, such as reporting a change that it never sent
  when: the contract suite runs on it
  then: a case fails
  source: avails
  status: unspecified
- id: adapters.late-duplicate
  given: a create that timed out, and lands after its retry has looked for it
  when: the retry finishes
  then: the second object is removed
  source: avails
  status: unspecified
- id: adapters.refuse-before-writing
  given: terms that the ad server cannot honour
  when: they are booked
  then: the error names them, and nothing that could serve is written
  source: avails
  status: unspecified
- id: adapters.geo-by-name
  given: geo targeting
  when: it is booked
  then: it only narrows delivery, and a code that the ad server does not know is refused by name
  source: avails
  status: unspecified
- id: adapters.kevel-terms
  given: a package on Kevel
  when: it is booked or changed
  then: its flight holds the price, goal, cap and targeting, and keeps fields that others set
  source: avails
  status: unspecified
- id: adapters.broadstreet-terms
  given: a package on Broadstreet
  when: it is booked
  then: its campaign holds the dates and the cap or sponsorship weight, and spend follows the booked price
  source: avails
  status: unspecified
- id: adapters.creatives
  given: a creative with trackers or a weight
  when: it goes to Kevel
  then: neither is lost, and the buyer's text stays text
  source: avails
  status: unspecified
- id: adapters.edits-are-seen
  given: a pause, cancel, budget or end set on the ad server
  when: status is read
  then: it is reported, and rounding or a full campaign is not
  source: avails
  status: unspecified
- id: adapters.missing-on-ad-server
  given: a package whose line is deleted, unknown, or from a dry run
  when: it is changed
  then: the change fails, and no second line is booked
  source: avails
  status: unspecified
- id: adapters.delivery-days
  given: delivery around midnight
  when: it is reported
  then: it falls on the tenant's day
  source: avails
  status: unspecified
- id: adapters.advertiser
  given: an advertiser with no adServerId
  when: it first books
  then: one is created on the ad server, and all its buys use it
  source: avails
  status: unspecified
- id: adapters.connection-check
  given: wrong credentials or ids
  when: the connection is checked
  then: the error names the cause and holds no secret
  source: avails
  status: unspecified
- id: adapters.errors
  given: a vendor's refusal, outage or silence
  when: a request meets it
  then: the error is permanent or retry as the status says, and holds no secret
  source: avails
  status: unspecified
- id: adapters.rate-limit
  given: a vendor's rate limit
  when: more requests are due than it allows
  then: they wait their turn, and a throttled one is sent again
  source: avails
  status: unspecified
- id: adapters.hand-off
  given: the triton or manual adapter
  when: a buy is booked or changed
  then: a person is asked for exactly what differs, and the buyer waits until it is handed back with its ids
  source: avails
  status: unspecified
- id: adapters.triton-task
  given: a buy on Triton
  when: it is handed off
  then: the task holds the campaign, the flights and a targeting rule in TAP's grammar
  source: avails
  status: unspecified
- id: adapters.triton-rules
  given: a change, creative or targeting rule that TAP would refuse
  when: it is checked
  then: it is refused before anyone is asked to enter it
  source: avails
  status: unspecified
- id: adapters.custom
  given: an AdapterConfig that names a file or a package
  when: the agent starts
  then: it books through that module, which can import avails with nothing installed
  source: avails
  status: unspecified
- id: adapters.no-fall-back
  given: an adapter that cannot be built from its settings
  when: the agent starts
  then: an error names the cause, and the simulator is not used
  source: avails
  status: unspecified
- id: adapters.simulator
  given: a buy on the simulator
  when: time passes and its terms change
  then: it delivers evenly, within its budget, and never rewrites a past day
  source: avails
  status: unspecified
- id: inventory.sync
  given: an adapter with inventory
  when: the agent starts, or a sync is asked for
  then: PostgreSQL holds what that ad server has, and nothing else
  source: avails
  status: unspecified
- id: inventory.failed-sync
  given: a sync that fails part-way
  when: the inventory is read
  then: what was known is still there, with the reason for the failure
  source: avails
  status: unspecified
- id: inventory.large-network
  given: a network with 88,000 zones
  when: it is synced
  then: each page is stored before the next is read, and the agent keeps serving
  source: avails
  status: unspecified
- id: inventory.browse
  given: synced inventory
  when: it is searched and paged
  then: search words are text, and no item is lost or repeated
  source: avails
  status: unspecified
- id: inventory.products
  given: synced inventory
  when: a product is checked or suggested
  then: unknown ids and unsellable terms are named, and a suggestion passes the check
  source: avails
  status: unspecified
- id: field.budget-reaches-ad-server
  given: a package of 19000 on Kevel or Broadstreet
  when: it is raised to 30000
  then: the read-back, the buy's total and the ad server agree
  source: avails
  status: unspecified
- id: field.end-reaches-ad-server
  given: a buy on Kevel or Broadstreet
  when: its end moves a week later
  then: the line moves
  source: avails
  status: unspecified
- id: field.late-creative
  given: a booked buy, and a creative that lists its click URL before its image
  when: the creative is assigned
  then: it serves, with each URL in its own field
  source: avails
  status: unspecified
- id: field.manual-approval
  given: manual approval of media buys
  when: a buy is created, approved and paused
  then: the ad server gets nothing until the approval, and then pauses
  source: avails
  status: unspecified
- id: field.cancel-stops-serving
  given: a serving buy
  when: it is canceled twice
  then: the line stops, and the second cancel is NOT_CANCELLABLE
  source: avails
  status: unspecified
- id: field.sandbox-stays-off
  given: a sandbox account on a live adapter
  when: it books, changes and reads a buy
  then: the ad server gets no call
  source: avails
  status: unspecified
- id: field.own-delivery
  given: two buys of one advertiser
  when: delivery is read
  then: each reports only its own, for the dates asked
  source: avails
  status: unspecified
