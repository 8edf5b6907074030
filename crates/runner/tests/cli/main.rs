//! End-to-end tests that run the program as its users do.

mod audit;
mod cases;
mod configs;
mod costly;
mod costs;
mod disease;
mod doubts;
mod extending;
mod figures;
mod generating;
mod grids;
mod guarantees;
mod holdout;
mod inputs;
mod judging;
mod keeping;
mod kept;
mod margins;
mod meaning;
mod measures;
mod outputs;
mod plot_forms;
mod prevention;
mod recovered;
mod redrawing;
mod reference;
mod released;
mod report;
mod resume;
mod reuse;
mod rivals;
mod rollout;
mod settings;
mod shape;
mod slurm;
mod statements;
mod text;
mod under_way;
mod unused;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;

/// A temporary directory in which to run the program.
struct Sandbox(tempfile::TempDir);

type Row = BTreeMap<String, String>;

impl Sandbox {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn with(files: &[(&str, &str)]) -> Self {
        let sandbox = Self::new();
        files.iter().for_each(|(name, text)| sandbox.write(name, text));
        sandbox
    }

    fn with_examples() -> Self {
        let sandbox = Self::new();
        sandbox.ok("init");
        sandbox
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: &str) {
        self.write_bytes(name, text.as_bytes());
    }

    fn write_bytes(&self, name: &str, bytes: &[u8]) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), bytes).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    fn parsed(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    fn table(&self, name: &str) -> Vec<Row> {
        parse_table(&self.read(name))
    }

    /// Returns every file under `directory`, with its bytes.
    fn files(&self, directory: &str) -> BTreeMap<PathBuf, Vec<u8>> {
        files_under(&self.path(directory))
    }

    /// Returns the files under `directory`, without a sweep's shards and its store of finished
    /// units.
    fn results(&self, directory: &str) -> BTreeMap<PathBuf, Vec<u8>> {
        let mut files = self.files(directory);
        files.retain(|path, _| !path.to_string_lossy().contains(".parts"));
        files
    }

    /// Runs `config` as `s.toml`, and returns its summary table.
    #[track_caller]
    fn sweep(&self, config: &str) -> Vec<Row> {
        self.write("s.toml", config);
        self.ok("s.toml");
        self.table("results/s.csv")
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_runner"));
        command.current_dir(self.0.path()).args(arguments.split_whitespace());
        command
    }

    /// Runs the program, and returns its standard output and standard error.
    #[track_caller]
    fn outputs(&self, arguments: &str) -> [String; 2] {
        let Output { status, stdout, stderr } = self.command(arguments).output().unwrap();
        assert!(status.success(), "{arguments}: {}", String::from_utf8_lossy(&stderr));
        let texts = [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert!(
            !texts.iter().any(|text| text.contains('⟦')),
            "{arguments} shows markup: {texts:?}"
        );
        texts
    }

    #[track_caller]
    fn ok(&self, arguments: &str) -> String {
        let [stdout, _] = self.outputs(arguments);
        stdout
    }

    #[track_caller]
    fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.ok(&format!("{arguments} --json"))).unwrap()
    }

    #[track_caller]
    fn refuses(&self, arguments: &str, saying: &[&str]) {
        let Output { status, stderr, .. } = self.command(arguments).output().unwrap();
        let message = String::from_utf8_lossy(&stderr);
        assert!(matches!(status.code(), Some(1 | 2)), "{arguments}: {status}, {message}");
        assert!(!message.contains('⟦'), "{arguments} shows markup: {message}");
        assert!(!message.contains("Options::"), "{arguments} names a Rust field: {message}");
        assert!(
            saying.iter().all(|part| message.contains(part)),
            "{arguments}: {message:?} should say {saying:?}"
        );
    }
}

#[track_caller]
fn cell(row: &Row, column: &str) -> f64 {
    row.get(column)
        .and_then(|text| text.parse().ok())
        .unwrap_or_else(|| panic!("{column}: {row:?}"))
}

fn parse_table(text: &str) -> Vec<Row> {
    let mut lines = text.lines().map(|line| line.split(',').map(String::from));
    let names = lines.next().unwrap();
    lines.map(|cells| names.clone().zip(cells).collect()).collect()
}

/// Returns the text that a reader of the report `page` sees.
fn visible_text(page: &str) -> String {
    let body = page.rsplit_once("</style>").unwrap().1;
    let words = String::from_iter(body.split('<').filter_map(|part| Some(part.split_once('>')?.1)));
    words.replace("&#39;", "'").replace("&#34;", "\"")
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

fn files_under(root: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    fn visit(path: &Path, root: &Path, files: &mut BTreeMap<PathBuf, Vec<u8>>) {
        match std::fs::read_dir(path) {
            Ok(entries) => entries.for_each(|entry| visit(&entry.unwrap().path(), root, files)),
            Err(_) => files.extend(
                std::fs::read(path).map(|bytes| (path.strip_prefix(root).unwrap().into(), bytes)),
            ),
        }
    }
    let mut files = BTreeMap::new();
    visit(root, root, &mut files);
    files
}
