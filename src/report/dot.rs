//! The dependency graph of the equations for Graphviz: a box for each unknown, and an arrow to each that it mentions.

use petgraph::dot::{Config, Dot};
use petgraph::graph::DiGraph;

use super::Page;
use super::outline::{Definition, outline};
use super::text::{sentence, statement_lines};
use super::walk::dependencies;
use crate::notation::print::Textbook;

pub fn render(page: Page) -> String {
    let definitions = outline(page, &Textbook::default()).definitions;
    let mut graph = DiGraph::<String, &str>::new();
    let nodes: Vec<_> = definitions.iter().map(|definition| graph.add_node(box_label(definition))).collect();

    // A root that is more than the first unknown has a definition of its own, before those of the equations.
    for (from, to) in dependencies(page.findings, nodes.len() > page.findings.equations.len()) {
        graph.add_edge(nodes[from], nodes[to], "");
    }

    let config = [Config::GraphContentOnly, Config::NodeNoLabel, Config::EdgeNoLabel];
    let body = Dot::with_attr_getters(&graph, &config, &|_, _| String::new(), &|_, (_, label)| {
        format!("label = \"{label}\" ")
    });
    let title = page.file.map(|file| format!("    label = \"{}\"\n", escape(file))).unwrap_or_default();
    format!("digraph {{\n{title}    node [ shape = box, fontname = \"monospace\" ]\n{body}}}\n")
}

/// `\l` ends a line that is flush left.
fn box_label(definition: &Definition) -> String {
    let meaning = definition.meaning.iter().map(|(unknown, meaning)| format!("{unknown}: {}", sentence(meaning)));
    meaning.chain(statement_lines(definition)).map(|line| escape(&line) + "\\l").collect()
}

/// Graphviz reads entities in any label, so `&` needs escaping too.
fn escape(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;").replace(char::is_control, " ")
}
