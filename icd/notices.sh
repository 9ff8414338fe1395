#!/bin/sh
# Prints Scoria's licence, then the notices of the Debian packages whose code is linked in or shipped beside it.
#
# usage: icd/notices.sh LICENSE PACKAGE ...
set -eu
cat "$1"
shift
for package; do
  printf '\n======== %s ========\n\n' "$package"
  cat "/usr/share/doc/$package/copyright" 2>/dev/null || echo "See the licence that came with this library."
done
printf '\n======== Apache License 2.0 ========\n'
cat /usr/share/common-licenses/Apache-2.0 2>/dev/null || echo "https://www.apache.org/licenses/LICENSE-2.0"
