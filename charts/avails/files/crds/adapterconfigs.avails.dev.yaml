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
                googleAdManager:
                  description: Google Ad Manager.
                  type: object
                  required:
                    - networkCode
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
                kevel:
                  description: Kevel.
                  type: object
                broadstreet:
                  description: Broadstreet.
                  type: object
                triton:
                  description: Triton Digital TAP, entered by ad operations.
                  type: object
                manual:
                  description: Any ad server, entered by ad operations.
                  type: object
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
