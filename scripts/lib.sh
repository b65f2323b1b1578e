# shellcheck shell=bash
# Sets a machine up for the other scripts. Source it from the top of the repository.

# shellcheck disable=SC2034 # The scripts that source this file use it.
target=$(realpath -m "${CARGO_TARGET_DIR:-target}")

say() { printf '==> %s\n' "$*" >&2; }

die() {
    printf '%s: %s\n' "$0" "$*" >&2
    exit 1
}

has() { command -v "$1" >/dev/null; }

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else has sudo && sudo "$@"; fi
}

# need_packages PACKAGE[:COMMAND]...
# Installs the Debian or Ubuntu packages that are missing. One whose COMMAND is on the PATH is
# not missing, wherever that came from.
need_packages() {
    local entry package missing=()
    for entry; do
        package=${entry%%:*}
        if [[ $entry == *:* ]] && has "${entry#*:}"; then continue; fi
        if dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null | grep -x installed >/dev/null; then
            continue
        fi
        missing+=("$package")
    done
    [ "${#missing[@]}" -gt 0 ] || return 0
    if ! has apt-get; then
        say "This is not Debian or Ubuntu, so make sure that you have the like of: ${missing[*]}"
        return 0
    fi
    say "Installing ${missing[*]}"
    # One broken source fails the update, though the packages may come from another.
    as_root apt-get update -qq || true
    as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2 ||
        die "cannot install packages; run this as root, then try again: apt-get install ${missing[*]}"
}

# Installs what the features `alsa` and `video` build against, and sets `features` to cargo's flags for all.
need_media_libraries() {
    need_packages pkg-config:pkg-config libclang-dev lib{asound2,avcodec,avformat,swscale,swresample}-dev
    features=(--all-features)
    # The bindings must be told of the pixel formats that Raspberry Pi OS adds to FFmpeg.
    if grep -qs AV_PIX_FMT_RPI4_8 "$(pkg-config --variable=includedir libavutil)/libavutil/pixfmt.h"; then
        features+=(--features ffmpeg-next/rpi)
    fi
}

# cargo_is_at_least VERSION
cargo_is_at_least() {
    local found
    found=$(cargo --version 2>/dev/null | cut -d ' ' -f 2) &&
        printf '%s\n' "$1" "$found" | sort --check=quiet --version-sort
}

# Provides a C linker and a Rust that is new enough. It edits no shell profile, and leaves an
# existing rustup's default toolchain as it is.
need_rust() {
    local wanted cure
    need_packages gcc:cc libc6-dev
    wanted=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
    cargo_is_at_least "$wanted" && return
    # A distribution's old cargo may hide rustup's.
    PATH=${CARGO_HOME:-$HOME/.cargo}/bin:$PATH
    cargo_is_at_least "$wanted" && return

    cure="install Rust $wanted or later from https://rustup.rs, put its cargo first on the PATH and try again"
    if ! has rustup; then
        need_packages curl:curl ca-certificates
        say "Installing rustup in ${CARGO_HOME:-$HOME/.cargo}, since paneld needs Rust $wanted"
        curl --proto '=https' --tlsv1.2 -fsS https://sh.rustup.rs |
            sh -s -- -y --no-modify-path --profile minimal ||
            die "cannot install rustup; $cure"
        cargo_is_at_least "$wanted" && return
    fi
    export RUSTUP_TOOLCHAIN=$wanted
    if ! rustup run "$wanted" cargo --version >/dev/null 2>&1; then
        say "Installing Rust $wanted with rustup"
        rustup toolchain install "$wanted" --profile minimal --no-self-update ||
            die "cannot install the toolchain; $cure"
    fi
    cargo_is_at_least "$wanted" || die "cargo is still too old; $cure"
}
