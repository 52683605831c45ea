- id: delivery.named-pages
  given: a page of buys that were named by id
  when: its last buy changes status before the next page is read
  then: no buy is listed twice
  source: avails
  status: unspecified
