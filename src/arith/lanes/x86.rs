//! Lanes in AVX2 and AVX-512 registers.
//!
//! # Safety
//!
//! Every method of a type here may run the instructions named in that type's contract. The methods
//! are safe because the types cannot be named outside `lanes`, and inside it only `Backend::select`
//! names them, after those instructions have been detected. So wherever code runs with one of them
//! as a type parameter, its contract holds. Never export them, not even behind `impl Lanes`.
//!
//! Values move between registers and arrays by `transmute`, which checks their sizes, and every bit
//! pattern is valid on both sides.
#![allow(unsafe_code)]

use super::octet::Octet;
use super::traits::{IntegerLanes, Lanes, Register};
use std::arch::x86_64::*;
use std::mem::transmute;
use std::ops::{Add, Mul, Sub};

/// The rounding mode: to nearest, with ties to even, and raising no exception.
const NEAREST: i32 = _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC;

/// Eight doubles in two registers.
///
/// # Safety
///
/// The processor must have AVX2 and FMA.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Avx2(__m256d, __m256d);

/// Eight doubles in one register.
///
/// # Safety
///
/// The processor must have AVX2, FMA, and AVX-512 F, DQ and VL.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Avx512(__m512d);

/// One register of [`Avx2`], reached only through that type and under its contract.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Ymm(__m256d);

/// Likewise for [`Avx512`].
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Zmm(__m512d);

/// The integer lanes of both [`Avx2`] and [`Avx512`], and reached only through them.
///
/// # Safety
///
/// The processor must have AVX2.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Integers(__m256i);

/// A method that is one intrinsic on each of the listed registers of `$type`.
macro_rules! intrinsic {
    ($type:ident [0], $method:ident($($arg:ident),*) = $intrinsic:expr) => {
        #[inline(always)]
        fn $method(self $(, $arg: Self)*) -> Self {
            // SAFETY: the processor has the instruction, by the contract of the type.
            unsafe { $type($intrinsic(self.0 $(, $arg.0)*)) }
        }
    };
    ($type:ident [0, 1], $method:ident($($arg:ident),*) = $intrinsic:expr) => {
        #[inline(always)]
        fn $method(self $(, $arg: Self)*) -> Self {
            // SAFETY: the processor has the instruction, by the contract of the type.
            unsafe { $type($intrinsic(self.0 $(, $arg.0)*), $intrinsic(self.1 $(, $arg.1)*)) }
        }
    };
}

macro_rules! operators {
    ($type:ident $halves:tt: $($trait:ident $method:ident $intrinsic:ident),*) => {$(
        impl $trait for $type {
            type Output = Self;
            intrinsic!($type $halves, $method(b) = $intrinsic);
        }
    )*};
}
operators!(Avx2 [0, 1]: Add add _mm256_add_pd, Sub sub _mm256_sub_pd, Mul mul _mm256_mul_pd);
operators!(Avx512 [0]: Add add _mm512_add_pd, Sub sub _mm512_sub_pd, Mul mul _mm512_mul_pd);
operators!(Ymm [0]: Add add _mm256_add_pd, Sub sub _mm256_sub_pd, Mul mul _mm256_mul_pd);
operators!(Zmm [0]: Add add _mm512_add_pd, Sub sub _mm512_sub_pd, Mul mul _mm512_mul_pd);
operators!(Integers [0]: Add add _mm256_add_epi32, Sub sub _mm256_sub_epi32);

impl IntegerLanes for Integers {
    #[inline(always)]
    fn load(from: &[i32; 8]) -> Self {
        // SAFETY: both types are eight integers.
        unsafe { transmute(*from) }
    }
    #[inline(always)]
    fn store(self) -> [i32; 8] {
        // SAFETY: both types are eight integers.
        unsafe { transmute(self) }
    }
    #[inline(always)]
    fn shift_left<const BITS: i32>(self) -> Self {
        // SAFETY: by the contract, the processor has AVX2.
        unsafe { Self(_mm256_slli_epi32::<BITS>(self.0)) }
    }
    #[inline(always)]
    fn shift_right<const BITS: i32>(self) -> Self {
        // SAFETY: by the contract, the processor has AVX2.
        unsafe { Self(_mm256_srai_epi32::<BITS>(self.0)) }
    }
}

macro_rules! register {
    ($type:ident, $doubles:literal, $mul_add:ident, $neg_mul_add:ident) => {
        impl Register for $type {
            const PER_OCTET: usize = 8 / $doubles;

            intrinsic!($type[0], mul_add(b, c) = $mul_add);
            intrinsic!($type[0], neg_mul_add(b, c) = $neg_mul_add);

            #[inline(always)]
            fn splat(x: f64) -> Self {
                Self::load(&Octet([x; 8]), 0)
            }
            #[inline(always)]
            fn load(from: &Octet, part: usize) -> Self {
                // SAFETY: both types are so many doubles.
                unsafe { transmute::<[f64; $doubles], Self>(from.0.as_chunks().0[part]) }
            }
            #[inline(always)]
            fn store(self, to: &mut Octet, part: usize) {
                // SAFETY: both types are so many doubles.
                to.0.as_chunks_mut().0[part] = unsafe { transmute::<Self, [f64; $doubles]>(self) };
            }
        }
    };
}
register!(Ymm, 4, _mm256_fmadd_pd, _mm256_fnmadd_pd);
register!(Zmm, 8, _mm512_fmadd_pd, _mm512_fnmadd_pd);

/// The methods that only move data, which are the same for both types.
macro_rules! moves {
    () => {
        #[inline(always)]
        fn prefetch(address: usize) {
            // SAFETY: a prefetch reads nothing and never faults, whatever the address.
            unsafe { _mm_prefetch::<_MM_HINT_T1>(std::ptr::without_provenance(address)) }
        }
        #[inline(always)]
        fn splat(x: f64) -> Self {
            Self::load(&Octet([x; 8]))
        }
        #[inline(always)]
        fn load(from: &Octet) -> Self {
            // SAFETY: both types are eight doubles.
            unsafe { transmute(*from) }
        }
        #[inline(always)]
        fn store(self) -> Octet {
            // SAFETY: both types are eight doubles.
            unsafe { transmute(self) }
        }
    };
}

impl Lanes for Avx2 {
    // Half of the 16 registers, at two to a value.
    const ACCUMULATORS: usize = 4;
    type Integers = Integers;
    type Register = Ymm;

    moves!();
    intrinsic!(Avx2 [0, 1], mul_add(b, c) = _mm256_fmadd_pd);
    intrinsic!(Avx2 [0, 1], mul_sub(b, c) = _mm256_fmsub_pd);
    intrinsic!(Avx2 [0, 1], neg_mul_add(b, c) = _mm256_fnmadd_pd);
    intrinsic!(Avx2 [0, 1], round() = _mm256_round_pd::<NEAREST>);

    #[inline(always)]
    fn equal(self, other: Self) -> u8 {
        // SAFETY: by the contract, the processor has AVX.
        unsafe {
            let low = _mm256_movemask_pd(_mm256_cmp_pd::<_CMP_EQ_OQ>(self.0, other.0));
            let high = _mm256_movemask_pd(_mm256_cmp_pd::<_CMP_EQ_OQ>(self.1, other.1));
            (low | high << 4) as u8
        }
    }
    #[inline(always)]
    fn from_integers(from: &[i32; 8]) -> Self {
        // SAFETY: by the contract, the processor has AVX, and both types are eight integers.
        unsafe {
            let [low, high]: [__m128i; 2] = transmute(*from);
            Self(_mm256_cvtepi32_pd(low), _mm256_cvtepi32_pd(high))
        }
    }
    #[inline(always)]
    fn to_integers(self) -> [i32; 8] {
        // SAFETY: by the contract, the processor has AVX, and both types are eight integers.
        unsafe { transmute([_mm256_cvtpd_epi32(self.0), _mm256_cvtpd_epi32(self.1)]) }
    }
}

impl Lanes for Avx512 {
    // Of 32 registers. No kernel has more than eight sums.
    const ACCUMULATORS: usize = 8;
    type Integers = Integers;
    type Register = Zmm;

    moves!();
    intrinsic!(Avx512[0], mul_add(b, c) = _mm512_fmadd_pd);
    intrinsic!(Avx512[0], mul_sub(b, c) = _mm512_fmsub_pd);
    intrinsic!(Avx512[0], neg_mul_add(b, c) = _mm512_fnmadd_pd);
    intrinsic!(Avx512[0], round() = _mm512_roundscale_pd::<NEAREST>);

    #[inline(always)]
    fn equal(self, other: Self) -> u8 {
        // SAFETY: by the contract, the processor has AVX-512.
        unsafe { _mm512_cmp_pd_mask::<_CMP_EQ_OQ>(self.0, other.0) }
    }
    #[inline(always)]
    fn from_integers(from: &[i32; 8]) -> Self {
        // SAFETY: by the contract, the processor has AVX-512, and both types are eight integers.
        unsafe { Self(_mm512_cvtepi32_pd(transmute::<[i32; 8], __m256i>(*from))) }
    }
    #[inline(always)]
    fn to_integers(self) -> [i32; 8] {
        // SAFETY: by the contract, the processor has AVX-512, and both types are eight integers.
        unsafe { transmute(_mm512_cvtpd_epi32(self.0)) }
    }
}
