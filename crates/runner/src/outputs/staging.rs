//! Atomic writing of a set of files. All are first written under temporary names, and then renamed
//! into place.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use tempfile::NamedTempFile;

use super::standing::Standing;

const UNFINISHED: &str = ".unfinished";
/// The number of symbolic links after which a chain is treated as a loop.
const MOST_LINKS: usize = 40;

struct Staged {
    file: NamedTempFile,
    path: PathBuf,
    /// The file to write, which differs from `path` if that is a symbolic link.
    target: PathBuf,
}

#[derive(Default)]
pub struct Outputs {
    staged: Vec<Staged>,
    stale: Vec<PathBuf>,
    /// The existing files that must be moved out of the way, each with its new name.
    set_aside: Vec<(PathBuf, PathBuf)>,
}

pub fn create_directory(directory: &Path) -> Result<()> {
    std::fs::create_dir_all(directory)
        .with_context(|| format!("cannot create the directory {}", directory.display()))
}

impl Outputs {
    pub fn add(&mut self, path: PathBuf, bytes: impl AsRef<[u8]>) -> Result<()> {
        self.add_with(path, |out| out.write_all(bytes.as_ref()))
    }

    /// Adds a file that replaces an existing file with this `standing`. If replacing it could lose
    /// someone's work, the old file is renamed and a note about that is returned.
    pub fn replace(
        &mut self,
        path: PathBuf,
        standing: Standing,
        bytes: &[u8],
    ) -> Result<Option<String>> {
        let is_safe = matches!(standing, Standing::Free | Standing::Ours)
            || std::fs::read(&path).is_ok_and(|earlier| earlier == bytes);
        self.add(path.clone(), bytes)?;
        if is_safe {
            return Ok(None);
        }
        let target = followed(&path)?;
        let ending = target.extension().unwrap_or_default().display();
        let mut names = (1..).map(|number| target.with_extension(format!("old{number}.{ending}")));
        let aside =
            names.find(|name| name.symlink_metadata().is_err()).context("no name is free")?;
        let note = format!(
            "Kept the earlier {} as {}, in case it was edited",
            path.display(),
            aside.display()
        );
        self.set_aside.push((target, aside));
        Ok(Some(note))
    }

    pub fn add_with(
        &mut self,
        path: PathBuf,
        write: impl FnOnce(&mut BufWriter<&File>) -> std::io::Result<()>,
    ) -> Result<()> {
        let cannot_write = || format!("cannot write {}", path.display());
        create_directory(directory_of(&path))?;
        let target = followed(&path).with_context(cannot_write)?;
        let existing = std::fs::metadata(&target).ok();
        ensure!(
            existing.as_ref().is_none_or(|existing| existing.is_file()),
            "{}: something that is not a file is in the way",
            cannot_write()
        );
        let stage = || {
            let file = unfinished_beside(&target)?;
            if let Some(existing) = existing {
                // Some file systems have no permissions, so a failure is ignored.
                _ = file.as_file().set_permissions(existing.permissions());
            }
            let mut out = BufWriter::new(file.as_file());
            write(&mut out)?;
            out.into_inner()?.sync_all()?;
            std::io::Result::Ok(file)
        };
        let file = stage().with_context(cannot_write)?;
        self.staged.push(Staged { file, path, target });
        Ok(())
    }

    /// Marks `path` to be removed when the files are committed.
    pub fn remove(&mut self, path: PathBuf) {
        self.stale.push(path);
    }

    /// Renames the files into place in the order in which they were added, and returns their paths.
    /// A file that records the hashes of the others should be added last: see [`unfinished`].
    pub fn commit(mut self) -> Result<Vec<PathBuf>> {
        let (mut written, mut directories) = (Vec::new(), std::collections::BTreeSet::new());
        for (path, aside) in self.set_aside {
            std::fs::rename(&path, aside)
                .with_context(|| format!("cannot rename {}", path.display()))?;
        }
        // From here on a failure leaves the temporary files, as a kill would, so that the next run
        // can recognise this run's outputs.
        self.staged.iter_mut().for_each(|own| own.file.disable_cleanup(true));
        let targets = Vec::from_iter(self.staged.iter().map(|own| own.target.clone()));
        for path in self.stale {
            std::fs::remove_file(&path)
                .with_context(|| format!("cannot remove {}, which is stale", path.display()))?;
            directories.insert(directory_of(&path).to_owned());
        }
        for Staged { file, path, target } in self.staged {
            file.persist(&target)
                .map_err(|failure| failure.error)
                .with_context(|| format!("cannot write {}", path.display()))?;
            directories.insert(directory_of(&target).to_owned());
            written.push(path);
        }
        // A rename survives a power cut only once its directory is synced. Some systems cannot sync
        // directories.
        for directory in directories {
            _ = File::open(directory).and_then(|directory| directory.sync_all());
        }
        // A failure to remove leftovers is harmless, so it is ignored.
        for leftover in targets.iter().flat_map(|target| leftovers(target)) {
            _ = std::fs::remove_file(leftover);
        }
        Ok(written)
    }
}

/// Returns the texts that killed runs were about to rename to `path`.
///
/// A run that is killed between its renames leaves new files beside an old record of hashes. The
/// record that holds the new files' hashes is among these texts.
pub fn unfinished(path: &Path) -> Vec<String> {
    let left = followed(path).map(|target| leftovers(&target)).unwrap_or_default();
    left.iter().filter_map(|leftover| std::fs::read_to_string(leftover).ok()).collect()
}

fn directory_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Returns the end of a chain of symbolic links. The file there need not exist yet.
fn followed(path: &Path) -> Result<PathBuf> {
    let next = |link: &PathBuf| Some(directory_of(link).join(std::fs::read_link(link).ok()?));
    let end = std::iter::successors(Some(path.to_owned()), next).take(MOST_LINKS).last();
    end.filter(|end| !end.is_symlink()).context("its symbolic links form a loop")
}

fn unfinished_prefix(target: &Path) -> String {
    format!(".{}~", target.file_name().unwrap_or_default().display())
}

/// Creates a temporary file beside `target`. The file stays locked while this process lives, which
/// distinguishes it from a leftover.
fn unfinished_beside(target: &Path) -> std::io::Result<NamedTempFile> {
    let prefix = unfinished_prefix(target);
    loop {
        // Creating the file with this closure gives it the usual permissions, and not the private
        // ones of a temporary file.
        let file = tempfile::Builder::new()
            .prefix(&prefix)
            .suffix(UNFINISHED)
            .make_in(directory_of(target), |path| File::create_new(path))?;
        if file.as_file().lock().is_err() || file.path().exists() {
            return Ok(file);
        }
    }
}

/// Returns the temporary files for `target` that no running process has locked.
fn leftovers(target: &Path) -> Vec<PathBuf> {
    let (entries, prefix) = (std::fs::read_dir(directory_of(target)), unfinished_prefix(target));
    let is_left = |path: &PathBuf| {
        let name = path.file_name().unwrap_or_default().display().to_string();
        name.starts_with(&prefix)
            && name.ends_with(UNFINISHED)
            && File::open(path).is_ok_and(|file| file.try_lock().is_ok())
    };
    entries.into_iter().flatten().flatten().map(|entry| entry.path()).filter(is_left).collect()
}
