//! Choosing between a vector kernel and its portable twin.

/// An instruction set that this processor is known to have.
///
/// There is no way to name one that it lacks, so a value is the proof that a kernel needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct InstructionSet {
    avx2: bool,
}

impl InstructionSet {
    /// Plain 64-bit arithmetic, which runs anywhere.
    pub const PORTABLE: Self = Self { avx2: false };

    /// The fastest set available.
    #[inline]
    pub fn best() -> Self {
        Self { avx2: detect_avx2() }
    }

    /// Every set available, the portable one first.
    pub fn available() -> impl Iterator<Item = Self> {
        let best = Self::best();
        core::iter::once(Self::PORTABLE).chain(best.avx2.then_some(best))
    }

    /// Whether the set includes AVX2, and with it BMI1, BMI2, FMA and POPCNT.
    #[inline]
    pub fn has_avx2(self) -> bool {
        self.avx2
    }
}

#[cfg(all(target_arch = "x86_64", feature = "std"))]
#[inline]
fn detect_avx2() -> bool {
    static DETECTED: std::sync::LazyLock<bool> = std::sync::LazyLock::new(|| {
        is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("fma")
            && is_x86_feature_detected!("popcnt")
    });
    *DETECTED
}

/// Without run-time detection, only the compiler's flags can vouch for the processor.
#[cfg(not(all(target_arch = "x86_64", feature = "std")))]
#[inline]
fn detect_avx2() -> bool {
    cfg!(all(
        target_arch = "x86_64",
        target_feature = "avx2",
        target_feature = "bmi1",
        target_feature = "bmi2",
        target_feature = "fma",
        target_feature = "popcnt",
    ))
}
