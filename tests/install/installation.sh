#!/bin/bash
# Installs the build in $1, moves the installation, and uses it as a user would. Then does the same
# with the Debian package.
set -euxo pipefail
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

run_pulse() {
  "$1/bin/dualcell" run "$1/share/dualcell/cases/pulse.yaml" --set mesh.size=0.2 --output "$2"
  test -s "$2/fields_0005.png"
}

check_drum() {
  "$@" | awk '($4 - $6)^2 < 1e-7 { good++ } END { exit good != 5 }'
}

cmake --install "$1" --prefix "$work/first place"
mv "first place" moved
prefix=$work/moved
run_pulse "$prefix" installed
test -s "$prefix/share/man/man1/dualcell.1"
for option in $("$prefix/bin/dualcell" --help | grep -o -- '--[a-z]*'); do
  grep -qF -- "\\-\\-${option#--}" "$prefix/share/man/man1/dualcell.1"
done

find "$prefix/share/doc" -name '*.md' >pages
test "$(wc -l <pages)" -gt 10
while read -r page; do
  for link in $(grep -oP '\]\(\K[^)#:]+(?=[)#])' "$page"); do test -e "${page%/*}/$link"; done
done <pages

library=$(find "$prefix" -name libdualcell.so)
nm -D --defined-only "$library" >exported
grep -q ' dualcell_version' exported
test "$(grep -cv ' dualcell_' exported)" = 0
ldd "$prefix/bin/dualcell" >linked
grep -qF "$prefix" linked
test "$(grep -cE 'libgmsh|libmpi|libcu(blas|da)' linked)" = 0

read -ra flags < <(PKG_CONFIG_PATH=${library%/*}/pkgconfig pkg-config --cflags --libs dualcell)
cc -std=c99 -Wall -Wextra -Werror "$prefix/share/dualcell/examples/drum.c" "${flags[@]}" -lm -o drum
check_drum env LD_LIBRARY_PATH="${library%/*}" ./drum
cmake -S "$prefix/share/dualcell/examples" -B example -DCMAKE_PREFIX_PATH="$prefix"
cmake --build example
check_drum example/drum

command -v dpkg-shlibdeps || exit 0
cpack --config "$1/CPackConfig.cmake" -B package
dpkg-deb --field package/*.deb Depends | grep libyaml
dpkg-deb --extract package/*.deb unpacked
run_pulse "$work/unpacked/usr" packaged
cmp installed/probes.csv packaged/probes.csv
