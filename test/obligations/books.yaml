- id: books.past-keeps-its-price
  given: a package that has delivered
  when: its bid, its dates or the tenant's time zone change
  then: what it had earned stays as it was
  source: avails
  status: unspecified

- id: books.goal
  given: a package with a budget, a price and perhaps impressions
  when: its goal is set, or its figures change after a new price
  then: the ad server is asked for the units delivered and what the rest of the budget buys, and no more than the impressions
  source: avails
  status: unspecified

- id: books.within-budget
  given: a package that delivered past its budget
  when: it is reported on, before and after a raise
  then: the excess is free
  source: avails
  status: unspecified

- id: books.spent-money-stays
  given: a package whose spend no report has shown yet
  when: its budget is set below that spend
  then: the change is refused with BUDGET_TOO_LOW
  source: avails
  status: unspecified

- id: books.committed
  given: a buy near the review threshold
  when: packages are canceled, added or extended
  then: it waits for a person if budgets and what finished packages earned pass the threshold
  source: avails
  status: unspecified

- id: books.falls-are-recorded
  given: a package that has earned something
  when: the ad server restates a day, or staff post a credit
  then: the buyer owes less, and an entry says why
  source: avails
  status: unspecified

- id: books.raise-is-new-business
  given: a product that is now dearer or off sale
  when: a buyer raises a package of it
  then: a person decides
  source: avails
  status: unspecified

- id: books.earlier-release
  given: release 0.1 serving beside this one
  when: it edits a buy, stores a report or finishes a request
  then: the books and the library take that in
  source: avails
  status: unspecified

- id: books.make-believe
  given: a buy booked in a dry run or on the simulator
  when: the tenant goes live
  then: it says what it is, can be changed, and its spend is in no total
  source: avails
  status: unspecified

- id: books.whole-coins
  given: a budget with a fraction of the currency's smallest unit
  when: it is booked or set
  then: it is rounded down, and the answer says so
  source: avails
  status: unspecified

- id: books.staff-stop-stands
  given: a line that staff stopped on the ad server
  when: the buyer edits, pauses or resumes the buy
  then: it stays stopped until staff resume it
  source: avails
  status: unspecified

- id: books.stop-waits-for-nothing
  given: a change that fails, hangs or waits for a hand-off
  when: a pause or a cancel is asked for
  then: that goes first, and the earlier change does not undo it
  source: avails
  status: unspecified

- id: books.dates-adopted
  given: dates that staff moved on the ad server
  when: the buy is changed or reaches its old end
  then: it has the new dates
  source: avails
  status: unspecified

- id: books.finished-stays-finished
  given: a buy that was reported as finished
  when: its line is extended on the ad server
  then: the buy stays finished and the line is stopped
  source: avails
  status: unspecified

- id: books.tried-for-an-hour
  given: an ad server that throttles every request
  when: a booking is tried
  then: it fails only after an hour
  source: avails
  status: unspecified

- id: books.later-request-withdraws
  given: a request that waits for a person
  when: the buyer sets the same thing again
  then: the later one stands
  source: avails
  status: unspecified

- id: books.decision-is-of-a-version
  given: a buy or a creative that changed after a person saw it
  when: they approve
  then: the approval does not apply to the new version
  source: avails
  status: unspecified

- id: books.may-still-buy
  given: a waiting buy whose account was suspended or whose advertiser was disabled
  when: staff approve it
  then: they are warned, and it is not booked
  source: avails
  status: unspecified

- id: books.failure-leaves-nothing
  given: a request with inline creatives
  when: it fails or is declined
  then: the library is as it was
  source: avails
  status: unspecified
