name: Release

on:
  push:
    tags: ['v*']

permissions:
  contents: read

jobs:
  pack:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          dotnet-version: 10.0.x
      - name: The tag is the version
        run: test "v$(dotnet msbuild src/LayeredConfig -getProperty:Version)" = "$GITHUB_REF_NAME"
      - run: dotnet test
      - run: dotnet pack -o packages
      - name: Inspect the packages
        run: |
          python3 .ci/inspect-package.py "packages/LayeredConfig.${GITHUB_REF_NAME#v}"
          python3 .ci/inspect-package.py --tool packages/LayeredConfig.Tool "${GITHUB_REF_NAME#v}"
      - uses: actions/upload-artifact@v4
        with:
          name: packages
          path: packages
          if-no-files-found: error
