- id: audit.fields
  given: an operation
  when: it is recorded
  then: PostgreSQL and stdout hold its id, tenant, time, operation, principal, adapter, success, error, details and trace id
  source: avails
  status: unspecified
- id: audit.with-the-change
  given: a change and its entry
  when: the transaction is rolled back
  then: the entry appears nowhere
  source: avails
  status: unspecified
- id: audit.no-waiting
  given: a transaction that has recorded an entry, or a locked chain
  when: another change is recorded
  then: it commits without waiting
  source: avails
  status: unspecified
- id: audit.one-chain
  given: several replicas
  when: they record at once, and one stops
  then: every entry is in one chain that verifies
  source: avails
  status: unspecified
- id: audit.any-text
  given: an entry with NUL, half a surrogate pair or a huge id
  when: it is written
  then: it is kept, and so is its batch
  source: avails
  status: unspecified
- id: audit.outage
  given: PostgreSQL refuses entries
  when: calls go on
  then: their entries wait in bounded memory, and all are accounted for afterwards
  source: avails
  status: unspecified
- id: audit.files
  given: a log folder
  when: entries are recorded
  then: the four files get theirs, one to a line, and are rotated
  source: avails
  status: unspecified
- id: audit.yaml-changes
  given: changed advertisers, users, settings, secrets or adapter
  when: several replicas start
  then: each change is recorded once, by name and without its value
  source: avails
  status: unspecified
- id: audit.verify
  given: a chain
  when: an entry is changed or deleted
  then: verification names the first place that is wrong
  source: avails
  status: unspecified
- id: audit.anchor
  given: a head noted earlier
  when: the whole chain is rewritten
  then: verification against that head fails
  source: avails
  status: unspecified
- id: audit.retention
  given: a retention setting
  when: older entries are pruned
  then: the rest still verifies, and any other deletion is still found
  source: avails
  status: unspecified
- id: violation.severity
  given: a refused token, or a reach for another advertiser's object
  when: it is reported
  then: it is medium or critical, and is logged at the highest level
  source: avails
  status: unspecified
- id: violation.across-replicas
  given: refused tokens from one source, on several replicas
  when: their sum reaches the threshold
  then: one high violation is reported
  source: avails
  status: unspecified
- id: violation.flood
  given: thousands of refused tokens from many sources
  when: they are reported
  then: few entries are written, and their totals add up
  source: avails
  status: unspecified
- id: violation.baseline
  given: an advertiser with a week of calls
  when: an hour's volume, timing or tools are far off that past
  then: one medium violation is reported
  source: avails
  status: unspecified
- id: audit.append-only
  given: the agent's database role
  when: it tries to change or delete entries
  then: PostgreSQL refuses, though the role can record and seal
  source: avails
  status: unspecified
- id: slack.events
  given: a Slack webhook and two replicas
  when: buys, decisions, users, advertisers, settings and violations change
  then: Slack gets one message for each, and a large budget is called out
  source: avails
  status: unspecified
- id: slack.down
  given: Slack answers with errors
  when: buys are booked
  then: they succeed, and their messages arrive in order later
  source: avails
  status: unspecified
- id: slack.plain-text
  given: a name that holds Slack markup
  when: it is posted
  then: it is plain text
  source: avails
  status: unspecified
