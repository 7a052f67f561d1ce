//! Times the stages on all the examples together, without the start of a process or any I/O. Each of the first three
//! includes those before it.

use std::fs;
use std::path::Path;

use certrec::{Format, Options, Report};
use divan::{Bencher, black_box};

fn main() {
    divan::main();
}

fn sources(folder: &str, extension: &str) -> Vec<Vec<u8>> {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
    let paths = entries.map(|entry| entry.unwrap().path());
    paths
        .filter(|path| path.extension().is_some_and(|own| own == extension))
        .map(|path| fs::read(path).unwrap())
        .collect()
}

fn reports(programs: &[Vec<u8>], validate: bool) -> Vec<Report> {
    let mut options = Options::default();
    options.validate = validate;
    programs.iter().map(|source| certrec::extract(black_box(source), &options).unwrap()).collect()
}

#[divan::bench(max_time = 2)]
fn a_parse_and_infer_types(bencher: Bencher) {
    let programs = sources("examples", "cert");
    bencher.bench(|| programs.iter().map(|source| certrec::check(black_box(source)).unwrap()).collect::<Vec<_>>());
}

#[divan::bench(max_time = 4)]
fn b_extract_and_solve(bencher: Bencher) {
    let programs = sources("examples", "cert");
    bencher.bench(|| reports(&programs, false));
}

#[divan::bench(max_time = 4)]
fn c_validate(bencher: Bencher) {
    let programs = sources("examples", "cert");
    bencher.bench(|| reports(&programs, true));
}

#[divan::bench(args = [Format::Text, Format::Yaml, Format::Latex], max_time = 2)]
fn d_render(bencher: Bencher, format: Format) {
    let reports = reports(&sources("examples", "cert"), true);
    bencher.bench(|| reports.iter().map(|report| report.render(format)).collect::<Vec<_>>());
}

#[divan::bench(max_time = 4)]
fn e_solve_typed_recurrences(bencher: Bencher) {
    let (texts, options) = (sources("recurrences", "rec"), Options::default());
    bencher.bench(|| texts.iter().map(|text| certrec::solve(black_box(text), &options).unwrap()).collect::<Vec<_>>());
}
