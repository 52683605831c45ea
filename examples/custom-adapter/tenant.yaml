# From the repository's root, with `node examples/custom-adapter/ad-server.ts` running:
#   npm start -- examples/custom-adapter/tenant.yaml
apiVersion: v1
kind: Secret
metadata:
  name: house-ads
stringData:
  token: house-ads-example-token
---
apiVersion: avails.dev/v1
kind: AdapterConfig
metadata:
  name: house-ads
spec:
  custom:
    module: ./examples/custom-adapter/adapter.ts
    settings:
      url: http://127.0.0.1:8900
      tokenSecretRef: { name: house-ads, key: token }
---
apiVersion: avails.dev/v1
kind: Tenant
metadata:
  name: harbor-house
spec:
  displayName: Harbor News
  publisherDomain: harbornews.example
  timeZone: America/New_York
  adapterRef:
    name: house-ads
  approvals:
    mediaBuys: Automatic
    creatives: Automatic
  advertisers:
    - id: acme
      name: Acme Outdoor
  products:
    - id: homepage-display
      name: Homepage display
      description: Banners above the fold on the news front page.
      deliveryType: Guaranteed
      formats:
        - { kind: image, width: 300, height: 250 }
      pricing:
        - { id: cpm-usd, model: cpm, currency: USD, fixedPrice: 12.50 }
      adServer:
        slot: front-page
