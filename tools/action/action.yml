name: Set up Scoria
description: Installs the Scoria Vulkan driver, selects it for the later steps, and keeps its shader cache between runs.
inputs:
  package:
    description: The path or URL of a tarball or a .deb from tools/package.
    required: true
  sha256:
    description: If given, the package must have this checksum.
    default: ""
  cache-key:
    description: Jobs with the same key share a shader cache. An empty key keeps none between runs.
    default: ${{ github.job }}
runs:
  using: composite
  steps:
    - id: install
      shell: bash
      env:
        PACKAGE: ${{ inputs.package }}
        SHA256: ${{ inputs.sha256 }}
      run: '"$GITHUB_ACTION_PATH/install.sh" "$PACKAGE" "$SHA256"'
    # A saved cache cannot change, so each run saves its own and starts from the latest.
    - if: inputs.cache-key != ''
      uses: actions/cache@v4
      with:
        path: ${{ steps.install.outputs.cache }}
        key: scoria-${{ steps.install.outputs.build }}-${{ inputs.cache-key }}-${{ github.run_id }}-${{ github.run_attempt }}
        restore-keys: scoria-${{ steps.install.outputs.build }}-${{ inputs.cache-key }}-
