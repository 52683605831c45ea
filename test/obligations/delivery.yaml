- id: delivery.named-pages
  given: a page of buys that were named by id
  when: its last buy changes status before the next page is read
  then: no buy is listed twice
  source: avails
  status: unspecified

- id: delivery.final-after-delay
  given: a product whose figures come with a delay
  when: a buy of it that has run ends
  then: the final report is sent once that delay is over
  source: avails
  status: unspecified
