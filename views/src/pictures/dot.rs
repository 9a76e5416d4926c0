//! Pictures in Graphviz's language.

use super::drawing::Outline;
use super::flowchart::Flowchart;
use super::structure::{Field, Structure};

/// The text inside a label's quotation marks. In a record more signs have meanings.
fn escaped(text: &str, signs: &str) -> String {
    text.replace('&', "&amp;")
        .chars()
        .flat_map(|sign| signs.contains(sign).then_some('\\').into_iter().chain([sign]))
        .collect()
}

fn graph(name: &str, nodes: &str, lines: &[String]) -> String {
    format!(
        "digraph {name} {{\n  node [{nodes}, fontname=\"monospace\"];\n{}}}\n",
        lines.iter().map(|line| format!("  {line};\n")).collect::<String>()
    )
}

impl Structure {
    pub fn to_dot(&self) -> String {
        let mut lines = Vec::new();
        for (number, root) in self.roots.iter().enumerate() {
            if let Field::Text(atom) = root {
                lines.push(format!("atom{number} [shape=plaintext, label=\"{}\"]", escaped(atom, "\\\"")));
            }
        }
        for (number, register) in self.registers.iter().enumerate() {
            let [address, decrement] = register.fields.each_ref().map(|field| {
                if let Field::Text(text) = field { escaped(text, "\\\"{}|<> ") } else { String::new() }
            });
            lines.push(format!("r{number} [label=\"{{<address> {address}|<decrement> {decrement}}}\"]"));
            for (field, port) in register.fields.iter().zip(["address:s", "decrement:e"]) {
                if let Field::Pointer(target) = field {
                    lines.push(format!(
                        "r{number}:{port} -> r{target}:address:w [weight={}]",
                        if port.ends_with('e') { 10 } else { 1 }
                    ));
                }
            }
        }
        lines.insert(0, "rankdir=LR".to_owned());
        graph("structure", "shape=record", &lines)
    }
}

impl Flowchart {
    pub fn to_dot(&self) -> String {
        let mut lines = Vec::new();
        for (number, node) in self.nodes.iter().enumerate() {
            let shape = match node.outline {
                Outline::Pointed => ", shape=diamond",
                Outline::Round => ", style=rounded",
                _ => "",
            };
            let label = if node.label.is_empty() {
                String::new()
            } else {
                format!(", xlabel=\"{}\"", escaped(&node.label, "\\\""))
            };
            lines.push(format!("n{number} [label=\"{}\"{shape}{label}]", escaped(&node.text, "\\\"")));
            lines.extend(
                node.exits
                    .iter()
                    .map(|(answer, target)| format!("n{number} -> n{target} [label=\"{answer}\"]")),
            );
        }
        graph("flowchart", "shape=box", &lines)
    }
}
