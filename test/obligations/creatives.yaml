- id: format.known-ids
  given: an id of the standard creative agent or of Prebid
  when: it is read with no creative agent reachable
  then: its kind, size and length are understood
  source: registries/v1-canonical-mapping.json#/mappings
  status: confirmed

- id: format.offered-both-ways
  given: a product's format
  when: it is offered
  then: format_ids and format_options both stand for it
  source: core/product-format-declaration.json#/properties/v1_format_ref
  status: confirmed

- id: format.canonical-slots
  given: a canonical format
  when: a manifest is checked against it
  then: the slots required are the spec's
  source: formats/canonical/_base.json#/properties/slots
  status: confirmed

- id: format.package-selection
  given: a product with several formats
  when: a package selects by option, id or kind
  then: it gets those, and another or an under-specified one is refused by name
  source: media-buy/package-request.json#/properties/format_option_refs
  status: confirmed

- id: format.ids-resolve
  given: the format_ids of a product
  when: they are sent to list_creative_formats
  then: each is defined under that same id
  source: media-buy/list-creative-formats-request.json#/properties/format_ids
  status: confirmed

- id: format.filters
  given: the seller's formats
  when: they are listed with a filter
  then: only those that match come back
  source: media-buy/list-creative-formats-request.json#/properties
  status: confirmed

- id: format.paging
  given: more formats than a page holds
  when: the cursor is followed
  then: each comes once, in the shape of the caller's version
  source: media-buy/list-creative-formats-request.json#/properties/pagination
  status: confirmed

- id: format.of-the-ad-server
  given: an adapter that lists formats
  when: a buyer lists formats
  then: a live buyer sees them, a sandbox asks nothing, and an outage is reported beside the rest
  source: avails
  status: unspecified

- id: format.seeded
  given: a format seeded by the test controller
  when: formats are listed
  then: its own advertiser's sandbox alone sees it
  source: spec:building/by-layer/L3/comply-test-controller.mdx
  status: confirmed

- id: format.validate-input
  given: a manifest and several targets
  when: validate_input is called
  then: each target has its own verdict and violations
  source: creative/validate-input-result.json#/properties/result_kind
  status: confirmed

- id: creative.assets-by-role
  given: a creative whose click URL comes before its image
  when: it goes to an adapter
  then: each URL is in the field for its role
  source: core/assets/url-asset.json#/properties/url_type
  status: confirmed

- id: creative.content-hash
  given: a creative on an ad server
  when: it changes
  then: its hash changes with its content and not with its name
  source: avails
  status: unspecified

- id: creative.upsert
  given: a creative_id
  when: it is synced again
  then: the fields sent are updated, the rest are kept, and the action says which
  source: spec:creative/task-reference/sync_creatives.mdx
  status: confirmed

- id: creative.spec-examples
  given: the uploads that the spec documents
  when: they are synced
  then: they are accepted
  source: spec:creative/task-reference/sync_creatives.mdx
  status: confirmed

- id: creative.checked-against-format
  given: assets that do not make an ad of their format
  when: they are synced
  then: the creative fails, the field is named and nothing is stored
  source: spec:creative/task-reference/sync_creatives.mdx
  status: confirmed

- id: creative.validation-mode
  given: one bad creative among good ones
  when: they are synced
  then: strict fails each of them, and lenient stores the good
  source: creative/sync-creatives-request.json#/properties/validation_mode
  status: ambiguous

- id: creative.dry-run
  given: a sync with dry_run
  when: it is sent
  then: its results are reported and nothing changes
  source: creative/sync-creatives-request.json#/properties/dry_run
  status: confirmed

- id: creative.scoped-sync
  given: a sync with creative_ids
  when: it is sent
  then: only those are touched, and delete_missing beside it is refused
  source: creative/sync-creatives-request.json#/properties/creative_ids
  status: confirmed

- id: creative.delete-missing
  given: an account's creative that a sync leaves out
  when: delete_missing is set
  then: it is archived, and other accounts' are not
  source: creative/sync-creatives-request.json#/properties/delete_missing
  status: confirmed

- id: creative.owner-only
  given: a creative
  when: another advertiser, account or sandbox uses its id
  then: it is neither shown nor changed
  source: creative/sync-creatives-request.json#/properties/account
  status: confirmed

- id: creative.assigned-on-ad-server
  given: a booked package
  when: a sync assigns a creative to it
  then: the ad server has it, beside those already there, when the sync answers
  source: creative/sync-creatives-request.json#/properties/assignments
  status: confirmed

- id: creative.assignment-refused
  given: an assignment to a missing, foreign or unfitting package
  when: it is synced
  then: it is refused with its reason
  source: spec:creative/task-reference/sync_creatives.mdx
  status: confirmed

- id: creative.assignment-honest
  given: an ad server that refuses or is down
  when: a sync assigns or replaces a creative
  then: the answer says that it failed or is under way
  source: avails
  status: unspecified

- id: creative.active-delivery
  given: a creative serving on an active, unpaused package
  when: it would be replaced or archived
  then: that is refused with INVALID_STATE
  source: spec:creative/task-reference/sync_creatives.mdx
  status: confirmed

- id: creative.replaced
  given: a creative on a paused buy
  when: its content is replaced
  then: it must still fit, and the ad server gets it
  source: spec:creative/task-reference/sync_creatives.mdx
  status: confirmed

- id: creative.manual-review
  given: approvals.creatives is Manual
  when: a creative is synced and assigned
  then: it serves only after a person approves it
  source: enums/creative-status.json#/enumDescriptions/pending_review
  status: confirmed

- id: creative.review-follows-content
  given: an approved or waiting creative
  when: its content changes
  then: no earlier approval or request applies to it
  source: avails
  status: unspecified

- id: creative.rejected
  given: a creative that a person rejected
  when: the buyer lists it and syncs it again
  then: the reason is shown, and a person reviews it again
  source: enums/creative-status.json#/enumDescriptions/rejected
  status: confirmed

- id: creative.status-webhook
  given: an account that subscribes to creative.status_changed
  when: the seller changes a creative's status
  then: the subscriber is told
  source: creative/creative-status-changed-webhook.json#/properties/transition
  status: confirmed

- id: creative.forced-status
  given: a sandbox creative
  when: the test controller forces a status
  then: only the lifecycle's moves are made
  source: spec:creative/specification.mdx
  status: confirmed

- id: creative.seeded
  given: a seeded creative
  when: it is seeded again
  then: the same fixture succeeds and another is refused
  source: spec:building/by-layer/L3/comply-test-controller.mdx
  status: confirmed

- id: creative.list-filters
  given: a library
  when: it is listed with a filter
  then: only matches come back, or the filter is refused by name
  source: creative/list-creatives-request.json#/properties/filters
  status: confirmed

- id: creative.list-pages
  given: a library in any order
  when: the cursor is followed
  then: each creative comes once
  source: creative/list-creatives-request.json#/properties/sort
  status: confirmed

- id: creative.list-fields
  given: a library
  when: it is listed with fields, includes or version 3.0
  then: each creative has that shape
  source: creative/list-creatives-request.json#/properties/fields
  status: confirmed

- id: creative.preview
  given: a manifest
  when: it is previewed
  then: the page shows the ad with its macros and without its trackers
  source: creative/preview-creative-request.json#/properties/request_type
  status: confirmed

- id: creative.preview-sandboxed
  given: a creative that holds a script
  when: its preview is opened
  then: the script does not run on the agent's origin
  source: avails
  status: unspecified

- id: creative.provenance-required
  given: a policy that requires provenance
  when: a creative lacks what it asks for
  then: it is refused with the code for that lack
  source: core/creative-policy.json#/properties/provenance_requirements
  status: confirmed

- id: creative.provenance-verified
  given: an accepted verifier
  when: a creative makes a claim
  then: the verifier is asked, and a contradicted claim is refused
  source: core/creative-policy.json#/properties/accepted_verifiers
  status: confirmed

- id: creative.provenance-unchecked
  given: a verifier that is down
  when: a creative makes a claim
  then: it waits for a person
  source: avails
  status: unspecified

- id: creative.provenance-observed
  given: a claim that human oversight lifts disclosure
  when: it is synced
  then: it is accepted, and an observation is kept
  source: creative/audit-observation.json#/properties/code
  status: confirmed
