# Sourced by the scripts that build for other architectures, from the top of the repository.
# Foreign packages are unpacked into a cache and never installed.
# shellcheck shell=bash
source scripts/lib.sh

# A step that fails inside $(...) must not leave its folder marked as complete.
shopt -s inherit_errexit

[ "$(dpkg --print-architecture 2>/dev/null)" = amd64 ] || die "this needs Debian on amd64"

cache=$(realpath --canonicalize-missing "${PANELD_CACHE:-$target/cross}")
[[ $cache != *[[:space:]]* ]] || die "Linux and FFmpeg cannot be built in '$cache'; set PANELD_CACHE to a path without spaces"
mkdir -p "$cache"

# use_architecture ARCH: sets $arch, $triplet (GNU's name for it), $rust_target and $emulator.
# shellcheck disable=SC2034 # The callers read them.
use_architecture() {
    arch=$1
    case $arch in
    armel) triplet=arm-linux-gnueabi rust_target=armv5te-unknown-linux-gnueabi emulator="qemu-arm -cpu arm926" ;;
    armhf) triplet=arm-linux-gnueabihf rust_target=armv7-unknown-linux-gnueabihf emulator="qemu-arm -cpu cortex-a7" ;;
    arm64) triplet=aarch64-linux-gnu rust_target=aarch64-unknown-linux-gnu emulator=qemu-aarch64 ;;
    amd64) triplet=x86_64-linux-gnu rust_target=x86_64-unknown-linux-gnu emulator= ;;
    *) die "unknown architecture '$arch'; use armel, armhf, arm64 or amd64" ;;
    esac
}

# need_compiler: installs the C compiler and linker for $arch.
need_compiler() {
    if [ "$arch" = amd64 ]; then
        need_packages gcc:gcc libc6-dev
    else
        need_packages "gcc-$triplet:$triplet-gcc" "libc6-dev-$arch-cross"
    fi >&2
}

# cached NAME RECIPE FUNCTION ARG...: has `FUNCTION FOLDER ARG...` fill $cache/NAME, unless it was
# last filled by the same function, arguments and RECIPE. A second caller waits for the first.
cached() {
    local folder=$cache/$1 recipe
    recipe=$({ echo "$folder" "${@:2}" && declare -f "$3"; } | cksum)
    (
        flock 9
        [ ! -d "$folder" ] || [ "$(cat "$folder.recipe" 2>/dev/null)" != "$recipe" ] || exit 0
        rm -rf "$folder" "$folder.recipe"
        mkdir "$folder"
        "$3" "$folder" "${@:4}"
        echo "$recipe" >"$folder.recipe"
    ) 9>"$cache/$1.lock" >&2
}

# Lists the packages and sources of every architecture, from the mirrors that this machine uses.
fetch_package_lists() {
    local folder=$1 mirrors
    # shellcheck disable=SC2016 # apt expands these.
    local list_mirrors=(apt-get indextargets --format '$(REPO_URI) $(RELEASE) main' 'Origin: Debian' 'Component: main')
    say "Fetching Debian's package lists"
    [ -n "$("${list_mirrors[@]}")" ] || as_root apt-get update -qq
    mirrors=$("${list_mirrors[@]}" | sort -u)
    [ -n "$mirrors" ] || die "apt knows no Debian mirror; this needs Debian's package sources"
    # shellcheck disable=SC2001 # It works line by line.
    sed 's#.*#[signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] &#; s/.*/deb &\ndeb-src &/' \
        <<<"$mirrors" >"$folder/sources.list"
    mkdir -p "$folder"/{lists,archives}/partial
    touch "$folder/status"
    cat >"$folder/conf" <<END
Dir::Etc::SourceList "$folder/sources.list";
Dir::Etc::SourceParts "/dev/null";
Dir::State "$folder";
Dir::State::status "$folder/status";
Dir::Cache "$folder";
APT::Architectures { "amd64"; "armel"; "armhf"; "arm64"; };
APT::Install-Recommends "false";
APT::Sandbox::User "$(id -un)";
#clear APT::Update::Post-Invoke;
#clear APT::Update::Post-Invoke-Success;
END
    apt-get -c "$folder/conf" -qq --error-on=any update
}

# debian TOOL ARG...: apt-get or apt-cache, on a machine with nothing installed. The lists are
# renewed daily, since mirrors drop the versions that old lists name.
debian() {
    cached apt "$(date +%F)" fetch_package_lists
    "$1" -c "$cache/apt/conf" "${@:2}"
}

# unpack FOLDER PACKAGE[:ARCH]...: unpacks just these packages.
unpack() {
    local folder=$1 package
    mkdir -p "$folder/debs"
    (cd "$folder/debs" && debian apt-get -qq download "${@:2}")
    for package in "$folder"/debs/*.deb; do dpkg -x "$package" "$folder"; done
    rm -r "$folder/debs"
}

# unpack_root FOLDER ARCH PACKAGE...: unpacks these packages and all that they depend on.
unpack_root() {
    local folder=$1 packages link
    say "Unpacking ${*:3} for $2"
    packages=$(debian apt-get -o APT::Architecture="$2" --simulate install "${@:3}" |
        awk -v arch="$2" '/^Inst/ { print $2 ($0 ~ /\[all\]\)/ ? "" : ":" arch) }')
    mapfile -t packages <<<"$packages"
    unpack "$folder" "${packages[@]}"
    # Absolute links would lead to this machine's own files.
    find "$folder" -type l -lname '/*' | while read -r link; do
        ln -sfnr "$folder$(readlink "$link")" "$link"
    done
}

# unpack_lacking FOLDER PACKAGE...: unpacks these packages for this machine, with the libraries that
# they need and it lacks. Installing them could remove or replace other packages.
unpack_lacking() {
    local packages
    packages=$(apt-get --simulate install --no-install-recommends "${@:2}" | awk '/^Inst/ { print $2 }')
    mapfile -t packages < <(printf '%s\n' "${@:2}" "$packages" | sort -u | grep .)
    unpack "$1" "${packages[@]}"
}

# Succeeds if the Rust on the PATH has, or can be given, the target's standard library.
have_rust_target() {
    need_rust
    [ ! -d "$(rustc --print target-libdir --target "$rust_target")" ] || return 0
    # A machine that has had to use Debian's Rust does not wait for rustup again.
    [ ! -f "$cache/rust.recipe" ] && has rustup && RUST_BACKTRACE=0 rustup target add "$rust_target" >&2
}

unpack_rust() {
    local libraries
    say "Unpacking Debian's Rust, since rustup cannot add $rust_target"
    libraries=$(debian apt-cache depends libstd-rust-web-dev | awk '$1 == "Depends:" { print $2 }')
    unpack_lacking "$1" rustc-web cargo-web rust-web-src libstd-rust-web-dev "$libraries"
    unpack "$1" libstd-rust-web-dev:{armhf,arm64}
}

# need_rust_target COMMAND: provides a Rust that can run `cargo COMMAND` for $rust_target.
need_rust_target() {
    if have_rust_target; then return; fi
    cached rust "" unpack_rust
    export PATH=$cache/rust/usr/bin:$PATH
    if [ "$1" = clippy ]; then
        cached clippy "" unpack rust-web-clippy
        PATH=$cache/clippy/usr/bin:$PATH
    fi
    export LD_LIBRARY_PATH=$cache/rust/usr/lib/x86_64-linux-gnu:$cache/rust/usr/lib
    # Debian ships no standard library for armel or Windows, so cargo builds one. Without `test`
    # here, `cargo test` would add it and then compile every dependency again.
    case $rust_target in
    armv5te-* | *-windows-*) export RUSTC_BOOTSTRAP=1 CARGO_UNSTABLE_BUILD_STD=std,test ;;
    esac
}
