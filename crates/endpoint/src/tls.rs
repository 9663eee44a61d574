//! `https`, where the build and the processor allow it.

use ureq::config::ConfigBuilder;
use ureq::typestate::AgentScope;

type AgentBuilder = ConfigBuilder<AgentScope>;

/// Trusts the system's certificates, or those of `SSL_CERT_FILE` and `SSL_CERT_DIR`.
#[cfg(all(feature = "tls", any(target_arch = "x86_64", target_arch = "aarch64")))]
pub(crate) fn secure(config: AgentBuilder) -> Result<AgentBuilder, &'static str> {
    use ureq::tls::{Certificate, TlsConfig};

    // Without these, Graviola panics.
    #[cfg(target_arch = "x86_64")]
    let is_able = {
        use std::arch::is_x86_feature_detected as has;
        [has!("aes"), has!("pclmulqdq"), has!("bmi1"), has!("adx"), has!("avx"), has!("avx2")]
    };
    #[cfg(target_arch = "aarch64")]
    let is_able = {
        use std::arch::is_aarch64_feature_detected as has;
        [has!("neon"), has!("aes"), has!("pmull"), has!("sha2")]
    };
    if is_able.contains(&false) {
        return Err("this processor lacks the instructions that shapeproof's TLS needs");
    }
    let roots = rustls_native_certs::load_native_certs().certs;
    if roots.is_empty() {
        return Err("no root certificate was found; SSL_CERT_FILE names a file of them");
    }
    let roots = roots.iter().map(|it| Certificate::from_der(it).to_owned());
    let tls = TlsConfig::builder()
        .unversioned_rustls_crypto_provider(rustls_graviola::default_provider().into())
        .root_certs(roots.into());
    Ok(config.tls_config(tls.build()))
}

#[cfg(not(all(feature = "tls", any(target_arch = "x86_64", target_arch = "aarch64"))))]
pub(crate) fn secure(_: AgentBuilder) -> Result<AgentBuilder, &'static str> {
    Err("this build has no https, which takes the feature `tls`, on x86-64 or AArch64")
}
