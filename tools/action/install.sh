#!/bin/bash
# The GitHub Action's work: installs a package of Scoria, and selects it for the job's later steps.
#
# usage: install.sh PATH_OR_URL [SHA256]
set -euo pipefail

die() {
  echo "::error::$*"
  exit 1
}

apt_install() {
  local as_root=()
  command -v apt-get >/dev/null || die "this system has no apt to install $*"
  ((EUID == 0)) || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends "$@"
}

source=${1:-}
folder=$RUNNER_TEMP/scoria
package=$folder/package
mkdir -p "$folder"
case $source in
  http://* | https://*) curl --fail --silent --show-error --location --retry 3 --output "$package" "$source" || die "cannot download the package" ;;
  *) cp -- "$source" "$package" || die "cannot read the package \"$source\"" ;;
esac
checksum=$(sha256sum <"$package" | cut -d ' ' -f 1)
[[ -z ${2:-} || ${2,,} == "$checksum" ]] || die "the package's SHA-256 is $checksum, and not $2"

# A URL need not end in the file's name, so the first bytes tell its kind.
if cmp --silent --bytes 7 "$package" <(echo '!<arch>'); then
  mv "$package" "$package.deb"
  apt_install "$package.deb"
  prefix=/usr
else
  prefix=$folder/${checksum:0:16}
  mkdir -p "$prefix"
  tar -xzf "$package" -C "$prefix" --strip-components=1 || die "the package is neither a .deb nor a tarball"
  [[ -x $prefix/bin/scoria-run ]] || die "the tarball is not one of Scoria's"
  PATH=$PATH:/sbin ldconfig -p | grep -F libvulkan.so.1 >/dev/null || apt_install libvulkan1
  echo "$prefix/bin" >>"$GITHUB_PATH"
fi

manifest=$prefix/share/vulkan/icd.d/scoria_icd.$(uname -m).json
[[ -f $manifest ]] || die "the package is not for this processor, $(uname -m)"
export SCORIA_CACHE=$folder/cache
printf '%s\n' "VK_DRIVER_FILES=$manifest" "VK_ICD_FILENAMES=$manifest" "SCORIA_CACHE=$SCORIA_CACHE" >>"$GITHUB_ENV"
printf '%s\n' "cache=$SCORIA_CACHE" "build=${checksum:0:16}" >>"$GITHUB_OUTPUT"
"$prefix/bin/scoria-run" --doctor || die "Scoria does not work on this runner, for the reason above"
