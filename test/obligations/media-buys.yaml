- id: buy.required-fields-suffice
  given: a product
  when: a buy is created with only the required fields
  then: it is booked, and waits for creatives
  source: media-buy/create-media-buy-request.json#/required
  status: confirmed

- id: buy.reads-back-whole
  given: a buy with dates, targeting and creatives
  when: it is read
  then: all of them are there, as on the ad server
  source: media-buy/get-media-buys-response.json#/properties/media_buys
  status: confirmed

- id: buy.rules-on-every-path
  given: limits, product visibility and floors
  when: a package is created, added or changed
  then: the same rules refuse it, by field, before the ad server is called
  source: avails
  status: unspecified

- id: buy.unhonoured-field-refused
  given: targeting or terms that the adapter cannot honour
  when: a package asks for them
  then: it is refused by name
  source: core/targeting.json#/properties
  status: confirmed

- id: buy.daily-limit-by-day
  given: maxDailySpend
  when: a flight is shortened
  then: the budget over the days in the tenant's zone must still fit
  source: avails
  status: unspecified

- id: buy.one-currency
  given: products priced in two currencies
  when: one buy takes both
  then: it is refused; a currency with no limits entry has no limits
  source: avails
  status: unspecified

- id: buy.past-start-refused
  given: a start that has passed, or an end before the start
  when: a buy is created
  then: INVALID_REQUEST names the field
  source: spec:media-buy/task-reference/create_media_buy.mdx
  status: confirmed

- id: buy.goal-within-budget
  given: any pricing model
  when: a package is booked
  then: its goal on the ad server costs no more than its budget
  source: avails
  status: unspecified

- id: buy.bids
  given: an auction or a fixed price
  when: a package has a bid, or none
  then: an auction uses the bid or the floor, and a fixed price says that it used none
  source: media-buy/package-request.json#/properties/bid_price
  status: ambiguous

- id: buy.owner-only
  given: another advertiser's or account's buy
  when: it is read or changed
  then: it looks like a missing one
  source: spec:building/by-layer/L1/security.mdx
  status: confirmed

- id: buy.sandbox-never-calls
  given: a sandbox account on a live adapter
  when: it books, changes and reads
  then: the ad server gets no call
  source: spec:media-buy/advanced-topics/sandbox.mdx
  status: confirmed

- id: buy.pages
  given: more buys than fit a page
  when: the cursor is followed
  then: each is listed once
  source: media-buy/get-media-buys-request.json#/properties/pagination
  status: confirmed

- id: buy.state-machine
  given: any series of changes and waits
  when: the status is read
  then: it has moved only along the state machine, with a higher revision
  source: spec:media-buy/specification.mdx
  status: confirmed

- id: change.budget-arrives
  given: a booked package
  when: its budget is raised
  then: the ad server, the package and the total all show it
  source: spec:media-buy/specification.mdx
  status: confirmed

- id: change.dates-arrive
  given: a booked buy
  when: its end moves
  then: packages that ran to the end move on the ad server
  source: avails
  status: unspecified

- id: change.packages
  given: an active buy
  when: a package is added and another canceled
  then: the buy stays active, and its total follows
  source: spec:media-buy/specification.mdx
  status: confirmed

- id: change.cancel-twice
  given: a canceled buy
  when: it is canceled again, or changed
  then: NOT_CANCELLABLE, or INVALID_STATE
  source: spec:media-buy/specification.mdx
  status: confirmed

- id: change.revision
  given: several changes that name one revision
  when: they race
  then: one wins, and the others get CONFLICT
  source: media-buy/update-media-buy-request.json#/properties/revision
  status: confirmed

- id: change.hold-is-latent
  given: a buy created paused
  when: its creatives arrive
  then: it becomes paused, not active
  source: media-buy/create-media-buy-request.json#/properties/paused
  status: confirmed

- id: change.creative-synced-later
  given: an assignment of a creative that is not in the library
  when: the creative is synced
  then: it is associated on the ad server
  source: media-buy/package-request.json#/properties/creative_assignments
  status: ambiguous

- id: change.creative-synced-meanwhile
  given: a booking under way
  when: its creative is synced before it is stored
  then: the buy still takes it up
  source: avails
  status: unspecified

- id: change.clock
  given: a buy that waits for its start
  when: its start and its end pass
  then: it is active and then completed, in reads and in lists
  source: spec:media-buy/specification.mdx
  status: confirmed

- id: change.seller-cancel-is-told
  given: a buy with a webhook
  when: the seller cancels it
  then: the ad server stops, and the buyer is sent the cancellation
  source: spec:media-buy/specification.mdx
  status: confirmed

- id: change.drift
  given: a live buy
  when: someone pauses, edits or cancels it on the ad server
  then: the buyer's view, the audit trail and a metric follow
  source: avails
  status: unspecified

- id: change.product-terms
  given: a product with allowed_actions
  when: its buy is changed
  then: only those actions pass
  source: core/product.json#/properties/allowed_actions
  status: confirmed

- id: money.exact
  given: amounts as people write them
  when: they are added, split or sent
  then: nothing is lost, and currencies never mix
  source: avails
  status: unspecified

- id: money.never-overspends
  given: a budget and a price
  when: a goal is worked out
  then: it is the most that the budget pays for
  source: avails
  status: unspecified

- id: controller.sandbox-only
  given: a live account or a live buy
  when: the test controller is called
  then: it refuses
  source: spec:building/by-layer/L3/comply-test-controller.mdx
  status: confirmed

- id: controller.seeds-are-private
  given: two advertisers that choose the same ids
  when: they read
  then: each sees its own
  source: spec:building/by-layer/L3/comply-test-controller.mdx
  status: confirmed

- id: controller.drives-a-buy
  given: a sandbox buy
  when: its status is forced and delivery injected
  then: reads show it, and impossible moves are refused
  source: spec:building/by-layer/L3/comply-test-controller.mdx
  status: confirmed

- id: buy.goals-are-workable
  given: an optimisation goal
  when: it names an unknown event source, lacks a value field or is not offered
  then: it is refused by field
  source: core/optimization-goal.json#/oneOf
  status: confirmed

- id: change.seller-pause-holds
  given: a buy that staff paused in the console
  when: the buyer resumes it
  then: ACTION_NOT_ALLOWED, until staff have resumed it
  source: avails
  status: unspecified
