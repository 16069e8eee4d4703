name: Install
description: Installs Polarflow, and the kits' data under SC_PDK_ROOT.

runs:
  using: composite
  steps:
    - run: make install
      shell: sh
    - uses: actions/cache@v5
      with:
        path: build/pdk
        key: pdk-${{ hashFiles('pdk_configs/built_in/*.sha256') }}
        restore-keys: pdk-
    - run: |
        .venv/bin/python .ci/fetch-pdks build/pdk
        echo "SC_PDK_ROOT=$PWD/build/pdk" >> "$GITHUB_ENV"
      shell: sh
