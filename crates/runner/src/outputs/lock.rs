//! A file lock that allows one writer at a time. The operating system holds the lock, so it is
//! released however the process ends.

use std::fs::{File, TryLockError};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, bail};
use same_file::Handle;

use super::staging::create_directory;

pub struct Lock {
    path: PathBuf,
    _file: File,
}

impl Lock {
    /// Locks the file `name` in `directory`. Error messages say that the lock guards `what`.
    pub fn take(directory: &Path, name: &str, what: &Path) -> Result<Self> {
        create_directory(directory)?;
        let path = directory.join(format!(".{name}.lock"));
        let cannot_write = || format!("cannot write in {}", directory.display());
        loop {
            let opened = File::options().read(true).append(true).create(true).open(&path);
            let mut file = opened.with_context(cannot_write)?;
            // Some cluster file systems do not support locks. The run goes on without one there.
            if matches!(file.try_lock(), Err(TryLockError::WouldBlock)) {
                bail!(
                    "{} is locked by another run{}; wait for it, or use another --out",
                    what.display(),
                    holder(&path).map(|holder| format!(", {holder}")).unwrap_or_default()
                );
            }
            // The previous holder may have removed the file since this process opened it.
            let held = file.try_clone().and_then(Handle::from_file).with_context(cannot_write)?;
            if Handle::from_path(&path).is_ok_and(|named| named == held) {
                file.set_len(0)
                    .and_then(|()| file.write_all(this_run().as_bytes()))
                    .with_context(cannot_write)?;
                return Ok(Self { path, _file: file });
            }
        }
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        _ = std::fs::remove_file(&self.path);
    }
}

fn this_run() -> String {
    let words: Vec<String> =
        std::env::args_os().skip(1).map(|word| word.display().to_string()).collect();
    let host = gethostname::gethostname();
    format!("process {} on {} (`runner {}`)", std::process::id(), host.display(), words.join(" "))
}

/// Returns the name of the lock's holder. It retries briefly, because a holder writes its name just
/// after taking the lock.
fn holder(path: &Path) -> Option<String> {
    (0..20).find_map(|attempt| {
        std::thread::sleep(Duration::from_millis(attempt));
        std::fs::read_to_string(path).ok().filter(|text| !text.is_empty())
    })
}
