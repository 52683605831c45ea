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
