//! Files appear whole or not at all: a set is written aside in full, then renamed into place.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use tempfile::NamedTempFile;

use super::standing::Standing;

const UNFINISHED: &str = ".unfinished";
/// A longer chain of symbolic links is taken for a loop.
const MOST_LINKS: usize = 40;

struct Staged {
    file: NamedTempFile,
    path: PathBuf,
    /// Where `path` leads, if it is a symbolic link.
    target: PathBuf,
}

#[derive(Default)]
pub struct Outputs {
    staged: Vec<Staged>,
    stale: Vec<PathBuf>,
    /// Files in the way, each with its new name.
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

    /// Adds a file in place of one of this `standing`. If that could lose someone's work, the old
    /// one gets another name, and this returns a note of it.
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
                // Some file systems have no permissions to keep.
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

    /// Removes `path` along with the commit.
    pub fn remove(&mut self, path: PathBuf) {
        self.stale.push(path);
    }

    /// Returns the files written. They are renamed in the order in which they were added, so a record
    /// of the others' hashes should come after them: see [`unfinished`].
    pub fn commit(mut self) -> Result<Vec<PathBuf>> {
        let (mut written, mut directories) = (Vec::new(), std::collections::BTreeSet::new());
        for (path, aside) in self.set_aside {
            std::fs::rename(&path, aside)
                .with_context(|| format!("cannot rename {}", path.display()))?;
        }
        // From here on, a failure leaves what a kill would, so that the next run can tell what is ours.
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
        // A rename survives a power cut only once its directory is synced. Not every system can.
        for directory in directories {
            _ = File::open(directory).and_then(|directory| directory.sync_all());
        }
        // Failing to tidy up is no reason to stop.
        for leftover in targets.iter().flat_map(|target| leftovers(target)) {
            _ = std::fs::remove_file(leftover);
        }
        Ok(written)
    }
}

/// The texts that killed runs were about to rename to `path`. A run that is killed between its renames
/// leaves new files beside an old record of hashes, and the record that has theirs is one of these.
pub fn unfinished(path: &Path) -> Vec<String> {
    let left = followed(path).map(|target| leftovers(&target)).unwrap_or_default();
    left.iter().filter_map(|leftover| std::fs::read_to_string(leftover).ok()).collect()
}

fn directory_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The end of a chain of symbolic links, which need not exist yet.
fn followed(path: &Path) -> Result<PathBuf> {
    let next = |link: &PathBuf| Some(directory_of(link).join(std::fs::read_link(link).ok()?));
    let end = std::iter::successors(Some(path.to_owned()), next).take(MOST_LINKS).last();
    end.filter(|end| !end.is_symlink()).context("its symbolic links form a loop")
}

fn unfinished_prefix(target: &Path) -> String {
    format!(".{}~", target.file_name().unwrap_or_default().display())
}

/// A new file that stays locked while this process lives, which tells it from a leftover.
fn unfinished_beside(target: &Path) -> std::io::Result<NamedTempFile> {
    let prefix = unfinished_prefix(target);
    loop {
        // Making the file here gives it the usual permissions, not a temporary file's.
        let file = tempfile::Builder::new()
            .prefix(&prefix)
            .suffix(UNFINISHED)
            .make_in(directory_of(target), |path| File::create_new(path))?;
        if file.as_file().lock().is_err() || file.path().exists() {
            return Ok(file);
        }
    }
}

/// The unfinished files for `target` that no living process holds.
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
