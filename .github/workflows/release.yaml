# Pushing a tag such as v1.2.3 publishes the image and the chart, and attaches the package and CRDs to a release.
name: Release

on:
  push:
    tags: ["v*.*.*"]

permissions:
  contents: read

jobs:
  test:
    uses: ./.github/workflows/test.yaml

  publish:
    needs: test
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    permissions:
      contents: write
      packages: write
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: 24
      - uses: azure/setup-helm@v4
      - uses: docker/setup-qemu-action@v3
      - uses: docker/setup-buildx-action@v3
      - uses: docker/login-action@v3
        with:
          registry: ghcr.io
          username: ${{ github.actor }}
          password: ${{ github.token }}

      - name: Check that the tag is the package's version
        run: |
          version=$(node -p "require('./package.json').version")
          test "$GITHUB_REF_NAME" = "v$version"
          echo "VERSION=$version" >> "$GITHUB_ENV"
          echo "OWNER=ghcr.io/${GITHUB_REPOSITORY_OWNER,,}" >> "$GITHUB_ENV"

      - name: Build the package
        run: |
          npm ci
          mkdir release
          npm pack --pack-destination release

      - name: Publish the image
        run: docker buildx build --platform linux/amd64,linux/arm64 --tag "$OWNER/avails:$VERSION" --push .

      - name: Publish the chart, pointing at that image
        run: |
          yq --inplace '.image.repository = strenv(OWNER) + "/avails"' charts/avails/values.yaml
          helm package charts/avails --version "$VERSION" --app-version "$VERSION" --destination chart
          helm push "chart/avails-$VERSION.tgz" "oci://$OWNER/charts"
          cp "chart/avails-$VERSION.tgz" "release/avails-chart-$VERSION.tgz"

      - name: Create the release
        env:
          GH_TOKEN: ${{ github.token }}
        run: gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes release/* crds/generated/*.yaml
