//! What the user's locale means for a JVM.

/// Whether a JVM that we start takes the names of files for UTF-8.
#[cfg(target_os = "linux")]
pub fn names_files_in_utf8() -> bool {
    // SAFETY: the empty name selects the environment's locale. Its text is read before it is freed.
    unsafe {
        let locale = libc::newlocale(libc::LC_ALL_MASK, c"".as_ptr(), std::ptr::null_mut());
        if locale.is_null() {
            return false;
        }
        let is_utf8 =
            std::ffi::CStr::from_ptr(libc::nl_langinfo_l(libc::CODESET, locale)) == c"UTF-8";
        libc::freelocale(locale);
        is_utf8
    }
}

/// On macOS it always does.
#[cfg(not(target_os = "linux"))]
pub fn names_files_in_utf8() -> bool {
    true
}
