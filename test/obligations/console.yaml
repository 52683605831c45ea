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
- id: console.oidc
  given: a real OpenID provider
  when: someone signs in
  then: only an enabled user with a verified address gets in, on any replica, and a provider that is down leaves the admin token working
  source: avails
  status: unspecified
- id: console.link
  given: the built avails dev
  when: its link is opened
  then: the console is signed in, and the address holds no token
  source: avails
  status: unspecified
- id: console.approvals
  given: a buy or a hand-off that waits
  when: a person decides it in the browser
  then: it appears without a reload, can be done by keyboard, and the buyer sees the outcome
  source: avails
  status: unspecified
- id: console.preview
  given: a creative with a script
  when: it is previewed
  then: the script reaches neither the page, cookies, storage nor the admin API
  source: avails
  status: unspecified
- id: console.tokens
  given: a new advertiser
  when: a token is issued and revoked in the browser
  then: it is shown once, works, and then does not
  source: avails
  status: unspecified
- id: console.timing
  given: answers that arrive late, or a quick typist
  when: a page is used before it has settled
  then: nothing typed or chosen is lost, and no change is missed
  source: avails
  status: unspecified
- id: console.forms
  given: a form drawn from a schema
  when: it is filled in wrongly and then rightly
  then: faults show at their fields, and the product or the YAML is what was typed
  source: avails
  status: unspecified
- id: console.audit
  given: the audit log
  when: it is filtered and exported
  then: the file holds what the filter shows
  source: avails
  status: unspecified
