- id: admin.credentials
  given: no credentials, or a buyer's token
  when: any route of the admin API is called
  then: it is refused, and a wrong token is a violation
  source: avails
  status: unspecified
- id: admin.roles
  given: a Viewer, an Approver and an Admin
  when: each calls every route
  then: the server allows reading, also deciding, and everything
  source: avails
  status: unspecified
- id: admin.csrf
  given: a session
  when: a write lacks its CSRF token or comes from another site
  then: it is refused
  source: avails
  status: unspecified
- id: admin.sessions
  given: a session begun on one replica
  when: it is used on another
  then: it works until sign-out, expiry, or the end of its user or admin token
  source: avails
  status: unspecified
- id: admin.yaml-read-only
  given: something that YAML declares
  when: it is changed through the API
  then: the refusal says that it is declared in YAML
  source: avails
  status: unspecified
- id: admin.bad-input
  given: a malformed request
  when: it is sent
  then: the answer is 4xx and names the field
  source: avails
  status: unspecified
- id: admin.own-host
  given: console.url is set
  when: the console is asked for on another host
  then: it is not there
  source: avails
  status: unspecified
- id: admin.audit-log
  given: a long audit trail
  when: it is filtered and paged
  then: each matching entry comes once, newest first
  source: avails
  status: unspecified
- id: admin.audit-csv
  given: entries with formulas, quotes and line breaks
  when: they are exported
  then: all are there, as text
  source: avails
  status: unspecified
- id: token.shown-once
  given: an advertiser added in the console
  when: a token is issued
  then: it works on every replica, and only that answer holds its value
  source: avails
  status: unspecified
- id: token.revoke
  given: a working token
  when: it is revoked, or its advertiser is disabled or moved to YAML
  then: no replica takes it once the answer is given
  source: avails
  status: unspecified
- id: token.rotate
  given: a working token
  when: it is rotated
  then: both work for the overlap, and then only the new one
  source: avails
  status: unspecified
- id: token.flood
  given: thousands of unknown tokens
  when: they are judged beside valid ones
  then: they share a query, and a YAML token needs none
  source: avails
  status: unspecified
- id: stream.session-only
  given: a buyer's token, the admin token or nothing
  when: the activity stream is opened
  then: it is refused
  source: avails
  status: unspecified
- id: stream.no-gap
  given: entries from several replicas, committed out of order
  when: a client resumes from Last-Event-ID
  then: it gets every later entry once, or is told of a gap
  source: avails
  status: unspecified
- id: admin.approve-once
  given: a buy that waits
  when: two people approve it at once
  then: it is booked once, and no answer shows the buyer's webhook secret
  source: avails
  status: unspecified
- id: admin.reject
  given: a buy that waits
  when: it is rejected
  then: a reason is needed, and the buyer is told it
  source: avails
  status: unspecified
- id: admin.preview
  given: a buyer's creative
  when: it is previewed
  then: the page is sandboxed without the console's origin
  source: avails
  status: unspecified
- id: admin.hand-off
  given: an ad server that people operate
  when: a hand-off is finished
  then: its ids and the delivery entered show on the buy, and a pause is not called done before it is entered
  source: avails
  status: unspecified
- id: admin.overview
  given: buys in two currencies and a sandbox
  when: the overview is read
  then: sums are exact, of one currency, and without the sandbox
  source: avails
  status: unspecified
- id: admin.buys
  given: a live buy
  when: the seller pauses, resumes and cancels it
  then: the buyer sees each, and so does its history
  source: avails
  status: unspecified
- id: admin.products
  given: synced inventory
  when: a product is made from it, edited and archived
  then: buyers see each, and unknown inventory or a stale edit is refused
  source: avails
  status: unspecified
- id: admin.accounts
  given: an account
  when: it is suspended
  then: it can book no more
  source: avails
  status: unspecified
- id: admin.ad-server
  given: an adapter's schema
  when: settings are checked, or the connection is tested
  then: faults are named, and valid settings give a valid AdapterConfig
  source: avails
  status: unspecified
- id: admin.webhook-retry
  given: a webhook that was given up
  when: it is retried
  then: the same event is sent again
  source: avails
  status: unspecified
- id: admin.cookie-flood
  given: thousands of made-up session cookies
  when: they arrive beside a real one
  then: they share one query
  source: avails
  status: unspecified
- id: admin.documented
  given: the admin API's routes
  when: the manual is read
  then: it lists exactly those
  source: avails
  status: unspecified
- id: admin.paged
  given: more advertisers, users or tokens than a page holds, some declared in YAML
  when: they are listed or searched a page at a time
  then: each comes once and in order, and YAML wins where an id is in both
  source: avails
  status: unspecified
