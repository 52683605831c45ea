- id: avails.daily
  given: a product with a daily capacity
  when: guaranteed buys ask for more than a day has
  then: the one that passes it is refused with PRODUCT_UNAVAILABLE, and told how much is left
  source: avails
  status: unspecified
- id: avails.pool
  given: products that share a monthly pool
  when: they are bought
  then: their guaranteed packages together stay within it in each calendar month
  source: avails
  status: unspecified
- id: avails.flat-rate
  given: a product with a capacity
  when: it is sold at a flat rate
  then: nothing else is sold on those days
  source: avails
  status: unspecified
- id: avails.race
  given: two replicas
  when: buyers race for a capacity, an exclusive day, a hold or a credit limit
  then: exactly as many succeed as fit, and the rest are refused
  source: avails
  status: unspecified
- id: avails.retry
  given: a booking that takes all that is left
  when: it is sent again with the same key
  then: it is replayed, and not refused as sold out
  source: media-buy/create-media-buy-request.json#/properties/idempotency_key
  status: confirmed
- id: avails.edits
  given: a buy on a product with a capacity
  when: it is raised, rebid, moved, reduced or canceled
  then: what it adds must fit, and what it gives up is on sale again
  source: avails
  status: unspecified
- id: avails.mid-flight
  given: a buy whose flight is mostly over
  when: its budget is raised or its bid lowered
  then: the rest of its goal must fit the days that are left
  source: avails
  status: unspecified
- id: avails.delivered
  given: a guaranteed buy that is ahead of its plan, or behind it
  when: another buyer asks for the same capacity
  then: what was delivered, and what must still be, is not sold again
  source: avails
  status: unspecified
- id: avails.waiting
  given: a request that waits for approval or a hand-off
  when: others book
  then: it holds its inventory and credit until it is rejected, withdrawn or fails
  source: avails
  status: unspecified
- id: avails.declared-later
  given: buys and requests written by a replica that knew no capacity
  when: one is declared
  then: they count, a reduction or a stop is not refused, and an approval is judged again
  source: avails
  status: unspecified
- id: avails.first-come
  given: two waiting requests that no longer both fit
  when: they are approved
  then: the earlier books
  source: avails
  status: unspecified
- id: avails.time-zone
  given: a sold capacity
  when: the tenant's zone changes
  then: each impression is counted once, in the new days
  source: avails
  status: unspecified
- id: avails.not-real
  given: a sandbox buy, or a dry-run or simulated one on a live adapter
  when: a live buy is judged
  then: they take no inventory and no credit
  source: avails
  status: unspecified
- id: avails.console
  given: a product in the console
  when: it is given a capacity
  then: every replica enforces it, and a malformed one is refused
  source: avails
  status: unspecified
- id: avails.drift
  given: a product with a capacity
  when: an edit on the ad server oversells it
  then: the edit is adopted, and staff are warned
  source: avails
  status: unspecified
- id: avails.estimate
  given: a product with monthlyImpressions and no capacity
  when: sales pass it
  then: they book, and staff are warned on the approval, in the audit trail and in Slack
  source: avails
  status: unspecified
- id: avails.exclusive
  given: an exclusive product that one advertiser has
  when: another asks for the same days
  then: it is refused, and told which days are free
  source: enums/exclusivity.json#/enumDescriptions/exclusive
  status: confirmed
- id: avails.exclusive-own
  given: an exclusive product that a brand has
  when: the same buyer asks for those days
  then: only that brand may add to them, and not at a flat rate
  source: avails
  status: unspecified
- id: avails.category
  given: a category-exclusive product that one advertiser has
  when: another asks for the same days
  then: it books only if it is of another industry
  source: enums/exclusivity.json#/enumDescriptions/category
  status: confirmed
- id: avails.category-unknown
  given: a category-exclusive buy that stated no industry
  when: an advertiser that states one books beside it
  then: it books, and staff are warned
  source: avails
  status: unspecified
- id: avails.forecast
  given: a product that is partly sold
  when: a buyer searches
  then: the forecast and the date filters show what is unsold
  source: avails
  status: unspecified
- id: avails.hold
  given: a finalised proposal
  when: others book or finalise
  then: its inventory is kept for it until it is booked or expires
  source: core/proposal.json#/properties/proposal_status
  status: confirmed
- id: avails.credit
  given: an advertiser with a credit limit
  when: its buys in that currency would commit more, over all its accounts
  then: the request is refused with BUDGET_EXCEEDED, and told what is left
  source: avails
  status: unspecified
- id: avails.credit-earned
  given: a buy that served and was canceled
  when: credit is judged
  then: it counts at its budget until its figures are read, and then at what it earned
  source: avails
  status: unspecified
- id: avails.credit-console
  given: an advertiser in the console
  when: staff set, lower or lift its credit limit
  then: the next request is judged by it, and a reduction is never refused
  source: avails
  status: unspecified
