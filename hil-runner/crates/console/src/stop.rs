//! Stopping in good order on Ctrl-C, SIGTERM or a hang-up.

use std::sync::{
    Arc, LazyLock,
    atomic::{AtomicBool, Ordering},
};

use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};

static REQUESTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// Makes these signals ask for a stop, in place of ending the process.
pub fn catch_signals() {
    for signal in [SIGINT, SIGTERM, SIGHUP] {
        let _ = signal_hook::flag::register(signal, Arc::clone(&REQUESTED));
    }
    // A file-size limit then shows as an error from the write, which can be reported.
    let _ = signal_hook::flag::register(SIGXFSZ, Arc::default());
}

/// Asks every loop to stop.
pub fn request() {
    REQUESTED.store(true, Ordering::Relaxed);
}

/// Whether it is time to stop.
pub fn requested() -> bool {
    REQUESTED.load(Ordering::Relaxed)
}
