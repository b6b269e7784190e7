//! The process's address space, and huge pages for new arrays. With small ones, page faults take longer than the samples.

/// The size of a huge page on x86-64, and on AArch64 with its usual small pages.
pub const HUGE_PAGE_BYTES: usize = 2 << 20;

/// Asks Linux to back the whole huge pages within `memory` as such, when they are first touched.
#[cfg_attr(not(target_os = "linux"), allow(unused_variables))]
pub fn advise_huge_pages(memory: &mut [u8]) {
    #[cfg(target_os = "linux")]
    if let Some(aligned) = memory.get_mut(memory.as_ptr().align_offset(HUGE_PAGE_BYTES)..)
        && aligned.len() >= HUGE_PAGE_BYTES
    {
        let length = aligned.len() - aligned.len() % HUGE_PAGE_BYTES;
        // SAFETY: the range is borrowed exclusively, and this advice changes neither its contents nor
        // its protection. If the kernel refuses, the pages just stay small.
        unsafe { libc::madvise(aligned.as_mut_ptr().cast(), length, libc::MADV_HUGEPAGE) };
    }
}

/// Whether a limit such as `ulimit -v` leaves this many bytes. Only Linux enforces one.
#[cfg_attr(not(target_os = "linux"), allow(unused_variables))]
pub fn has_address_space(bytes: usize) -> bool {
    #[cfg(target_os = "linux")]
    // SAFETY: the kernel picks an unused range, which nothing reads or writes before it is unmapped again.
    unsafe {
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;
        let start = libc::mmap(std::ptr::null_mut(), bytes, libc::PROT_NONE, flags, -1, 0);
        start != libc::MAP_FAILED && libc::munmap(start, bytes) == 0
    }
    #[cfg(not(target_os = "linux"))]
    true
}
