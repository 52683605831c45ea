# Generated from the schemas in crds/ by "npm run generate". Do not edit.
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  name: adapterconfigs.avails.dev
spec:
  group: avails.dev
  scope: Namespaced
  names:
    kind: AdapterConfig
    listKind: AdapterConfigList
    plural: adapterconfigs
    singular: adapterconfig
    shortNames:
      - adc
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
        - name: Dry run
          type: boolean
          jsonPath: .spec.dryRun
        - name: Age
          type: date
          jsonPath: .metadata.creationTimestamp
        - name: Status
          type: string
          jsonPath: .status.conditions[?(@.type=="Ready")].message
      schema:
        openAPIV3Schema:
          description: One ad server and how to reach it. Tenants in the same namespace name it in adapterRef.
          type: object
          required:
            - spec
          properties:
            apiVersion:
              type: string
            kind:
              type: string
            metadata:
              type: object
            spec:
              description: One ad server and how to reach it.
              type: object
              x-kubernetes-validations:
                - rule: "(has(self.mock) ? 1 : 0) + (has(self.googleAdManager) ? 1 : 0) + (has(self.kevel) ? 1 : 0) + (has(self.broadstreet) ? 1 : 0) + (has(self.triton) ? 1 : 0) + (has(self.manual) ? 1 : 0) + (has(self.custom) ? 1 : 0) == 1"
                  message: set exactly one of mock, googleAdManager, kevel, broadstreet, triton, manual, custom
              properties:
                mock:
                  description: The built-in simulator.
                  type: object
                  properties:
                    failConnectionCheck:
                      description: Makes the connection check fail, to try out status conditions and alerts.
                      type: boolean
                googleAdManager:
                  description: Google Ad Manager.
                  type: object
                  required:
                    - networkCode
                  x-kubernetes-validations:
                    - rule: "(has(self.serviceAccountSecretRef) ? 1 : 0) + (has(self.workloadIdentity) ? 1 : 0) + (has(self.oauth) ? 1 : 0) == 1"
                      message: set exactly one of serviceAccountSecretRef, workloadIdentity, oauth
                    - rule: "!(has(self.workloadIdentity) && has(self.endpoint))"
                      message: "endpoint cannot be set with workloadIdentity: the pod's token goes only to Google"
                  properties:
                    networkCode:
                      description: The Ad Manager network code.
                      type: string
                      maxLength: 20
                      pattern: ^\d+$
                    serviceAccountSecretRef:
                      description: A service account's JSON key.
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
                    workloadIdentity:
                      description: Sign in as the pod's own Google identity.
                      type: object
                    oauth:
                      description: Sign in as a user, with a refresh token.
                      type: object
                      required:
                        - clientId
                        - clientSecretRef
                        - refreshTokenSecretRef
                      properties:
                        clientId:
                          description: The OAuth client id.
                          type: string
                          minLength: 1
                          maxLength: 200
                        clientSecretRef:
                          description: The OAuth client secret.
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
                        refreshTokenSecretRef:
                          description: A user's refresh token.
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
                    traffickerId:
                      description: "The user named as trafficker. Default: whoever signs in."
                      type: string
                      maxLength: 20
                      pattern: ^\d+$
                    teamIds:
                      description: Teams applied to each order.
                      maxItems: 50
                      type: array
                      items:
                        type: string
                        maxLength: 20
                        pattern: ^\d+$
                    orderApproval:
                      description: Manual submits each order, and waits for a person to approve it in Ad Manager.
                      default: Automatic
                      type: string
                      enum:
                        - Automatic
                        - Manual
                    orderName:
                      description: How orders are named. The media buy's id always follows.
                      default: "{advertiser} {brand} {poNumber}"
                      type: string
                      minLength: 1
                      maxLength: 200
                      pattern: ^([^{}]|\{(advertiser|brand|poNumber)\})+$
                    lineItemName:
                      description: How line items are named. The package's id always follows.
                      default: "{product}"
                      type: string
                      minLength: 1
                      maxLength: 200
                      pattern: ^([^{}]|\{(advertiser|brand|poNumber|product)\})+$
                    axeIncludeKey:
                      description: The targeting key for buyers' axe_include_segment.
                      type: string
                      maxLength: 40
                      pattern: ^[^"'=!+#*~;^()<>[\]]{1,40}$
                    axeExcludeKey:
                      description: The targeting key for buyers' axe_exclude_segment.
                      type: string
                      maxLength: 40
                      pattern: ^[^"'=!+#*~;^()<>[\]]{1,40}$
                    regionIds:
                      description: Google's geo target ids by ISO 3166-2 code, for regions that are not found by name.
                      type: object
                      additionalProperties:
                        type: string
                        maxLength: 20
                        pattern: ^\d+$
                    requestsPerSecond:
                      description: The most that each replica sends. Google advises 2 in all, or 8 on Ad Manager 360.
                      default: 2
                      type: integer
                      minimum: 1
                      maximum: 1000
                    timeoutSeconds:
                      description: Seconds to wait for each request.
                      default: 60
                      type: number
                      minimum: 0.1
                      maximum: 240
                    endpoint:
                      description: A stand-in on loopback for Google's API and token hosts, for tests.
                      type: string
                      maxLength: 32
                      pattern: ^http:\/\/127\.0\.0\.1:\d{1,5}$
                kevel:
                  description: Kevel.
                  type: object
                  required:
                    - apiKeySecretRef
                    - priorityId
                  properties:
                    apiKeySecretRef:
                      description: A Kevel API key.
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
                    priorityId:
                      description: The priority that flights go in, unless their product names another.
                      type: string
                      maxLength: 10
                      pattern: ^[1-9]\d*$
                    currency:
                      description: The account's currency. Kevel's amounts carry none.
                      default: USD
                      type: string
                      minLength: 3
                      maxLength: 3
                      pattern: ^[A-Z]{3}$
                    requestsPerSecond:
                      description: The most requests that one replica sends in a second.
                      default: 10
                      type: integer
                      minimum: 1
                      maximum: 100000
                    baseUrl:
                      description: Kevel's management API.
                      default: https://api.kevel.co
                      type: string
                      maxLength: 2048
                      pattern: ^https?:\/\/[^\s/]+\S*$
                broadstreet:
                  description: Broadstreet.
                  type: object
                  required:
                    - accessTokenSecretRef
                    - networkId
                  properties:
                    accessTokenSecretRef:
                      description: A Broadstreet user's access token.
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
                    networkId:
                      description: The network that holds the zones and advertisers.
                      type: string
                      maxLength: 10
                      pattern: ^[1-9]\d*$
                    timeZone:
                      description: "The IANA zone in which the network reads campaign dates. Default: the tenant's."
                      type: string
                      minLength: 1
                      maxLength: 64
                    requestsPerSecond:
                      description: The most requests that one replica sends in a second, apart from reports.
                      default: 5
                      type: integer
                      minimum: 1
                      maximum: 100000
                    reportsPerMinute:
                      description: The most reports that one replica asks for in a minute. Broadstreet allows 24.
                      default: 24
                      type: integer
                      minimum: 1
                      maximum: 6000000
                    baseUrl:
                      description: Broadstreet's v1 API.
                      default: https://api.broadstreetads.com/api/1
                      type: string
                      maxLength: 2048
                      pattern: ^https?:\/\/[^\s/]+\S*$
                triton:
                  description: Triton Digital TAP, entered by ad operations.
                  type: object
                  required:
                    - team
                  properties:
                    team:
                      description: The TAP team that campaigns belong to.
                      type: string
                      minLength: 1
                      maxLength: 200
                    trafficker:
                      description: The TAP user named as trafficker on campaigns.
                      type: string
                      minLength: 1
                      maxLength: 200
                manual:
                  description: Any ad server, entered by ad operations.
                  type: object
                  properties:
                    adServerName:
                      description: What tasks call the ad server.
                      type: string
                      minLength: 1
                      maxLength: 100
                    instructions:
                      description: Added to every task, such as where to sign in.
                      type: string
                      minLength: 1
                      maxLength: 4000
                custom:
                  description: An adapter of your own.
                  type: object
                  required:
                    - module
                  properties:
                    module:
                      description: The package name or path of a module whose default export comes from defineAdapter.
                      type: string
                      minLength: 1
                      maxLength: 1024
                    settings:
                      description: Checked against the module's own connection schema.
                      default: {}
                      type: object
                      x-kubernetes-preserve-unknown-fields: true
                dryRun:
                  description: Log the writes that would be made, and make none.
                  default: false
                  type: boolean
                sync:
                  description: How often the ad server is read.
                  default: {}
                  type: object
                  properties:
                    inventoryMinutes:
                      description: Minutes between inventory syncs.
                      default: 360
                      type: integer
                      minimum: 1
                      maximum: 10080
                    driftSeconds:
                      description: Seconds between comparisons of live buys with the ad server.
                      default: 900
                      type: integer
                      minimum: 1
                      maximum: 86400
                    deliveryCacheSeconds:
                      description: Seconds for which a delivery report is reused.
                      default: 900
                      type: integer
                      minimum: 0
                      maximum: 86400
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
