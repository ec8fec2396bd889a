//! Which vector instructions the processor has, and which version of a kernel they can run.

use super::octet::Octet;
use super::traits::Lanes;
#[cfg(target_arch = "x86_64")]
use super::x86::{Avx2, Avx512};
use crate::error::{Error, Result};
use std::sync::LazyLock;

/// One function, generic over its lanes, compiled with each set of processor features.
/// The macro `kernel!` implements this.
pub trait Kernel {
    /// A pointer to the function. It is `unsafe` to call, as it may need those features.
    type Function;

    /// Needs no feature.
    fn baseline<V: Lanes>() -> Self::Function;
    /// Needs FMA.
    #[cfg(target_arch = "x86_64")]
    fn with_fma<V: Lanes>() -> Self::Function;
    /// Needs AVX2 and FMA.
    #[cfg(target_arch = "x86_64")]
    fn with_avx2<V: Lanes>() -> Self::Function;
    /// Needs AVX2, FMA, and the parts F, DQ and VL of AVX-512.
    #[cfg(target_arch = "x86_64")]
    fn with_avx512<V: Lanes>() -> Self::Function;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Instructions {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

/// A set of vector instructions that this processor has. Results do not depend on the choice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Backend(
    // Invariant, on which `select` relies: the processor has these instructions.
    // Only `Backend::detect` makes a value of this type.
    Instructions,
);

impl Backend {
    /// Asks the processor. The features must be those that `kernel!` enables.
    fn detect() -> Vec<Self> {
        let mut found = Vec::new();
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma") {
            if is_x86_feature_detected!("avx512f")
                && is_x86_feature_detected!("avx512dq")
                && is_x86_feature_detected!("avx512vl")
            {
                found.push(Self(Instructions::Avx512));
            }
            found.push(Self(Instructions::Avx2));
        }
        found.push(Self(Instructions::Portable));
        found
    }

    /// Every back end that this processor can run, fastest first.
    ///
    /// If the variable `SATOTATE_MAX_BACKEND` names one, the processor is taken to lack the faster ones.
    pub fn available() -> Vec<Self> {
        static FASTEST_ALLOWED: LazyLock<Option<String>> =
            LazyLock::new(|| std::env::var("SATOTATE_MAX_BACKEND").ok());
        let mut found = Self::detect();
        let allowed = FASTEST_ALLOWED.as_deref();
        let first_allowed = found
            .iter()
            .position(|backend| Some(backend.name()) == allowed);
        found.drain(..first_allowed.unwrap_or(0));
        found
    }

    /// The back end called `avx512`, `avx2` or `portable`, if this processor has it.
    pub fn named(name: &str) -> Result<Self> {
        let available = Self::available();
        let found = available.iter().find(|backend| backend.name() == name);
        found.copied().ok_or_else(|| {
            let names: Vec<_> = available.iter().map(|backend| backend.name()).collect();
            Error::input(format!(
                "no back end {name:?} here: this processor has {}",
                names.join(", ")
            ))
        })
    }

    /// The name that [`Backend::named`] takes.
    pub fn name(self) -> &'static str {
        match self.0 {
            Instructions::Portable => "portable",
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx2 => "avx2",
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx512 => "avx512",
        }
    }

    /// The version of a kernel for this back end. The processor has every feature that the chosen
    /// method of [`Kernel`] is named for.
    ///
    /// This is the only place where an x86 lane type is handed out.
    #[inline(always)]
    pub(crate) fn select<K: Kernel>(self) -> K::Function {
        match self.0 {
            // Without this, x86 would do each fused multiply-add by a call to the C library.
            #[cfg(target_arch = "x86_64")]
            Instructions::Portable if is_x86_feature_detected!("fma") => K::with_fma::<Octet>(),
            Instructions::Portable => K::baseline::<Octet>(),
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx2 => K::with_avx2::<Avx2>(),
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx512 => K::with_avx512::<Avx512>(),
        }
    }
}

impl Default for Backend {
    fn default() -> Self {
        Self::available()[0]
    }
}
