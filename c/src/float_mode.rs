//! The default floating-point mode, for the length of a call.
//!
//! A program that is linked with fast-math, or built by Intel's compilers, flushes tiny numbers to zero, which would change
//! samples. One that traps invalid operations would stop at the NaN by which an attempt rejects. Threads that a call starts
//! inherit the default mode.

#[cfg(target_arch = "x86_64")]
mod register {
    pub type Mode = u32;
    pub const DEFAULT: Mode = 0x1F80;
    const FLAGS: Mode = 0x3F;

    pub fn read() -> Mode {
        let mut mode = 0;
        // SAFETY: it writes four bytes of a local.
        unsafe { std::arch::asm!("stmxcsr [{}]", in(reg) &raw mut mode, options(nostack)) };
        mode
    }

    pub fn write(mode: Mode) {
        // SAFETY: it reads four bytes of a local, and `in_default_mode` keeps Rust's arithmetic in the mode that Rust assumes.
        unsafe { std::arch::asm!("ldmxcsr [{}]", in(reg) &raw const mode, options(nostack)) };
    }

    pub fn is_default(mode: Mode) -> bool {
        mode & !FLAGS == DEFAULT
    }
}

#[cfg(target_arch = "aarch64")]
mod register {
    /// The control register, and the flags.
    pub type Mode = [u64; 2];
    pub const DEFAULT: Mode = [0; 2];

    pub fn read() -> Mode {
        let (control, flags);
        // SAFETY: it only reads two registers.
        unsafe {
            std::arch::asm!("mrs {}, fpcr", "mrs {}, fpsr", out(reg) control, out(reg) flags, options(nostack))
        };
        [control, flags]
    }

    pub fn write([control, flags]: Mode) {
        // SAFETY: `in_default_mode` keeps Rust's arithmetic in the mode that Rust assumes.
        unsafe {
            std::arch::asm!("msr fpcr, {}", "msr fpsr, {}", in(reg) control, in(reg) flags, options(nostack))
        };
    }

    pub fn is_default([control, _]: Mode) -> bool {
        control == 0
    }
}

#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
compile_error!("the C library serves x86-64 and AArch64");

/// Afterwards the caller has its own mode and exception flags again.
pub fn in_default_mode<R>(work: impl FnOnce() -> R) -> R {
    /// No arithmetic can move out of a function that is not inlined.
    #[inline(never)]
    fn apart<R>(work: impl FnOnce() -> R) -> R {
        work()
    }

    let callers = register::read();
    if !register::is_default(callers) {
        register::write(register::DEFAULT);
    }
    let result = apart(work);
    if register::read() != callers {
        register::write(callers);
    }
    result
}
