//! The web page: what its plots say, and what headless Chromium makes of it. Outside CI, the browser may be missing.

use std::process::Command;
use std::{env, fs, io};

use certrec::{Format, Options};
use serde_json::{Value, json};

const HOSTILE: &str = "<script>alert('&amp;')</script><img src=x>";

fn page(source: &str) -> String {
    let mut options = Options::default();
    (options.plot, options.timeout) = (true, std::time::Duration::MAX);
    let report =
        if source.contains("def ") { certrec::extract(source, &options) } else { certrec::solve(source, &options) };
    report.unwrap().render(Format::Html)
}

#[test]
fn each_kind_of_answer_gets_a_plot_that_says_what_it_shows() {
    let cases: [(&str, &[&str]); 9] = [
        ("def main n = charge (rand (n + 1))", &["closed form</li>", "exact, by the concrete", "mean of 200 runs"]),
        ("def main = charge 1; (() <+> main)", &["more and more runs", "mean of 100 to 2000 runs"]),
        ("param p : prob\ndef main = charge 1 <+>_p ()", &["against <math><mi>p</mi>"]),
        (
            "def main n = charge 1; main (n + 1)",
            &["nothing to draw. The value is infinite at each point tried from n = 0"],
        ),
        ("T(n) = 2T(n-1) + 1; T(0) = 0", &["logarithmic", "by iterating the equations"]),
        ("T(n) = T(n-1)^2; T(0) = 2", &["Values beyond 10³⁰⁰ are left out"]),
        ("T(n) = 2T(n/2) + n", &["leading term</li>", "each constant that the input leaves open is 1"]),
        ("C(n, k) = C(n-1, k-1) + C(n-1, k); C(n, 0) = 1; C(n, n) = 1", &[", with <math><mi>k</mi>", "⌊"]),
        ("x = 1 + x/2", &["nothing to draw. There is no size"]),
    ];
    for (source, phrases) in cases {
        let page = page(source);
        let plot = page.split("<h2>Plot</h2>").nth(1).and_then(|rest| rest.split("</section>").next()).unwrap();
        phrases.iter().for_each(|phrase| assert!(plot.contains(phrase), "{source} lacks {phrase}"));
    }
}

#[test]
fn the_dots_lie_on_the_curve_and_the_page_repeats() {
    let source = "def main n = if n = 0 then () else (charge n; main (n - 1))";
    let drawn = page(source);
    assert_eq!(drawn, page(source));
    let svg = drawn.split("<svg").nth(1).unwrap();
    let attribute =
        |tag: &str, name: &str| tag.split(&format!(" {name}=\"")).nth(1).unwrap().split('"').next().unwrap().to_owned();
    let curve = attribute(svg.lines().find(|tag| tag.contains("#1F63C6")).unwrap(), "points");
    let dots = svg.lines().filter(|tag| tag.starts_with("<circle"));
    let dots: Vec<_> = dots.map(|tag| format!("{},{}", attribute(tag, "cx"), attribute(tag, "cy"))).collect();
    assert!(dots.len() > 10 && dots.iter().all(|dot| curve.split(' ').any(|point| point == dot)), "{dots:?}\n{curve}");
}

#[cfg(unix)]
#[test]
fn chromium_lays_it_out_on_a_phone_and_takes_no_text_for_markup() {
    use std::os::unix::fs::MetadataExt;
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    let odd_name = "<img src=x> \"$a%'.cert";
    let program = format!(
        "-- {HOSTILE}\ndef é_b' sum = if sum = 0 then () else (charge (sum ^ 5); é_b' (rand sum))\n\
         def main n = charge (n ^ 7); é_b' n; é_b' (n + 1)"
    );
    fs::write(path(odd_name), program).unwrap();
    fs::write(path("<b>.cert"), "def main = <i>").unwrap();
    fs::write(path("probe.html"), include_str!("probe.html")).unwrap();
    let mut certrec = Command::new(env!("CARGO_BIN_EXE_certrec"));
    certrec.current_dir(&folder).args(["extract", odd_name, "<b>.cert", "--timeout", "3600", "-o", "page.html"]);
    assert_eq!(certrec.output().unwrap().status.code(), Some(1));

    let mut chromium = Command::new("chromium");
    chromium.args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"]);
    chromium.args(["--disable-background-networking", "--disable-component-update", "--allow-file-access-from-files"]);
    // The folder is this user's, and Chromium's sandbox refuses root.
    chromium.args((fs::metadata(&folder).unwrap().uid() == 0).then_some("--no-sandbox"));
    chromium.arg(format!("--user-data-dir={}", path("profile").display()));
    let output = match chromium.arg("--dump-dom").arg(format!("file://{}", path("probe.html").display())).output() {
        Err(cause) if cause.kind() == io::ErrorKind::NotFound && env::var("CI").as_deref() != Ok("true") => {
            return eprintln!("skipped: chromium is not installed");
        }
        started => started.unwrap(),
    };
    let (dom, log) = (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
    let found = dom.split("<output>").nth(1).and_then(|rest| rest.split("</output>").next()).expect(&log);
    let found: Value = serde_json::from_str(found).expect(&log);
    let expected = json!({
        "overflow": 0,
        "strangers": [],
        "references": [],
        "badFractions": 0,
        "hasFractions": true,
        "plotsShown": 1,
        "strayLabels": 0,
        "files": [odd_name, "<b>.cert"],
        "firstLine": format!("-- {HOSTILE}"),
        "sections": ["Plot", "Source", "Equations", "Dependencies"],
    });
    assert_eq!(found, expected);
}
