//! Recurrences as people write them, for `solve`.

use crate::grammar::{Grammar, Sort};

const fn written(name: &'static str, entries: &'static [&'static str]) -> Grammar {
    Grammar { name, entries, sorts: &[SORTS], helpers: &[] }
}

pub const LINEAR: Grammar = written(
    "linear",
    &[
        "T(n) = {weight}*T(n-1) + {toll}; T(0) = {start}",
        "T(n) = {varying}*T(n-1) + {toll}; T(0) = {start}",
        "T(n) = {toll} - {weight}*T(n-1); T(0) = {start}",
        "T(n) = {weight}*T(n-1) + {weight}*T(n-2) + {toll}; T(0) = {start}; T(1) = {start}",
        "T(n) = {weight}*T(n-1) - {weight}*T(n-2) + {plain}; T(0) = {start}; T(1) = {start}",
        "T(n) = T(n-1) + {weight}*T(n-3) + {plain}; T(0) = {start}; T(1) = 1; T(2) = {start}",
        "T(n) = {varying}*T(n-2) + {plain}; T(0) = {start}; T(1) = {start}",
        "T(n) = {weight}*T(n-1) + {toll} for n >= 10; T(n) = {plain} for n < 10",
        "T(n) = T(n-1) + {rough}; T(1) = {start}",
        "T(n) = {plain} + (2/3)*T(n-1) + (1/3)*T(n+1); T(0) = 0",
    ],
);

pub const DIVIDED: Grammar = written(
    "divided",
    &[
        "T(n) = {count}*T({part}) + {any}; T(0) = {start}; T(1) = {start}",
        "T(n) = {count}*T({part}) + {any}",
        "T(n) = T({part}) + T({part}) + {any}; T(0) = {start}; T(1) = 1",
        "T(n) = {weight}*T({part}) + {count}*T({part}) + {any} for n >= 12; T(n) = {plain} for n < 12",
        "T(n) = T(floor(n/2)) + T(ceil(n/2)) + {any}; T(1) = {start}",
        "T(n) = {count}*T({part}) + Θ({order})",
        "T(n) = {count}*T(floor(sqrt(n))) + {order}; T(1) = 1",
    ],
);

pub const HISTORIES: Grammar = written(
    "histories",
    &[
        "T(n) = {toll} + ({count}/n)*sum(T(i), i, 0, n-1); T(0) = {start}",
        "T(n) = {plain} + {weight}*sum(T(i), i, 0, n-1); T(0) = {start}",
        "T(n) = {plain} + (1/n)*sum(T(i) + T(n-1-i), i, 0, n-1); T(0) = {start}",
        "T(n) = {plain} + (2/n^2)*sum(i*T(i), i, 0, n-1); T(0) = {start}",
        "T(n) = {rough} + ({count}/n)*sum(T(i), i, 1, n-1); T(1) = {start}",
        "T(n) = {plain} + (2/n)*sum(T(i), i, 0, n-1) for n >= 9; T(n) = {plain} for n < 9",
        "T(n) = {plain} + max(T(i) + T(n-1-i), i, 0, n-1); T(0) = {start}",
    ],
);

pub const INEQUALITIES: Grammar = written(
    "inequalities",
    &[
        "T(n) <= {count}*T({part}) + {any}; T(0) = {start}; T(1) = 1",
        "T(n) >= {count}*T({part}) + {any}; T(0) = {start}; T(1) = 1",
        "T(n) <= T({part}) + T({part}) + O({order})",
        "T(n) <= {weight}*T(n-1) + {toll}; T(0) = {start}",
        "T(n) >= {weight}*T(n-1) + {toll}; T(0) = {start}",
        "(n + 1)*T(n) <= (n + {count})*T(n-1) + {plain}; T(0) = {start}",
        "T(n) <= {plain} + ({count}/n)*sum(T(i), i, 0, n-1); T(0) = {start}",
        "T(n) <= {plain} + max(T(n-1), T({part})); T(0) = {start}",
    ],
);

pub const SYMBOLIC: Grammar = written(
    "symbolic",
    &[
        "T(n) = a*T(n-1) + {plain}; T(0) = {start}",
        "T(n) = {weight}*T(n-1) + c*{toll}; T(0) = b",
        "T(n) = {plain} + p*T(n-1) + (1-p)*T(n); T(0) = {start}",
        "T(n) = {plain} + p*T(n-1) + (1-p)*T(n-2); T(0) = 0; T(1) = {start}",
        "T(n) = 1 + p*T(n-1) + (1-p)*T(n+1); T(0) = {start}; T(N) = {start}",
        "T(n) = {count}*T({part}) + c*{order}; T(0) = 0; T(1) = b",
        "T(n) = T(n-1) + {plain} + a^n; T(0) = {start}",
        "T(n) = c*{plain} + ({count}/n)*sum(T(i), i, 0, n-1); T(0) = b",
    ],
);

pub const SYSTEMS: Grammar = written(
    "systems",
    &[
        "T(n) = {weight}*U(n-1) + {plain}; U(n) = {weight}*T(n-1) + {plain}; T(0) = {start}; U(0) = {start}",
        "T(n) = T(n-1) + U(n-1); U(n) = {weight}*T(n-1) + {weight}*U(n-1); T(0) = 1; U(0) = {start}",
        "T(n) = {count}*T({part}) + U(n); U(n) = U(n-1) + {toll}; T(0) = {start}; U(0) = {start}",
        "T(n) = T(n-1) + U(n); U(n) = {count}*U({part}) + {plain}; T(0) = {start}; U(0) = {start}",
        "T(n) = U(n, n) + V(n); V(n) = V(n-1) + {plain}; V(0) = 0; U(n, m) = {looks}; U(0, m) = m",
        "T(n, m) = {plain} + T(n-1, m + {start}); T(0, m) = m^2",
        "U(n, m) = {looks}; U(0, m) = m",
        "T(n, m) = 1 + T(n-1, m)/2 + T(n, m-1)/2; T(0, m) = {start}; T(n, 0) = n",
    ],
);

const fn sort(name: &'static str, templates: &'static [&'static str]) -> Sort {
    Sort { name, variables: &[], templates }
}

const SORTS: &[Sort] = &[
    sort("start", &["0", "1", "1", "2", "5"]),
    sort("count", &["1", "2", "2", "3", "4", "7"]),
    sort("weight", &["1", "1", "2", "3", "1/2", "2/3"]),
    sort("varying", &["n", "1 + 1/n", "(n + 2)/n", "n/(n + 1)", "1/n", "2*n - 1"]),
    sort("part", &["floor(n/2)", "floor(n/2)", "floor(n/3)", "floor(n/4)", "floor(2*n/3)", "floor(7*n/10)"]),
    sort("plain", &["1", "3", "n", "2*n + 1", "n^2"]),
    sort("toll", &["{plain}", "{plain}", "n^3", "2^n", "n*3^n", "1/n", "H(n)", "floor(n/2)", "mod(n, 3)"]),
    sort("order", &["1", "n", "n", "n^2", "log(n)", "n*log(n)", "sqrt(n)"]),
    sort(
        "rough",
        &["sqrt(n)", "sqrt(2)*n", "n*sqrt(n)", "log(n)", "n*log2(n)", "log(n)^2", "(sqrt(5) - 2)*n", "n^(1/3)"],
    ),
    sort("any", &["{plain}", "{rough}"]),
    sort("looks", &["abs(U(n-1, n) - 3)", "max(U(n-1, m + 1), {plain})", "min(U(n-1, 0) + 1, 3)", "U(n-1, m + n) + m"]),
];
