- id: booking.retry-books-once
  given: one request sent many times, to any replicas
  when: all are answered
  then: one buy exists, and every answer is the first
  source: spec:building/by-layer/L1/security.mdx
  status: confirmed

- id: booking.key-conflict
  given: a key in use or in flight
  when: it comes with another body
  then: IDEMPOTENCY_CONFLICT
  source: spec:building/by-layer/L1/security.mdx
  status: confirmed

- id: booking.key-scope
  given: a used key
  when: another advertiser or account uses it
  then: that is a new request
  source: spec:building/by-layer/L1/security.mdx
  status: confirmed

- id: booking.key-expires
  given: a key past the replay window
  when: it is sent again
  then: IDEMPOTENCY_EXPIRED
  source: spec:building/by-layer/L1/security.mdx
  status: confirmed

- id: booking.retried
  given: an ad server that fails for a while
  when: a buy is booked
  then: it is tried again, and one order results
  source: avails
  status: unspecified

- id: booking.failure-leaves-nothing
  given: an ad server that refuses for good, midway
  when: a buy is booked
  then: the order is abandoned, no buy is stored, and the key is free
  source: avails
  status: unspecified

- id: booking.failed-change-is-undone
  given: a change that fails after taking effect
  when: the buyer is refused
  then: the ad server is back where it was
  source: avails
  status: unspecified

- id: booking.slow-gives-task
  given: a slow ad server
  when: a buy is booked
  then: the buyer gets a task of their own, which a retry gets too, and a webhook at its end
  source: media-buy/create-media-buy-response.json#/oneOf/2
  status: confirmed

- id: booking.quick-sends-no-webhook
  given: a call with a webhook
  when: it is answered at once
  then: no webhook is sent
  source: spec:building/by-layer/L3/webhooks.mdx
  status: confirmed

- id: booking.in-order
  given: several changes to one buy
  when: they are queued
  then: the ad server gets them one at a time, in order
  source: avails
  status: unspecified

- id: booking.taken-over
  given: a replica that has lost its lease
  when: another finishes the booking
  then: the first stores nothing
  source: avails
  status: unspecified

- id: booking.dry-run
  given: dryRun
  when: a buy is made, or a real one changed
  then: the first says that it was a dry run, and the second is refused
  source: avails
  status: unspecified

- id: approval.manual
  given: approvals.mediaBuys Manual
  when: a buy is created, and two people approve it at once
  then: the ad server gets nothing before, and one order after
  source: spec:media-buy/specification.mdx
  status: confirmed

- id: approval.then-pause
  given: a buy approved by hand
  when: it is paused
  then: the ad server pauses, with no further approval
  source: avails
  status: unspecified

- id: approval.rejected
  given: a buy that waits
  when: a person rejects it
  then: its task is rejected, with the reason
  source: avails
  status: unspecified

- id: approval.review-above
  given: reviewAbove
  when: raises take a total over it, alone or together
  then: the one that crosses it waits
  source: avails
  status: unspecified

- id: approval.withdrawn
  given: a raise that waits
  when: the buy is canceled
  then: its task fails
  source: avails
  status: unspecified

- id: approval.own-terms
  given: a product that states no measurement terms
  when: a live buy proposes some
  then: a person decides
  source: avails
  status: unspecified

- id: approval.creative
  given: manual creative approval
  when: a creative is approved, changed and rejected
  then: only approved content is ever on the ad server, and the buy shows as impaired
  source: core/impairment.json#/properties
  status: confirmed

- id: approval.hand-off
  given: an adapter that hands a step to a person
  when: they finish or refuse it
  then: the change is stored with their ids, or not at all
  source: avails
  status: unspecified

- id: delivery.by-package-and-day
  given: delivery on the ad server
  when: a range is asked for
  then: the report has this buy's days, without end_date, in the tenant's zone
  source: spec:media-buy/task-reference/get_media_buy_delivery.mdx
  status: confirmed

- id: delivery.cached
  given: buyers who poll
  when: the cache is fresh, or the ad server fails
  then: the ad server is read once, and old figures are marked
  source: avails
  status: unspecified

- id: delivery.entered
  given: an ad server without an API
  when: a person enters delivery
  then: the buyer reads it
  source: avails
  status: unspecified

- id: delivery.reports
  given: a buy with a reporting webhook
  when: it runs and ends, across a restart
  then: each report is sent once, in its currency, and the final one is the last
  source: media-buy/get-media-buy-delivery-response.json#/properties/notification_type
  status: confirmed

- id: delivery.feedback
  given: performance feedback
  when: the ad server takes it, or cannot
  then: it arrives, or is refused
  source: spec:media-buy/specification.mdx
  status: confirmed

- id: delivery.usage
  given: usage records
  when: they are reported
  then: each is kept or refused by itself
  source: account/report-usage-response.json#/properties/accepted
  status: confirmed

- id: booking.rejected-creative-stops
  given: a lost answer, another creative that fails or is refused, or an open hand-off
  when: a creative is rejected
  then: it is taken off the ad server all the same
  source: avails
  status: unspecified

- id: booking.stop-overtakes
  given: a change that keeps failing
  when: a cancel waits behind it
  then: the cancel goes first, and the change is then refused
  source: avails
  status: unspecified
