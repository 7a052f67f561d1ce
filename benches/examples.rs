//! Times `check` and `extract` on each program in `examples/`, without the start of a process or any I/O.

use std::fs;
use std::path::{Path, PathBuf};

use certrec::{Format, Options};
use divan::{Bencher, black_box};

fn main() {
    divan::main();
}

fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("examples")
}

fn examples() -> Vec<String> {
    let names = fs::read_dir(folder()).unwrap().map(|entry| entry.unwrap().file_name());
    names.filter_map(|name| Some(name.to_str()?.strip_suffix(".cert")?.to_owned())).collect()
}

fn source(example: &str) -> Vec<u8> {
    fs::read(folder().join(format!("{example}.cert"))).unwrap()
}

#[divan::bench(args = examples())]
fn check(bencher: Bencher, example: &str) {
    let source = source(example);
    bencher.bench(|| certrec::check(black_box(&source)).unwrap());
}

#[divan::bench(args = examples(), max_time = 2)]
fn extract(bencher: Bencher, example: &str) {
    let (source, options) = (source(example), Options::default());
    bencher.bench(|| certrec::extract(black_box(&source), &options).unwrap().render(Format::Text));
}
