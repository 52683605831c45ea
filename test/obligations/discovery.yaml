- id: discovery.brief-then-wholesale
  given: a catalogue
  when: a buyer sends a brief, and then asks for wholesale
  then: it gets a ranked selection, and then every product with no proposals
  source: media-buy/get-products-request.json#/properties/buying_mode
  status: confirmed

- id: discovery.brief-words
  given: products with names, descriptions and keywords
  when: a brief uses plurals, accents, trade terms, unspaced scripts or negation
  then: the products that it means are found
  source: avails
  status: unspecified

- id: discovery.no-match
  given: a brief that matches nothing
  when: it is sent
  then: the eligible products come back, marked as no close match
  source: avails
  status: unspecified

- id: discovery.filters
  given: any filter of the schema
  when: it is sent
  then: only products that meet it come back
  source: media-buy/get-products-request.json#/properties/filters
  status: confirmed

- id: discovery.prices-pruned
  given: a product with several pricing options
  when: a filter names a currency or a kind of price
  then: only the matching options are shown
  source: core/product-filters.json#/properties/is_fixed_price
  status: confirmed

- id: discovery.nothing-ignored
  given: a request with a field that cannot be honoured
  when: it is sent
  then: the field is refused by name or reported as unused
  source: avails
  status: unspecified

- id: discovery.fields
  given: a request with fields
  when: it is answered
  then: products hold those fields and the ones that their schema requires
  source: media-buy/get-products-request.json#/properties/fields
  status: ambiguous

- id: discovery.paging
  given: more products than a page holds
  when: the cursor is followed
  then: each product comes once, in order
  source: media-buy/get-products-request.json#/properties/pagination
  status: confirmed

- id: discovery.feed-version
  given: a wholesale feed version from any replica
  when: it is sent back
  then: the answer is unchanged until something that this buyer sees changes
  source: media-buy/get-products-request.json#/properties/if_wholesale_feed_version
  status: confirmed

- id: discovery.version-3-0
  given: a buyer on AdCP 3.0
  when: it asks for products or capabilities
  then: the answers meet the 3.0 schemas
  source: avails
  status: unspecified

- id: discovery.authorized-properties
  given: an older client
  when: it calls list_authorized_properties
  then: it gets the portfolio
  source: avails
  status: unspecified

- id: discovery.capabilities
  given: an adapter that can do little
  when: a buyer asks for capabilities
  then: only that is advertised, and audiences and events are refused
  source: protocol/get-adcp-capabilities-response.json#/properties/media_buy
  status: confirmed

- id: discovery.property-list
  given: a property list at another agent
  when: get_products names it
  then: products inside it come back, and those partly inside if they can be narrowed
  source: core/product.json#/properties/property_targeting_allowed
  status: confirmed

- id: discovery.property-list-unread
  given: a property list that cannot be read
  when: get_products names it
  then: the call is refused
  source: avails
  status: unspecified

- id: discovery.property-list-booking
  given: a list with none of a product's properties
  when: a package targets it
  then: the buy is refused
  source: avails
  status: unspecified

- id: discovery.forecast
  given: an adapter that forecasts
  when: a live buyer needs forecasts
  then: they are fetched once and kept, and missing or old ones are reported
  source: media-buy/get-products-response.json#/properties/incomplete
  status: confirmed

- id: catalogue.visibility
  given: a product with visibleTo, and one that has expired
  when: advertisers search
  then: only those named see the first, and nobody the second
  source: avails
  status: unspecified

- id: catalogue.terms
  given: a product that declares terms
  when: a buyer reads it
  then: they are shown in AdCP's fields, and its keywords and settings are not
  source: avails
  status: unspecified

- id: catalogue.every-replica
  given: a product added or archived on one replica
  when: another replica books it
  then: the change already holds
  source: avails
  status: unspecified

- id: catalogue.yaml-wins
  given: one id in YAML and in PostgreSQL
  when: it is read or edited
  then: YAML is used, and the edit is refused
  source: avails
  status: unspecified

- id: catalogue.edits
  given: two people editing one product
  when: both save
  then: the second is refused
  source: avails
  status: unspecified

- id: catalogue.unsellable
  given: a product that the adapter cannot sell
  when: it is declared or saved
  then: it is refused by name and never offered
  source: avails
  status: unspecified

- id: catalogue.large
  given: a thousand products in PostgreSQL
  when: the feed is paged through
  then: each comes once
  source: avails
  status: unspecified

- id: proposal.lifecycle
  given: a draft proposal
  when: it is finalised and booked
  then: one buy results, whose packages add up to the total budget
  source: core/proposal.json#/properties/proposal_status
  status: confirmed

- id: proposal.price-held
  given: a finalised proposal
  when: its product is repriced or archived
  then: it is still booked as finalised
  source: spec:media-buy/product-discovery/refinement.mdx
  status: confirmed

- id: proposal.expires
  given: a finalised proposal past its expires_at
  when: it is booked
  then: PROPOSAL_EXPIRED
  source: core/proposal.json#/properties/expires_at
  status: confirmed

- id: proposal.owner-only
  given: another advertiser's proposal
  when: it is refined or booked
  then: PROPOSAL_NOT_FOUND
  source: spec:media-buy/product-discovery/refinement.mdx
  status: confirmed

- id: proposal.finalize-atomic
  given: a finalize request with an unknown proposal or another action
  when: it is sent
  then: it is refused and nothing is committed
  source: spec:media-buy/product-discovery/refinement.mdx
  status: confirmed

- id: proposal.fits-budget
  given: a budget range
  when: proposals are made
  then: none needs more than its maximum
  source: avails
  status: unspecified

- id: refine.proposal
  given: a proposal
  when: an ask changes its mix, or asks for something else
  then: the mix changes as asked, and the verdict says what was not followed
  source: media-buy/get-products-response.json#/properties/refinement_applied
  status: confirmed

- id: refine.products
  given: entries that include, omit and liken products
  when: they are sent together
  then: each is honoured or reported, and a named product outranks a general ask
  source: spec:media-buy/product-discovery/refinement.mdx
  status: confirmed

- id: seed.product
  given: a partial fixture
  when: it is seeded
  then: the sandbox can find and book it on any replica
  source: spec:building/by-layer/L3/comply-test-controller.mdx
  status: confirmed

- id: seed.invisible
  given: a seeded product
  when: a live account or another advertiser looks for it
  then: it does not exist
  source: spec:building/by-layer/L3/comply-test-controller.mdx
  status: confirmed

- id: seed.again
  given: a seeded product
  when: it is seeded again
  then: the same fixture succeeds, and a different one is INVALID_PARAMS
  source: spec:building/by-layer/L3/comply-test-controller.mdx
  status: confirmed
