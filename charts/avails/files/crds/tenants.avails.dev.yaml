# Generated from the schemas in crds/ by "npm run generate". Do not edit.
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  name: tenants.avails.dev
spec:
  group: avails.dev
  scope: Namespaced
  names:
    kind: Tenant
    listKind: TenantList
    plural: tenants
    singular: tenant
    shortNames:
      - tn
      - avt
    categories:
      - avails
  versions:
    - name: v1
      served: true
      storage: true
      subresources:
        status: {}
      additionalPrinterColumns:
        - name: Ready
          type: string
          jsonPath: .status.conditions[?(@.type=="Ready")].status
        - name: URL
          type: string
          jsonPath: .status.url
        - name: Adapter
          type: string
          jsonPath: .spec.adapterRef.name
        - name: Schema
          type: string
          jsonPath: .status.schemaVersion
          priority: 1
        - name: Image
          type: string
          jsonPath: .status.image
          priority: 1
        - name: Age
          type: date
          jsonPath: .metadata.creationTimestamp
        - name: Status
          type: string
          jsonPath: .status.conditions[?(@.type=="Ready")].message
      schema:
        openAPIV3Schema:
          description: "One publisher's sales agent: what it sells, to whom, under which rules, and how it is run."
          type: object
          required:
            - spec
          x-kubernetes-validations:
            - rule: size(self.metadata.name) <= 57 && self.metadata.name.matches('^[a-z]([-a-z0-9]*[a-z0-9])?$')
              message: a Tenant's name becomes the Service NAME-agent, so it must start with a letter, hold only lower-case letters, digits and "-", and have at most 57 characters
          properties:
            apiVersion:
              type: string
            kind:
              type: string
            metadata:
              type: object
            spec:
              description: The sales agent of one publisher.
              type: object
              required:
                - displayName
                - publisherDomain
                - adapterRef
              x-kubernetes-validations:
                - rule: has(self.url) || !has(self.expose) || !(has(self.expose.ingress) || has(self.expose.httpRoute))
                  message: expose needs url, which names the host to route
              properties:
                displayName:
                  description: The publisher's name.
                  type: string
                  minLength: 1
                  maxLength: 200
                publisherDomain:
                  description: The publisher's domain, which serves its adagents.json.
                  type: string
                  maxLength: 253
                  pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                url:
                  description: The origin at which buyers reach the agent.
                  type: string
                  maxLength: 2048
                  pattern: ^https?:\/\/[^\s/?#@]+\/?$
                timeZone:
                  description: The IANA zone that decides what a day is.
                  default: UTC
                  type: string
                  minLength: 1
                  maxLength: 64
                logLevel:
                  description: The least severe log lines written.
                  default: info
                  type: string
                  enum:
                    - debug
                    - info
                    - warn
                    - error
                auth:
                  description: How buyers authenticate.
                  default: {}
                  type: object
                  properties:
                    legacyHeaderAliases:
                      description: Headers that may carry the token when Authorization does not, tried in order.
                      default: []
                      maxItems: 8
                      type: array
                      items:
                        type: string
                        maxLength: 64
                        pattern: ^[A-Za-z0-9-]+$
                    requireBearerPrefix:
                      description: Require "Bearer " before the token in alias headers too.
                      default: false
                      type: boolean
                    trustedProxies:
                      description: Proxies whose X-Forwarded-For header is believed.
                      default: []
                      maxItems: 32
                      type: array
                      items:
                        type: string
                        maxLength: 43
                        pattern: ^[0-9a-fA-F:.]+\/\d{1,3}$
                    requestSigning:
                      description: Verify RFC 9421 signatures on requests.
                      type: object
                      properties:
                        keys:
                          description: Whose signatures are verified, and with which keys.
                          default: []
                          maxItems: 200
                          type: array
                          items:
                            type: object
                            required:
                              - advertiser
                              - jwksSecretRef
                            properties:
                              advertiser:
                                description: The advertiser that signs with these keys.
                                type: string
                                maxLength: 128
                              jwksSecretRef:
                                description: The advertiser's public keys, as a JSON Web Key Set.
                                type: object
                                required:
                                  - name
                                  - key
                                properties:
                                  name:
                                    description: Name of a Secret in the resource's namespace.
                                    type: string
                                    maxLength: 253
                                    pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                  key:
                                    description: Key within the Secret.
                                    type: string
                                    minLength: 1
                                    maxLength: 253
                        requiredFor:
                          description: Tools that an advertiser with keys must sign. For the others, a token is enough.
                          default: []
                          maxItems: 64
                          type: array
                          items:
                            type: string
                            maxLength: 64
                            pattern: ^[a-zA-Z_/]+$
                        contentDigest:
                          description: Whether a signature must cover the request's body.
                          default: Required
                          type: string
                          enum:
                            - Required
                            - Optional
                        revokedKeyIds:
                          description: Keys that are refused though they are still in a key set.
                          default: []
                          maxItems: 200
                          type: array
                          items:
                            type: string
                            minLength: 1
                            maxLength: 256
                        noncesPerKey:
                          description: Signed requests that one key may make in six minutes.
                          default: 1000000
                          type: integer
                          minimum: 1
                          maximum: 100000000
                protocol:
                  description: Which versions of AdCP are served.
                  default: {}
                  type: object
                  properties:
                    preReleases:
                      description: Pre-release pins to advertise, and to serve with the schemas of AdCP 3.1.
                      default: []
                      maxItems: 16
                      type: array
                      items:
                        type: string
                        maxLength: 32
                        pattern: ^3\.1-[a-z0-9.]+$
                rateLimits:
                  description: Limits on calls, per advertiser.
                  default: {}
                  type: object
                  properties:
                    callsPerSecond:
                      description: Calls that one advertiser may make in a second, across all replicas.
                      type: integer
                      minimum: 1
                      maximum: 1000000
                    writesPerSecond:
                      description: Writes that one advertiser may make in a second, across all replicas.
                      type: integer
                      minimum: 1
                      maximum: 1000000
                outbound:
                  description: Where URLs supplied by buyers may point.
                  default: {}
                  type: object
                  properties:
                    allowedCIDRs:
                      description: "The only ranges that buyers' URLs may reach; plain HTTP is allowed on private ones. Left out: HTTPS on public addresses."
                      maxItems: 64
                      type: array
                      items:
                        type: string
                        maxLength: 43
                        pattern: ^[0-9a-fA-F:.]+\/\d{1,3}$
                approvals:
                  description: What waits for a person.
                  default: {}
                  type: object
                  properties:
                    mediaBuys:
                      description: Whether a person approves new buys and changes that commit more money.
                      default: Automatic
                      type: string
                      enum:
                        - Automatic
                        - Manual
                    creatives:
                      description: Whether a person approves creatives before they serve.
                      default: Automatic
                      type: string
                      enum:
                        - Automatic
                        - Manual
                creativePolicy:
                  description: What creatives must declare about how they were made.
                  type: object
                  properties:
                    requireProvenance:
                      description: Every creative must declare its provenance. `{}` asks for no particular field.
                      type: object
                      properties:
                        digitalSourceType:
                          description: It must say how the creative was made.
                          default: false
                          type: boolean
                        disclosure:
                          description: It must say whether and where a label is required.
                          default: false
                          type: boolean
                        embedded:
                          description: It must name a mark embedded in the content.
                          default: false
                          type: boolean
                    verifiers:
                      description: Governance agents that check provenance claims. Buyers may name no others.
                      default: []
                      maxItems: 20
                      type: array
                      items:
                        type: object
                        required:
                          - url
                        properties:
                          url:
                            description: The governance agent, as buyers name it in verify_agent.
                            type: string
                            minLength: 1
                            maxLength: 2048
                            pattern: ^https:\/\/\S+$
                          featureId:
                            description: "The feature to ask for. Left out: the one that the buyer names."
                            type: string
                            minLength: 1
                            maxLength: 200
                          providers:
                            description: "Whose marks it reads. Left out: any."
                            minItems: 1
                            maxItems: 20
                            type: array
                            items:
                              type: string
                              minLength: 1
                              maxLength: 100
                          endpoint:
                            description: Its MCP endpoint, when that is not `url`.
                            type: string
                            maxLength: 2048
                            pattern: ^https?:\/\/[^\s/]+\S*$
                          tokenSecretRef:
                            description: A bearer token for it.
                            type: object
                            required:
                              - name
                              - key
                            properties:
                              name:
                                description: Name of a Secret in the resource's namespace.
                                type: string
                                maxLength: 253
                                pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                              key:
                                description: Key within the Secret.
                                type: string
                                minLength: 1
                                maxLength: 253
                limits:
                  description: Budget limits, by currency.
                  default: []
                  maxItems: 50
                  type: array
                  x-kubernetes-list-type: map
                  x-kubernetes-list-map-keys:
                    - currency
                  items:
                    type: object
                    required:
                      - currency
                    properties:
                      currency:
                        description: The currency that these limits apply to. A currency with no entry has no limits.
                        type: string
                        minLength: 3
                        maxLength: 3
                        pattern: ^[A-Z]{3}$
                      minPackageBudget:
                        description: The smallest budget of a package.
                        type: number
                        minimum: 0
                        maximum: 1000000000000
                      maxDailySpend:
                        description: The most that a package's budget over its flight days may be.
                        type: number
                        minimum: 0
                        maximum: 1000000000000
                      reviewAbove:
                        description: A buy created or raised above this total waits for approval.
                        type: number
                        minimum: 0
                        maximum: 1000000000000
                notifications:
                  description: Who is told what happens.
                  default: {}
                  type: object
                  properties:
                    slack:
                      description: Post changes, approvals and violations to Slack.
                      type: object
                      required:
                        - webhookUrlSecretRef
                      properties:
                        webhookUrlSecretRef:
                          description: The URL of Slack's incoming webhook.
                          type: object
                          required:
                            - name
                            - key
                          properties:
                            name:
                              description: Name of a Secret in the resource's namespace.
                              type: string
                              maxLength: 253
                              pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                            key:
                              description: Key within the Secret.
                              type: string
                              minLength: 1
                              maxLength: 253
                        largeBudgets:
                          description: Thresholds for a large budget. A currency with no entry uses 10,000.
                          default: []
                          maxItems: 50
                          type: array
                          items:
                            type: object
                            required:
                              - currency
                              - above
                            properties:
                              currency:
                                description: The currency of the threshold.
                                type: string
                                minLength: 3
                                maxLength: 3
                                pattern: ^[A-Z]{3}$
                              above:
                                description: Budgets over this are called out.
                                type: number
                                minimum: 0
                                maximum: 1000000000000
                audit:
                  description: The audit trail.
                  default: {}
                  type: object
                  properties:
                    retentionDays:
                      description: "Days that audit entries are kept. Left out: for ever."
                      type: integer
                      minimum: 1
                      maximum: 36500
                    logDirectory:
                      description: A folder for rotated audit and security log files.
                      type: string
                      minLength: 1
                      maxLength: 1024
                    violations:
                      description: What counts as a security violation.
                      default: {}
                      type: object
                      properties:
                        windowSeconds:
                          description: Seconds over which repeats of a violation are counted and folded into one report.
                          default: 300
                          type: integer
                          minimum: 10
                          maximum: 86400
                        failuresPerSource:
                          description: Refused tokens from one address, within a window, that count as repeated failures.
                          default: 10
                          type: integer
                          minimum: 2
                          maximum: 100000
                        baselines:
                          description: Report volume, hours or tools that are far off an advertiser's own past.
                          default: true
                          type: boolean
                console:
                  description: The console for ad operations.
                  default: {}
                  type: object
                  properties:
                    url:
                      description: The console's own origin. Left out, it is served at the tenant's url.
                      type: string
                      maxLength: 2048
                      pattern: ^https?:\/\/[^\s/?#@]+\/?$
                    oidc:
                      description: Sign in through an identity provider. The admin token works either way.
                      type: object
                      required:
                        - issuer
                        - clientId
                        - clientSecretRef
                      properties:
                        issuer:
                          description: The OpenID Connect issuer.
                          type: string
                          maxLength: 2048
                          pattern: ^https?:\/\/[^\s/]+\S*$
                        clientId:
                          description: The client id registered with the issuer.
                          type: string
                          minLength: 1
                          maxLength: 256
                        clientSecretRef:
                          description: The client secret.
                          type: object
                          required:
                            - name
                            - key
                          properties:
                            name:
                              description: Name of a Secret in the resource's namespace.
                              type: string
                              maxLength: 253
                              pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                            key:
                              description: Key within the Secret.
                              type: string
                              minLength: 1
                              maxLength: 253
                    users:
                      description: People who may sign in. More can be added in the console.
                      default: []
                      maxItems: 200
                      type: array
                      items:
                        type: object
                        required:
                          - email
                          - role
                        properties:
                          email:
                            description: The address that the issuer reports.
                            type: string
                            maxLength: 254
                            pattern: ^[^@\s]+@[^@\s]+$
                          role:
                            description: Admin changes anything, Approver decides approvals, Viewer reads.
                            type: string
                            enum:
                              - Admin
                              - Approver
                              - Viewer
                advertisers:
                  description: Buyers. More can be added in the console.
                  default: []
                  maxItems: 200
                  type: array
                  x-kubernetes-list-type: map
                  x-kubernetes-list-map-keys:
                    - id
                  items:
                    type: object
                    required:
                      - id
                      - name
                    properties:
                      id:
                        description: Identifies the buyer, and owns what it books.
                        type: string
                        maxLength: 128
                        pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]*$
                      name:
                        description: Name shown in the console, the audit trail and the ad server.
                        type: string
                        minLength: 1
                        maxLength: 200
                      adServerId:
                        description: The advertiser's id on the ad server.
                        type: string
                        minLength: 1
                        maxLength: 128
                      sandbox:
                        description: "Every account of this buyer is a sandbox: nothing reaches the ad server."
                        default: false
                        type: boolean
                      creditLimits:
                        description: The most that it may commit, over all its accounts and buys. A currency with no entry has no limit.
                        maxItems: 50
                        type: array
                        x-kubernetes-list-type: map
                        x-kubernetes-list-map-keys:
                          - currency
                        items:
                          type: object
                          required:
                            - currency
                            - amount
                          properties:
                            currency:
                              description: The currency of the buys that count.
                              type: string
                              minLength: 3
                              maxLength: 3
                              pattern: ^[A-Z]{3}$
                            amount:
                              description: The most that may be committed.
                              type: number
                              minimum: 0
                              maximum: 1000000000000
                      tokenSecretRef:
                        description: A token of your own. Left out, one is generated.
                        type: object
                        required:
                          - name
                          - key
                        properties:
                          name:
                            description: Name of a Secret in the resource's namespace.
                            type: string
                            maxLength: 253
                            pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                          key:
                            description: Key within the Secret.
                            type: string
                            minLength: 1
                            maxLength: 253
                accounts:
                  description: The terms on which buyers open accounts.
                  default: {}
                  type: object
                  properties:
                    billing:
                      description: Who may be invoiced.
                      default:
                        - operator
                        - agent
                        - advertiser
                      minItems: 1
                      maxItems: 3
                      type: array
                      items:
                        type: string
                        enum:
                          - operator
                          - agent
                          - advertiser
                    paymentTerms:
                      description: The terms accepted. The first is the default.
                      default:
                        - net_30
                        - net_15
                        - net_45
                        - net_60
                        - net_90
                        - prepay
                      minItems: 1
                      maxItems: 6
                      type: array
                      items:
                        type: string
                        enum:
                          - net_30
                          - net_15
                          - net_45
                          - net_60
                          - net_90
                          - prepay
                    operatorBillingOnly:
                      description: "Advertisers that only pass orders on: their accounts must be billed to the operator."
                      default: []
                      maxItems: 200
                      type: array
                      items:
                        type: string
                        maxLength: 128
                        pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]*$
                portfolio:
                  description: How the agent introduces the publisher.
                  default: {}
                  type: object
                  properties:
                    description:
                      description: Your inventory as a whole, in Markdown.
                      type: string
                      minLength: 1
                      maxLength: 5000
                    advertisingPolicies:
                      description: What may not be advertised.
                      type: string
                      minLength: 1
                      maxLength: 10000
                properties:
                  description: "The sites and apps on which ads run. Left out: one website, at publisherDomain."
                  default: []
                  maxItems: 200
                  type: array
                  x-kubernetes-list-type: map
                  x-kubernetes-list-map-keys:
                    - id
                  items:
                    type: object
                    required:
                      - id
                      - name
                      - identifiers
                    properties:
                      id:
                        description: The name that products refer to.
                        type: string
                        minLength: 1
                        maxLength: 128
                        pattern: ^[a-z0-9_]+$
                      name:
                        description: Name shown to buyers.
                        type: string
                        minLength: 1
                        maxLength: 200
                      type:
                        description: What it is.
                        default: website
                        type: string
                        enum:
                          - website
                          - mobile_app
                          - ctv_app
                          - desktop_app
                          - dooh
                          - podcast
                          - radio
                          - linear_tv
                          - streaming_audio
                      identifiers:
                        description: What buyers' property lists are matched against.
                        minItems: 1
                        maxItems: 20
                        type: array
                        items:
                          type: object
                          required:
                            - type
                            - value
                          properties:
                            type:
                              description: The kind of identifier.
                              type: string
                              enum:
                                - domain
                                - subdomain
                                - network_id
                                - ios_bundle
                                - android_package
                                - apple_app_store_id
                                - google_play_id
                                - roku_store_id
                                - fire_tv_asin
                                - samsung_app_id
                                - apple_tv_bundle
                                - bundle_id
                                - venue_id
                                - screen_id
                                - openooh_venue_type
                                - rss_url
                                - apple_podcast_id
                                - spotify_collection_id
                                - podcast_guid
                                - station_id
                                - facility_id
                            value:
                              description: The domain, bundle id or other value.
                              type: string
                              minLength: 1
                              maxLength: 512
                      tags:
                        description: Labels, published in adagents.json.
                        maxItems: 20
                        type: array
                        items:
                          type: string
                          minLength: 1
                          maxLength: 128
                          pattern: ^[a-z0-9_]+$
                      publisherDomain:
                        description: "Its owner's domain. Default: the tenant's."
                        type: string
                        maxLength: 253
                        pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                inventoryProfiles:
                  description: Ad-server settings shared by products.
                  default: []
                  maxItems: 100
                  type: array
                  x-kubernetes-list-type: map
                  x-kubernetes-list-map-keys:
                    - id
                  items:
                    type: object
                    required:
                      - id
                      - adServer
                    properties:
                      id:
                        description: The name that products refer to.
                        type: string
                        maxLength: 128
                        pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]*$
                      description:
                        description: What the profile covers.
                        type: string
                        minLength: 1
                        maxLength: 1000
                      adServer:
                        description: Settings shared by the products that name it. A product's own keys win.
                        type: object
                        x-kubernetes-preserve-unknown-fields: true
                capacityPools:
                  description: Capacities shared by products.
                  maxItems: 100
                  type: array
                  x-kubernetes-list-type: map
                  x-kubernetes-list-map-keys:
                    - id
                  items:
                    type: object
                    required:
                      - id
                      - impressions
                      - per
                    properties:
                      id:
                        description: The name that products refer to.
                        type: string
                        maxLength: 128
                        pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]*$
                      impressions:
                        description: The most that guaranteed buys may take in a period.
                        type: integer
                        minimum: 0
                        maximum: 1000000000000
                      per:
                        description: "The period: a calendar day or month in the tenant's zone."
                        type: string
                        enum:
                          - Day
                          - Month
                products:
                  description: What is for sale. More can be added in the console.
                  default: []
                  maxItems: 200
                  type: array
                  x-kubernetes-list-type: map
                  x-kubernetes-list-map-keys:
                    - id
                  items:
                    type: object
                    required:
                      - id
                      - name
                      - description
                      - deliveryType
                      - formats
                      - pricing
                    properties:
                      id:
                        description: The product_id that buyers send.
                        type: string
                        maxLength: 128
                        pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]*$
                      name:
                        description: Name shown to buyers.
                        type: string
                        minLength: 1
                        maxLength: 200
                      description:
                        description: What is sold. Briefs are matched against this text.
                        type: string
                        minLength: 1
                        maxLength: 4000
                      deliveryType:
                        description: Whether the inventory is reserved.
                        type: string
                        enum:
                          - Guaranteed
                          - NonGuaranteed
                      channels:
                        description: "Media channels. Default: the adapter's."
                        maxItems: 20
                        type: array
                        items:
                          type: string
                          enum:
                            - display
                            - olv
                            - social
                            - search
                            - ctv
                            - linear_tv
                            - radio
                            - streaming_audio
                            - podcast
                            - dooh
                            - ooh
                            - print
                            - cinema
                            - email
                            - gaming
                            - retail_media
                            - influencer
                            - affiliate
                            - product_placement
                            - sponsored_intelligence
                      countries:
                        description: "Countries that the product reaches. Left out: all."
                        maxItems: 250
                        type: array
                        items:
                          type: string
                          minLength: 2
                          maxLength: 2
                          pattern: ^[A-Z]{2}$
                      visibleTo:
                        description: "Advertisers that may see and buy it. Left out: all."
                        maxItems: 200
                        type: array
                        items:
                          type: string
                          maxLength: 128
                          pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]*$
                      formats:
                        description: Creative formats accepted.
                        minItems: 1
                        maxItems: 50
                        type: array
                        items:
                          type: object
                          required:
                            - kind
                          x-kubernetes-validations:
                            - rule: has(self.width) == has(self.height)
                              message: give width and height together
                          properties:
                            kind:
                              description: The AdCP canonical format.
                              type: string
                              enum:
                                - image
                                - html5
                                - display_tag
                                - video_hosted
                                - video_vast
                                - audio_hosted
                                - audio_daast
                                - native_in_feed
                            width:
                              description: Width in pixels.
                              type: integer
                              minimum: 1
                              maximum: 20000
                            height:
                              description: Height in pixels.
                              type: integer
                              minimum: 1
                              maximum: 20000
                            durationSeconds:
                              description: Length of a video or audio ad.
                              type: integer
                              minimum: 1
                              maximum: 3600
                      pricing:
                        description: Ways to buy it.
                        minItems: 1
                        maxItems: 20
                        type: array
                        x-kubernetes-list-type: map
                        x-kubernetes-list-map-keys:
                          - id
                        items:
                          type: object
                          required:
                            - id
                            - model
                            - currency
                          x-kubernetes-validations:
                            - rule: "(has(self.fixedPrice) ? 1 : 0) + (has(self.floorPrice) ? 1 : 0) == 1"
                              message: set exactly one of fixedPrice, floorPrice
                          properties:
                            id:
                              description: The pricing_option_id that buyers send.
                              type: string
                              maxLength: 128
                              pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]*$
                            model:
                              description: What the price pays for.
                              type: string
                              enum:
                                - cpm
                                - vcpm
                                - cpc
                                - cpcv
                                - cpv
                                - cpp
                                - flat_rate
                            currency:
                              description: Currency of the prices and of budgets that use this option.
                              type: string
                              minLength: 3
                              maxLength: 3
                              pattern: ^[A-Z]{3}$
                            fixedPrice:
                              description: The price. For an auction, give floorPrice instead.
                              type: number
                              minimum: 0
                              maximum: 1000000000000
                            floorPrice:
                              description: The lowest bid accepted in an auction.
                              type: number
                              minimum: 0
                              maximum: 1000000000000
                            minSpend:
                              description: The smallest package budget for this option.
                              type: number
                              minimum: 0
                              maximum: 1000000000000
                            guidance:
                              description: What wins the auction.
                              type: object
                              properties:
                                p25:
                                  description: A quarter of winning bids are below this.
                                  type: number
                                  minimum: 0
                                  maximum: 1000000000000
                                p50:
                                  description: The median winning bid.
                                  type: number
                                  minimum: 0
                                  maximum: 1000000000000
                                p75:
                                  description: Three quarters are below this.
                                  type: number
                                  minimum: 0
                                  maximum: 1000000000000
                                p90:
                                  description: Nine in ten are below this.
                                  type: number
                                  minimum: 0
                                  maximum: 1000000000000
                            demographic:
                              description: "For cpp: the audience whose rating points are sold. Default: P2+."
                              type: string
                              minLength: 1
                              maxLength: 64
                            minPoints:
                              description: "For cpp: the fewest points sold."
                              type: number
                              minimum: 0
                              maximum: 100000
                            viewSeconds:
                              description: "For cpv: the seconds that make a view. Default: 2."
                              type: integer
                              minimum: 1
                              maximum: 3600
                      keywords:
                        description: Further words that briefs are matched against. Not shown.
                        maxItems: 50
                        type: array
                        items:
                          type: string
                          minLength: 1
                          maxLength: 100
                      properties:
                        description: "The tenant's properties on which it runs. Left out: all."
                        minItems: 1
                        maxItems: 200
                        type: array
                        items:
                          type: string
                          minLength: 1
                          maxLength: 128
                          pattern: ^[a-z0-9_]+$
                      expiresAt:
                        description: When it goes off sale.
                        type: string
                        maxLength: 40
                        pattern: ^(?:(?:\d\d[2468][048]|\d\d[13579][26]|\d\d0[48]|[02468][048]00|[13579][26]00)-02-29|\d{4}-(?:(?:0[13578]|1[02])-(?:0[1-9]|[12]\d|3[01])|(?:0[469]|11)-(?:0[1-9]|[12]\d|30)|(?:02)-(?:0[1-9]|1\d|2[0-8])))T(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z|([+-](?:[01]\d|2[0-3]):[0-5]\d)))$
                      monthlyImpressions:
                        description: Your estimate of the impressions available in 30 days, shown as its forecast. Selling more warns staff.
                        type: integer
                        minimum: 0
                        maximum: 1000000000000
                      capacity:
                        description: "What guaranteed buys cannot oversell. Left out: no limit."
                        type: object
                        x-kubernetes-validations:
                          - rule: has(self.impressions) == has(self.per) && has(self.impressions) != has(self.pool)
                            message: set either impressions and per, or pool
                        properties:
                          impressions:
                            description: The most that guaranteed buys may take in a period.
                            type: integer
                            minimum: 0
                            maximum: 1000000000000
                          per:
                            description: "The period: a calendar day or month in the tenant's zone."
                            type: string
                            enum:
                              - Day
                              - Month
                          pool:
                            description: One of capacityPools, shared with the other products that name it.
                            type: string
                            maxLength: 128
                            pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]*$
                      allowedActions:
                        description: "The changes that buyers may make after booking. Left out: all."
                        minItems: 1
                        maxItems: 17
                        type: array
                        x-kubernetes-list-type: map
                        x-kubernetes-list-map-keys:
                          - action
                        items:
                          type: object
                          required:
                            - action
                          properties:
                            action:
                              description: The change.
                              type: string
                              enum:
                                - pause
                                - resume
                                - cancel
                                - extend_flight
                                - shorten_flight
                                - update_flight_dates
                                - increase_budget
                                - decrease_budget
                                - reallocate_budget
                                - update_targeting
                                - update_pacing
                                - update_frequency_caps
                                - replace_creative
                                - update_creative_assignments
                                - remove_creative
                                - add_packages
                                - remove_packages
                            requiresApproval:
                              description: A person must agree to it.
                              type: boolean
                            statuses:
                              description: "The states of a buy in which it is allowed. Left out: all."
                              minItems: 1
                              maxItems: 4
                              type: array
                              items:
                                type: string
                                enum:
                                  - pending_creatives
                                  - pending_start
                                  - active
                                  - paused
                            respondWithin:
                              description: The longest wait for an answer.
                              type: string
                              minLength: 1
                              maxLength: 32
                              pattern: ^P(\d+D(T(\d+H(\d+M)?|\d+M))?|T(\d+H(\d+M)?|\d+M))$
                            completeWithin:
                              description: The longest wait until it takes effect.
                              type: string
                              minLength: 1
                              maxLength: 32
                              pattern: ^P(\d+D(T(\d+H(\d+M)?|\d+M))?|T(\d+H(\d+M)?|\d+M))$
                            termsRef:
                              description: Where its commercial terms are written.
                              type: string
                              minLength: 1
                              maxLength: 256
                      measurementTerms:
                        description: Whose count is billed, and the makegoods.
                        type: object
                        required:
                          - vendor
                        properties:
                          vendor:
                            description: Domain of the party whose count is billed.
                            type: string
                            maxLength: 253
                            pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                          maxVariancePercent:
                            description: The gap between counts that is tolerated.
                            type: number
                            minimum: 0
                            maximum: 99
                          window:
                            description: The measurement window that is billed, such as c7.
                            type: string
                            minLength: 1
                            maxLength: 64
                          remedies:
                            description: Makegoods on offer.
                            minItems: 1
                            maxItems: 3
                            type: array
                            items:
                              type: string
                              enum:
                                - additional_delivery
                                - credit
                                - invoice_adjustment
                      performanceStandards:
                        description: Rates promised.
                        minItems: 1
                        maxItems: 10
                        type: array
                        items:
                          type: object
                          required:
                            - metric
                            - threshold
                            - vendor
                          properties:
                            metric:
                              description: What is measured.
                              type: string
                              enum:
                                - viewability
                                - ivt
                                - completion_rate
                                - brand_safety
                                - attention_score
                            threshold:
                              description: The lowest rate promised; for ivt, the highest.
                              type: number
                              minimum: 0
                              maximum: 1
                            standard:
                              description: The definition of viewability.
                              type: string
                              enum:
                                - mrc
                                - groupm
                            vendor:
                              description: The measurement vendor's domain.
                              type: string
                              maxLength: 253
                              pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                      optimization:
                        description: Goals accepted, where the adapter takes them.
                        type: object
                        properties:
                          metrics:
                            description: Metrics that a goal may name.
                            minItems: 1
                            maxItems: 9
                            type: array
                            items:
                              type: string
                              enum:
                                - clicks
                                - views
                                - completed_views
                                - viewed_seconds
                                - engagements
                                - follows
                                - saves
                                - profile_visits
                                - reach
                          metricTargets:
                            description: Targets that a metric goal may set.
                            minItems: 1
                            maxItems: 2
                            type: array
                            items:
                              type: string
                              enum:
                                - cost_per
                                - threshold_rate
                          reachUnits:
                            description: Units of a reach goal.
                            minItems: 1
                            maxItems: 5
                            type: array
                            items:
                              type: string
                              enum:
                                - individuals
                                - households
                                - devices
                                - accounts
                                - cookies
                          viewDurations:
                            description: Seconds after which a view may count as completed.
                            minItems: 1
                            maxItems: 10
                            type: array
                            items:
                              type: integer
                              minimum: 1
                              maximum: 3600
                          conversionTargets:
                            description: Targets that a conversion goal may set.
                            minItems: 1
                            maxItems: 3
                            type: array
                            items:
                              type: string
                              enum:
                                - cost_per
                                - per_ad_spend
                                - maximize_value
                          maxGoals:
                            description: The most goals on one package.
                            type: integer
                            minimum: 1
                            maximum: 20
                      creativePolicy:
                        description: Rules for creatives, on top of the tenant's.
                        type: object
                        properties:
                          requireProvenance:
                            description: Every creative must declare its provenance. `{}` asks for no particular field.
                            type: object
                            properties:
                              digitalSourceType:
                                description: It must say how the creative was made.
                                default: false
                                type: boolean
                              disclosure:
                                description: It must say whether and where a label is required.
                                default: false
                                type: boolean
                              embedded:
                                description: It must name a mark embedded in the content.
                                default: false
                                type: boolean
                      reporting:
                        description: What reports hold.
                        type: object
                        properties:
                          metrics:
                            description: "Metrics promised in reports. Default: those that its formats and prices imply."
                            minItems: 1
                            maxItems: 13
                            type: array
                            items:
                              type: string
                              enum:
                                - impressions
                                - spend
                                - clicks
                                - ctr
                                - views
                                - completed_views
                                - completion_rate
                                - viewability
                                - grps
                                - reach
                                - frequency
                                - conversions
                                - conversion_value
                          delayMinutes:
                            description: How far reports lag behind delivery.
                            type: integer
                            minimum: 0
                            maximum: 43200
                          windows:
                            description: Measurement windows.
                            minItems: 1
                            maxItems: 10
                            type: array
                            items:
                              type: object
                              required:
                                - id
                                - days
                              properties:
                                id:
                                  description: The name that measurement terms use, such as c7.
                                  type: string
                                  maxLength: 128
                                  pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]*$
                                days:
                                  description: Days over which it accumulates.
                                  type: integer
                                  minimum: 0
                                  maximum: 365
                      placements:
                        description: The positions that it includes.
                        minItems: 1
                        maxItems: 50
                        type: array
                        x-kubernetes-list-type: map
                        x-kubernetes-list-map-keys:
                          - id
                        items:
                          type: object
                          required:
                            - id
                            - name
                          properties:
                            id:
                              description: The placement_id that buyers see.
                              type: string
                              maxLength: 128
                              pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]*$
                            name:
                              description: Name shown to buyers.
                              type: string
                              minLength: 1
                              maxLength: 200
                            description:
                              description: Where it is.
                              type: string
                              minLength: 1
                              maxLength: 1000
                      exclusivity:
                        description: "Who is kept out while an advertiser has it: those of the same industry, or all others."
                        type: string
                        enum:
                          - none
                          - category
                          - exclusive
                      videoPlacementTypes:
                        description: Where its video plays.
                        minItems: 1
                        maxItems: 4
                        type: array
                        items:
                          type: string
                          enum:
                            - instream
                            - accompanying_content
                            - interstitial
                            - standalone
                      audioDistributionTypes:
                        description: How its audio is distributed.
                        minItems: 1
                        maxItems: 7
                        type: array
                        items:
                          type: string
                          enum:
                            - music_streaming_service
                            - fm_am_broadcast
                            - podcast
                            - catch_up_radio
                            - web_radio
                            - video_game
                            - text_to_speech
                      enforcedPolicies:
                        description: AdCP registry policies that you enforce on it.
                        minItems: 1
                        maxItems: 20
                        type: array
                        items:
                          type: string
                          maxLength: 128
                          pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]*$
                      propertyTargeting:
                        description: "Buyers may narrow it with a property list. Default: if the adapter can."
                        type: boolean
                      collectionTargeting:
                        description: "Buyers may narrow it with a collection list. Default: if the adapter can."
                        type: boolean
                      inventoryProfile:
                        description: An inventory profile whose adServer settings this product starts from.
                        type: string
                        maxLength: 128
                        pattern: ^[A-Za-z0-9][A-Za-z0-9_.-]*$
                      adServer:
                        description: Where it runs, checked against the adapter's product schema.
                        type: object
                        x-kubernetes-preserve-unknown-fields: true
                adapterRef:
                  description: The ad server that this tenant books on.
                  type: object
                  required:
                    - name
                  properties:
                    name:
                      description: Name of an AdapterConfig in the same namespace.
                      type: string
                      maxLength: 253
                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                suspend:
                  description: Stop reconciling. What runs keeps running.
                  default: false
                  type: boolean
                deactivated:
                  description: Stop the agent. Its data, tokens and keys are kept.
                  type: boolean
                deletionPolicy:
                  description: What deleting the Tenant does to its database, tokens and keys.
                  default: Retain
                  type: string
                  enum:
                    - Retain
                    - Delete
                image:
                  description: Pin the agent to this image, from those that the chart allows. Left out, it follows the fleet's.
                  type: string
                  maxLength: 512
                  pattern: ^[A-Za-z0-9][A-Za-z0-9_./:@-]*$
                canary:
                  description: Move to a new fleet image before the other tenants.
                  type: boolean
                database:
                  description: Where the data lives.
                  default: {}
                  type: object
                  x-kubernetes-validations:
                    - rule: has(self.urlSecretRef) || !(has(self.directUrlSecretRef) || has(self.ownerUrlSecretRef) || has(self.caSecretRef))
                      message: directUrlSecretRef, ownerUrlSecretRef and caSecretRef need urlSecretRef
                  properties:
                    urlSecretRef:
                      description: A PostgreSQL URL of your own. Left out, the operator creates a database.
                      type: object
                      required:
                        - name
                        - key
                      properties:
                        name:
                          description: Name of a Secret in the resource's namespace.
                          type: string
                          maxLength: 253
                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                        key:
                          description: Key within the Secret.
                          type: string
                          minLength: 1
                          maxLength: 253
                    directUrlSecretRef:
                      description: A second URL that bypasses a pooler, for migrations and LISTEN.
                      type: object
                      required:
                        - name
                        - key
                      properties:
                        name:
                          description: Name of a Secret in the resource's namespace.
                          type: string
                          maxLength: 253
                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                        key:
                          description: Key within the Secret.
                          type: string
                          minLength: 1
                          maxLength: 253
                    ownerUrlSecretRef:
                      description: A direct URL of another role, for migrations alone. The agent's role then gets data access only.
                      type: object
                      required:
                        - name
                        - key
                      properties:
                        name:
                          description: Name of a Secret in the resource's namespace.
                          type: string
                          maxLength: 253
                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                        key:
                          description: Key within the Secret.
                          type: string
                          minLength: 1
                          maxLength: 253
                    caSecretRef:
                      description: The certificate authority that signed the server's certificate.
                      type: object
                      required:
                        - name
                        - key
                      properties:
                        name:
                          description: Name of a Secret in the resource's namespace.
                          type: string
                          maxLength: 253
                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                        key:
                          description: Key within the Secret.
                          type: string
                          minLength: 1
                          maxLength: 253
                rotation:
                  description: Replacing tokens and signing keys.
                  default: {}
                  type: object
                  properties:
                    overlapSeconds:
                      description: Seconds for which a replaced token or signing key still works. 0 revokes it at once.
                      default: 3600
                      type: integer
                      minimum: 0
                      maximum: 7776000
                    tokens:
                      description: By advertiser id, any text. Changing it replaces that advertiser's generated token.
                      type: object
                      additionalProperties:
                        type: string
                        minLength: 1
                        maxLength: 64
                    adminToken:
                      description: Any text. Changing it replaces the admin token.
                      type: string
                      minLength: 1
                      maxLength: 64
                    signingKey:
                      description: Any text. Changing it replaces the key that signs webhooks.
                      type: string
                      minLength: 1
                      maxLength: 64
                workload:
                  description: The agent's pods.
                  default: {}
                  type: object
                  x-kubernetes-validations:
                    - rule: "!(has(self.replicas) && has(self.autoscaling))"
                      message: set replicas or autoscaling, not both
                  properties:
                    replicas:
                      description: "Agent pods. Left out: one. An autoscaler or `kubectl scale` overrides it until it changes."
                      type: integer
                      minimum: 1
                      maximum: 100
                    autoscaling:
                      description: Create a HorizontalPodAutoscaler.
                      type: object
                      required:
                        - maxReplicas
                      x-kubernetes-validations:
                        - rule: self.maxReplicas >= self.minReplicas
                          message: maxReplicas must be at least minReplicas
                      properties:
                        minReplicas:
                          description: The fewest pods.
                          default: 2
                          type: integer
                          minimum: 1
                          maximum: 100
                        maxReplicas:
                          description: The most pods.
                          type: integer
                          minimum: 1
                          maximum: 100
                        targetCpuMillis:
                          description: CPU per pod to aim at, in thousandths of a core.
                          default: 600
                          type: integer
                          minimum: 10
                          maximum: 4000
                    resources:
                      description: "The container's resources. Left out: 50m and 128Mi reserved, 256Mi allowed."
                      type: object
                      properties:
                        requests:
                          description: Resources reserved.
                          type: object
                          additionalProperties:
                            x-kubernetes-int-or-string: true
                        limits:
                          description: Resources allowed.
                          type: object
                          additionalProperties:
                            x-kubernetes-int-or-string: true
                    spread:
                      description: Whether spreading pods evenly over nodes is preferred (the default) or required.
                      type: string
                      enum:
                        - Preferred
                        - Required
                    podLabels:
                      description: Labels for the agent and migration pods.
                      type: object
                      additionalProperties:
                        type: string
                    podAnnotations:
                      description: Annotations for the agent and migration pods.
                      type: object
                      additionalProperties:
                        type: string
                    nodeSelector:
                      description: Labels that a node must have.
                      type: object
                      additionalProperties:
                        type: string
                    tolerations:
                      description: Taints that the pods tolerate.
                      maxItems: 32
                      type: array
                      items:
                        type: object
                        properties:
                          key:
                            description: The taint's key.
                            type: string
                            minLength: 1
                            maxLength: 317
                          operator:
                            description: How the value is compared.
                            type: string
                            enum:
                              - Equal
                              - Exists
                          value:
                            description: The taint's value.
                            type: string
                            maxLength: 63
                          effect:
                            description: The taint's effect.
                            type: string
                            enum:
                              - NoSchedule
                              - PreferNoSchedule
                              - NoExecute
                          tolerationSeconds:
                            description: Seconds for which NoExecute is tolerated.
                            type: integer
                    serviceAccountName:
                      description: A service account, from those that the chart allows. Its API token is never mounted.
                      type: string
                      maxLength: 253
                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                    imagePullSecrets:
                      description: Credentials for pulling the image.
                      maxItems: 8
                      type: array
                      x-kubernetes-list-type: map
                      x-kubernetes-list-map-keys:
                        - name
                      items:
                        type: object
                        required:
                          - name
                        properties:
                          name:
                            description: Name of a Secret with registry credentials.
                            type: string
                            maxLength: 253
                            pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                    env:
                      description: Extra environment variables.
                      maxItems: 64
                      type: array
                      x-kubernetes-list-type: map
                      x-kubernetes-list-map-keys:
                        - name
                      items:
                        type: object
                        required:
                          - name
                        x-kubernetes-validations:
                          - rule: "(has(self.value) ? 1 : 0) + (has(self.valueFrom) ? 1 : 0) == 1"
                            message: set exactly one of value, valueFrom
                        properties:
                          name:
                            description: The variable's name.
                            type: string
                            maxLength: 128
                            pattern: ^[A-Za-z_][A-Za-z0-9_]*$
                            x-kubernetes-validations:
                              - rule: "!self.matches('^(AVAILS_(CONFIG|CREDENTIALS|AGENT_ROLE|TERMINATION_LOG)|DATABASE_(DIRECT_)?URL)$')"
                                message: the operator sets this variable
                          value:
                            description: Its value.
                            type: string
                            maxLength: 8192
                          valueFrom:
                            description: Where its value is kept.
                            type: object
                            required:
                              - secretKeyRef
                            properties:
                              secretKeyRef:
                                description: A key of a Secret. A change rolls the pods.
                                type: object
                                required:
                                  - name
                                  - key
                                properties:
                                  name:
                                    description: Name of a Secret in the resource's namespace.
                                    type: string
                                    maxLength: 253
                                    pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                  key:
                                    description: Key within the Secret.
                                    type: string
                                    minLength: 1
                                    maxLength: 253
                    migration:
                      description: The migration Job.
                      type: object
                      properties:
                        podAnnotations:
                          description: Annotations for the migration pod alone, such as one that turns off a mesh sidecar.
                          type: object
                          additionalProperties:
                            type: string
                        deadlineSeconds:
                          description: "Seconds after which the Job fails. Left out: 900."
                          type: integer
                          minimum: 1
                          maximum: 86400
                expose:
                  description: How buyers reach the agent from outside the cluster.
                  type: object
                  properties:
                    ingress:
                      description: Create an Ingress for the host of the tenant's url, and the console's.
                      type: object
                      properties:
                        className:
                          description: The IngressClass.
                          type: string
                          minLength: 1
                          maxLength: 253
                        tlsSecretName:
                          description: A Secret with the host's certificate.
                          type: string
                          maxLength: 253
                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                        consoleTlsSecretName:
                          description: "A Secret with the certificate of the console's own host. Left out: tlsSecretName."
                          type: string
                          maxLength: 253
                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                        annotations:
                          description: Annotations, from those that the chart allows.
                          type: object
                          additionalProperties:
                            type: string
                    httpRoute:
                      description: Create a Gateway API HTTPRoute for the host of the tenant's url, and the console's.
                      type: object
                      required:
                        - parentRefs
                      properties:
                        parentRefs:
                          description: The Gateways that serve buyers.
                          minItems: 1
                          maxItems: 8
                          type: array
                          items:
                            type: object
                            required:
                              - name
                            properties:
                              name:
                                description: Name of the Gateway.
                                type: string
                                maxLength: 253
                                pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                              namespace:
                                description: "Its namespace. Left out: the Tenant's."
                                type: string
                                maxLength: 253
                                pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                              sectionName:
                                description: One of its listeners.
                                type: string
                                maxLength: 253
                                pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                        consoleParentRefs:
                          description: "The Gateways that serve the console's own host. Left out: parentRefs."
                          minItems: 1
                          maxItems: 8
                          type: array
                          items:
                            type: object
                            required:
                              - name
                            properties:
                              name:
                                description: Name of the Gateway.
                                type: string
                                maxLength: 253
                                pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                              namespace:
                                description: "Its namespace. Left out: the Tenant's."
                                type: string
                                maxLength: 253
                                pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                              sectionName:
                                description: One of its listeners.
                                type: string
                                maxLength: 253
                                pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                networkPolicy:
                  description: Create a NetworkPolicy for traffic into the agent's pods.
                  type: object
                  properties:
                    from:
                      description: "Who may reach the public port. Left out: anyone. Empty: no one."
                      maxItems: 32
                      type: array
                      items:
                        type: object
                        x-kubernetes-validations:
                          - rule: "!has(self.cidr) || !(has(self.__namespace__) || has(self.podLabels))"
                            message: cidr goes with neither namespace nor podLabels
                        properties:
                          namespace:
                            description: "Pods in this namespace. Left out: the Tenant's."
                            type: string
                            maxLength: 253
                            pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                          podLabels:
                            description: Only pods with these labels.
                            type: object
                            additionalProperties:
                              type: string
                          cidr:
                            description: Addresses in this range, instead of pods.
                            type: string
                            maxLength: 43
                            pattern: ^[0-9a-fA-F:.]+\/\d{1,3}$
                    metricsFrom:
                      description: "Who may reach the metrics port. Left out: no one."
                      maxItems: 32
                      type: array
                      items:
                        type: object
                        x-kubernetes-validations:
                          - rule: "!has(self.cidr) || !(has(self.__namespace__) || has(self.podLabels))"
                            message: cidr goes with neither namespace nor podLabels
                        properties:
                          namespace:
                            description: "Pods in this namespace. Left out: the Tenant's."
                            type: string
                            maxLength: 253
                            pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                          podLabels:
                            description: Only pods with these labels.
                            type: object
                            additionalProperties:
                              type: string
                          cidr:
                            description: Addresses in this range, instead of pods.
                            type: string
                            maxLength: 43
                            pattern: ^[0-9a-fA-F:.]+\/\d{1,3}$
            status:
              description: What the operator last saw.
              type: object
              properties:
                observedGeneration:
                  description: The generation last reconciled.
                  type: integer
                conditions:
                  description: The latest observations.
                  maxItems: 16
                  type: array
                  items:
                    type: object
                    required:
                      - type
                      - status
                      - reason
                      - message
                      - lastTransitionTime
                    properties:
                      type:
                        description: What the condition is about.
                        type: string
                      status:
                        description: Whether it holds.
                        type: string
                        enum:
                          - "True"
                          - "False"
                          - Unknown
                      reason:
                        description: Why, in one word.
                        type: string
                      message:
                        description: Why, for a person.
                        type: string
                      observedGeneration:
                        description: The generation that it was set for.
                        type: integer
                      lastTransitionTime:
                        description: When the status last changed.
                        type: string
                url:
                  description: Where buyers reach the agent.
                  type: string
                image:
                  description: The image that the agent runs.
                  type: string
                targetImage:
                  description: The image that it is moving to, while that differs.
                  type: string
                operatorRevision:
                  description: The operator release and settings that its pods came from.
                  type: string
                schemaVersion:
                  description: The last migration applied to the database.
                  type: string
                database:
                  description: The database that the operator created.
                  type: string
                hosts:
                  description: The hosts that no other Tenant may route.
                  type: array
                  items:
                    type: string
                migration:
                  description: The latest migration.
                  type: object
                  required:
                    - job
                    - outcome
                  properties:
                    job:
                      description: Name of the Job.
                      type: string
                    outcome:
                      description: How it went.
                      type: string
                      enum:
                        - Running
                        - Succeeded
                        - Failed
                    retries:
                      description: Times that it was started again after failing.
                      type: integer
