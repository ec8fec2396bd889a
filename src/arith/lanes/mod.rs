//! Eight doubles side by side, and the choice of the instructions that work on them.
//!
//! A kernel is written once over [`Lanes`], and [`kernel!`] compiles it for each back end.
//! All `unsafe` code of the crate is in this module.

mod modular;
mod portable;
#[cfg(target_arch = "x86_64")]
mod x86;

use crate::error::{Error, Result};
pub use modular::Modulo;
pub use portable::Octet;
use std::ops::{Add, Mul, Sub};
use std::sync::LazyLock;
#[cfg(target_arch = "x86_64")]
pub use x86::{Avx2, Avx512};

/// Eight 32-bit integers in a register.
pub trait IntegerLanes: Copy + Add<Output = Self> + Sub<Output = Self> {
    fn load(from: &[i32; 8]) -> Self;
    fn store(self) -> [i32; 8];
    /// Arithmetic shifts.
    fn shift_left<const BITS: i32>(self) -> Self;
    fn shift_right<const BITS: i32>(self) -> Self;
}

/// Eight doubles in registers. Every operation is rounded as in IEEE 754, so all back ends agree.
pub trait Lanes: Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> {
    /// How many accumulators fit in the registers, beside a few operands.
    const ACCUMULATORS: usize;
    type Integers: IntegerLanes;

    fn splat(x: f64) -> Self;
    fn load(from: &Octet) -> Self;
    fn store(self) -> Octet;
    fn from_integers(from: &[i32; 8]) -> Self;
    /// The lanes must hold integers that fit.
    fn to_integers(self) -> [i32; 8];
    /// `self * b + c`, rounded once.
    fn mul_add(self, b: Self, c: Self) -> Self;
    /// `self * b - c`, rounded once.
    fn mul_sub(self, b: Self, c: Self) -> Self;
    /// `c - self * b`, rounded once.
    fn neg_mul_add(self, b: Self, c: Self) -> Self;
    fn round(self) -> Self;
    /// A bit for each lane in which the two are equal.
    fn equal(self, other: Self) -> u8;

    /// A hint that this address will be used before long. It need not be valid.
    #[inline(always)]
    fn prefetch(_address: usize) {}

    /// Likewise for an item of a slice, which may lie beyond its end.
    #[inline(always)]
    fn prefetch_at<T>(items: &[T], index: usize) {
        Self::prefetch(items.as_ptr().addr() + index * size_of::<T>());
    }

    /// The integer nearest to `self * b`, which must be below 2^51 in size.
    #[inline(always)]
    fn rounded_product(self, b: Self) -> Self {
        // Doubles between 2^52 and 2^53 are exactly the integers.
        let shift = Self::splat(1.5 * (1u64 << 52) as f64);
        self.mul_add(b, shift) - shift
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Instructions {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

/// A set of vector instructions that this processor has. Results do not depend on the choice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Backend(Instructions);

impl Backend {
    /// Every back end that this processor can run, fastest first.
    ///
    /// If the variable `SATOTATE_MAX_BACKEND` names one, the processor is taken to lack the faster ones.
    pub fn available() -> Vec<Self> {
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
        static CAP: LazyLock<Option<String>> =
            LazyLock::new(|| std::env::var("SATOTATE_MAX_BACKEND").ok());
        if let Some(faster) = found
            .iter()
            .position(|backend| Some(backend.name()) == CAP.as_deref())
        {
            found.drain(..faster);
        }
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

    pub(crate) fn instructions(self) -> Instructions {
        self.0
    }
}

impl Default for Backend {
    fn default() -> Self {
        Self::available()[0]
    }
}

/// Turns `fn name<V>(backend, arguments…)` into a function that runs its body with the lanes `V`
/// of `backend`. Whatever the body calls with lanes must be `#[inline(always)]`, or it is compiled
/// without the vector instructions.
macro_rules! kernel {
    ($(#[$doc:meta])* $vis:vis fn $name:ident<$V:ident>($backend:ident $(, $arg:ident: $type:ty)* $(,)?)
        $(-> $output:ty)? $body:block) => {
        $(#[$doc])*
        #[allow(unsafe_code)]
        $vis fn $name($backend: $crate::arith::lanes::Backend $(, $arg: $type)*) $(-> $output)? {
            use $crate::arith::lanes::{self, Backend, Instructions};

            // Only a body that calls other kernels needs the back end.
            #[allow(unused_variables)]
            #[inline(always)]
            fn generic<$V: lanes::Lanes>($backend: Backend $(, $arg: $type)*) $(-> $output)? $body

            #[cfg(target_arch = "x86_64")]
            #[target_feature(enable = "avx2,fma")]
            fn avx2($backend: Backend $(, $arg: $type)*) $(-> $output)? {
                generic::<lanes::Avx2>($backend $(, $arg)*)
            }

            #[cfg(target_arch = "x86_64")]
            #[target_feature(enable = "avx2,fma,avx512f,avx512dq,avx512vl")]
            fn avx512($backend: Backend $(, $arg: $type)*) $(-> $output)? {
                generic::<lanes::Avx512>($backend $(, $arg)*)
            }

            #[inline(never)]
            fn portable($backend: Backend $(, $arg: $type)*) $(-> $output)? {
                generic::<lanes::Octet>($backend $(, $arg)*)
            }

            // Without this, x86 would do each fused multiply-add by a call to the C library.
            #[cfg(target_arch = "x86_64")]
            #[target_feature(enable = "fma")]
            fn portable_with_fma($backend: Backend $(, $arg: $type)*) $(-> $output)? {
                generic::<lanes::Octet>($backend $(, $arg)*)
            }

            match $backend.instructions() {
                // SAFETY: the guard has just detected the feature.
                #[cfg(target_arch = "x86_64")]
                Instructions::Portable if is_x86_feature_detected!("fma") => unsafe {
                    portable_with_fma($backend $(, $arg)*)
                },
                Instructions::Portable => portable($backend $(, $arg)*),
                // SAFETY: only `Backend::available` makes this value, on detecting these features.
                #[cfg(target_arch = "x86_64")]
                Instructions::Avx2 => unsafe { avx2($backend $(, $arg)*) },
                // SAFETY: likewise.
                #[cfg(target_arch = "x86_64")]
                Instructions::Avx512 => unsafe { avx512($backend $(, $arg)*) },
            }
        }
    };
}
pub(crate) use kernel;
