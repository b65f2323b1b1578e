//! Ed25519 keys in the PEM files that `openssl genpkey` and `openssl pkey -pubout` also make.

use std::fs::File;
use std::io::Write;
use std::path::Path;

use anyhow::{Context, anyhow, ensure};
use ed25519_dalek::pkcs8::spki::der::pem::LineEnding;
use ed25519_dalek::pkcs8::{
    DecodePrivateKey, DecodePublicKey, EncodePrivateKey, EncodePublicKey, KeypairBytes,
};
use ed25519_dalek::{SigningKey, VerifyingKey};

use crate::{file_system, text_file};

/// Writes a new pair of keys. It replaces no file, since panels cannot be updated without their key.
pub fn make_keys(private: &Path, public: &Path) -> anyhow::Result<()> {
    for path in [private, public] {
        ensure!(!path.exists(), "{path:?} exists already; give a new name");
    }
    let mut secret_key = [0; 32];
    getrandom::fill(&mut secret_key)
        .map_err(|error| anyhow!("cannot get random bytes: {error}"))?;
    let public_pem = SigningKey::from_bytes(&secret_key)
        .verifying_key()
        .to_public_key_pem(LineEnding::LF)
        .map_err(anyhow::Error::msg)?;
    // OpenSSL 3.0 cannot read the newer form, which holds the public key too.
    let pair = KeypairBytes {
        secret_key,
        public_key: None,
    };
    let private_pem = pair.to_pkcs8_pem(LineEnding::LF);
    let private_pem = private_pem.map_err(anyhow::Error::msg)?;
    for (path, mode, pem) in [
        (private, 0o600, &*private_pem),
        (public, 0o644, &public_pem),
    ] {
        file_system::create_new(path, mode)
            .and_then(|mut file| file.write_all(pem.as_bytes()))
            .with_context(|| format!("cannot write {path:?}"))?;
    }
    Ok(())
}

/// Reads the key that signs bundles.
pub fn read_private_key(path: &Path) -> anyhow::Result<SigningKey> {
    SigningKey::from_pkcs8_pem(read(path)?.trim()).map_err(|_| {
        anyhow!(
            "{path:?} is not an unencrypted Ed25519 private key in PEM form; make one with `panelctl keygen`"
        )
    })
}

/// Reads the key that checks a bundle's signature.
pub fn read_public_key(path: &Path) -> anyhow::Result<VerifyingKey> {
    VerifyingKey::from_public_key_pem(read(path)?.trim()).map_err(|_| {
        anyhow!(
            "{path:?} is not an Ed25519 public key in PEM form; give the .pub file of `panelctl keygen`"
        )
    })
}

fn read(path: &Path) -> anyhow::Result<String> {
    let text = || anyhow::Ok(text_file::read(File::open(path)?)?);
    text().with_context(|| format!("cannot read the key {path:?}"))
}
