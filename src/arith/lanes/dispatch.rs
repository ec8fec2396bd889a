//! The macro that compiles a kernel for each back end, and calls the right version.

/// Turns `fn name<V>(backend, arguments…)` into a function that runs its body with the lanes `V`
/// of `backend`. Whatever the body calls with lanes must be `#[inline(always)]`, or it is compiled
/// without the vector instructions.
macro_rules! kernel {
    ($(#[$doc:meta])* $vis:vis fn $name:ident<$V:ident>($backend:ident $(, $arg:ident: $type:ty)* $(,)?)
        $(-> $output:ty)? $body:block) => {
        $(#[$doc])*
        #[allow(unsafe_code)]
        $vis fn $name($backend: $crate::arith::lanes::Backend $(, $arg: $type)*) $(-> $output)? {
            use $crate::arith::lanes::{self, Backend};

            // Only a body that calls other kernels needs the back end.
            #[allow(unused_variables)]
            #[inline(always)]
            fn generic<$V: lanes::Lanes>($backend: Backend $(, $arg: $type)*) $(-> $output)? $body

            #[inline(never)]
            fn baseline<L: lanes::Lanes>($backend: Backend $(, $arg: $type)*) $(-> $output)? {
                generic::<L>($backend $(, $arg)*)
            }

            #[cfg(target_arch = "x86_64")]
            #[target_feature(enable = "fma")]
            fn with_fma<L: lanes::Lanes>($backend: Backend $(, $arg: $type)*) $(-> $output)? {
                generic::<L>($backend $(, $arg)*)
            }

            #[cfg(target_arch = "x86_64")]
            #[target_feature(enable = "avx2,fma")]
            fn with_avx2<L: lanes::Lanes>($backend: Backend $(, $arg: $type)*) $(-> $output)? {
                generic::<L>($backend $(, $arg)*)
            }

            #[cfg(target_arch = "x86_64")]
            #[target_feature(enable = "avx2,fma,avx512f,avx512dq,avx512vl")]
            fn with_avx512<L: lanes::Lanes>($backend: Backend $(, $arg: $type)*) $(-> $output)? {
                generic::<L>($backend $(, $arg)*)
            }

            struct KernelVersions;

            impl lanes::Kernel for KernelVersions {
                type Function = unsafe fn(Backend $(, $type)*) $(-> $output)?;

                fn baseline<L: lanes::Lanes>() -> Self::Function {
                    baseline::<L>
                }
                #[cfg(target_arch = "x86_64")]
                fn with_fma<L: lanes::Lanes>() -> Self::Function {
                    with_fma::<L>
                }
                #[cfg(target_arch = "x86_64")]
                fn with_avx2<L: lanes::Lanes>() -> Self::Function {
                    with_avx2::<L>
                }
                #[cfg(target_arch = "x86_64")]
                fn with_avx512<L: lanes::Lanes>() -> Self::Function {
                    with_avx512::<L>
                }
            }

            let version = $backend.select::<KernelVersions>();
            // SAFETY: each version is a safe function but for the processor features that it
            // enables, and `select` returns one whose features have been detected.
            unsafe { version($backend $(, $arg)*) }
        }
    };
}
pub(crate) use kernel;
