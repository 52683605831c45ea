- id: guards.newer-fields
  given: a request that names AdCP 3.0
  when: a field that 3.1 added is malformed
  then: it is refused by name
  source: avails
  status: unspecified

- id: guards.time-format
  given: a time that cannot be read, such as a leap second
  when: it is sent
  then: it is refused by name
  source: avails
  status: unspecified

- id: guards.context-size
  given: a context that is over its limit
  when: it is sent
  then: the refusal names the limit
  source: avails
  status: unspecified

- id: guards.location-text
  given: a task id that a sandbox buyer chose
  when: REST answers with that task
  then: Location holds it escaped, and leads to the task
  source: avails
  status: unspecified

- id: guards.outbound-ends
  given: a buyer's URL that answers 101 Switching Protocols
  when: it is fetched
  then: the fetch fails, and does not hang
  source: avails
  status: unspecified
