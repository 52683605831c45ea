- id: reconcile.unknown-order
  given: an order that was booked after the backup that is restored
  when: staff reconcile, and adopt it
  then: nothing is written to the ad server, and its buyer alone can read, change and get delivery for it under the same ids
  source: avails
  status: unspecified

- id: reconcile.unknown-line
  given: packages that were added after the backup
  when: staff adopt one and stop another
  then: the first is a package of the buy under its id, and the second stops serving and is not added again
  source: avails
  status: unspecified

- id: reconcile.creatives
  given: a line whose creatives were changed after the backup
  when: staff reconcile
  then: each creative too many or too few is a finding, and one that the library lacks can only be stopped
  source: avails
  status: unspecified

- id: reconcile.changed
  given: a known buy whose state, budget or dates differ on the ad server
  when: staff adopt or stop the finding
  then: the drift check adopts the difference, a stop also holds the buy, and a finding that has changed since is refused
  source: avails
  status: unspecified

- id: reconcile.still-serving
  given: a buy that the books hold as finished, and whose line serves
  when: staff reconcile
  then: it is found, and can only be stopped
  source: avails
  status: unspecified

- id: reconcile.other-tenants
  given: two tenants on one ad-server account, with the same name, advertisers and keys
  when: one reconciles or books
  then: the other's orders are not listed, stopped or taken over
  source: avails
  status: unspecified

- id: reconcile.released-markers
  given: ids made before they carried digests, and ids that do
  when: they are put on an ad server or found there
  then: both have one form and sort by time, and an unknown order with a plain id is touched only when staff vouch for it
  source: avails
  status: unspecified

- id: reconcile.stop
  given: an unknown order
  when: staff stop it, and the ad server drops an answer
  then: the stop is finished and audited, and a retry of its booking is refused
  source: avails
  status: unspecified

- id: reconcile.no-guess
  given: an unknown order whose account, bid or targeting the ad server cannot give back
  when: staff adopt it
  then: they must supply those, and an account that did not book it is refused
  source: avails
  status: unspecified

- id: reconcile.blind-spots
  given: an adapter with no reconciler, a hand-booked ad server, or one that cannot be read
  when: staff reconcile
  then: the answer says what was not seen
  source: avails
  status: unspecified

- id: reconcile.retried-booking
  given: a booking or an added package whose idempotency key was lost in a restore
  when: the request is sent again, before or after a reconcile
  then: it gets the same ids, makes no second order or line, and restarts nothing that was stopped
  source: avails
  status: unspecified

- id: reconcile.retry-differs
  given: a key that was lost in a restore
  when: it is sent with another request, or its booking was cut short and needs approval again
  then: the other request is refused, and either way there is one order
  source: avails
  status: unspecified

- id: reconcile.late-retry
  given: a booking lost in a restore, whose start has passed
  when: it is sent again
  then: the buyer is told that it has booked, and gets the buy once it is adopted
  source: avails
  status: unspecified

- id: reconcile.failed-key
  given: a request that failed after it had reached the ad server
  when: it is sent again with the same key
  then: it is booked, once
  source: avails
  status: unspecified

- id: reconcile.command
  given: a tenant whose ad server disagrees with its books
  when: avails reconcile runs
  then: it changes only what it is told to, and exits 0 when all agrees, 3 when not, 1 on a failure and 2 on wrong use
  source: avails
  status: unspecified

- id: reconcile.console
  given: a restored tenant
  when: an admin compares in the console
  then: each finding can be adopted, with the facts that it needs, or stopped
  source: avails
  status: unspecified
