- id: console.accessible
  given: a tenant with a month of business
  when: each page is opened in light, in dark and on a phone
  then: axe-core finds nothing, and nothing is wider than the screen
  source: avails
  status: unspecified
- id: console.states
  given: a new tenant, a lost connection or a chosen theme
  when: the console is opened
  then: it says what is left to do, offers to try again, and keeps the theme
  source: avails
  status: unspecified
