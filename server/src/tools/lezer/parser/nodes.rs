//! Lezer's own tree of a parse: the rules and tokens that have a node, with the skipped ones among them.

use std::sync::Arc;

use super::LezerParser;
use super::stacks::{Parsed, Step};
use crate::base::prose::{Prose, prose};
use crate::base::text::Span;
use crate::grammar::ProductionId;
use crate::tools::parsing::OwnNode;

/// Past these, Lezer closes rules early or flattens the tree, to spare those who walk it.
const MOST_FRAMES: usize = 2_800;
const MOST_LEVELS: usize = 2_500;
const MOST_LARGE_FROM_ONE_START: usize = 300;
const LARGE_NODE: usize = 2_000;

/// A node in postorder.
struct Record {
    name: Arc<str>,
    span: Span,
    /// With all nodes below it.
    size: u32,
    production: Option<ProductionId>,
}

#[derive(Default)]
struct Recorder {
    records: Vec<Record>,
    /// For each state on the stack: where its text starts, and how many records there were before it.
    frames: Vec<(usize, usize)>,
    position: usize,
    /// The end of the last token that was not skipped.
    reduced_to: usize,
}

impl Recorder {
    fn token(&mut self, name: Option<&Arc<str>>, span: Span) {
        self.position = span.end();
        self.records.extend(name.map(|name| Record { name: name.clone(), span, size: 1, production: None }));
    }

    /// What was skipped behind the node's last token is no part of it.
    fn add(&mut self, mut record: Record) {
        let behind = self.records.iter().rev().take_while(|later| later.span.end() > record.span.end()).count();
        record.size = record.size.saturating_sub(behind as u32).max(1);
        self.records.insert(self.records.len() - behind, record);
    }
}

/// In preorder, with a doubt if Lezer would cut the tree short.
pub fn of(parser: &LezerParser, parsed: &Parsed, top: OwnNode) -> (Vec<OwnNode>, Option<Prose>) {
    let (machine, lr_form, origins) = (&parser.machine, parser.snapshot().lr_form(), parser.snapshot().origins());
    let names = Vec::from_iter(parser.tree.node_names.iter().map(|name| Arc::<str>::from(name.as_str())));
    let (mut it, mut is_cut, mut large) = (Recorder::default(), false, (0, 0, 0));
    for &step in &parsed.steps {
        match step {
            Step::Outlive(_) => {}
            Step::StartSkipping(_) => it.frames.push((it.position, it.records.len())),
            Step::Skip { reading, token } => {
                it.token(machine.vocabulary.tokens[token].node.as_ref(), parsed.readings[reading].span)
            }
            Step::Shift { reading, token, is_skipping } => {
                let (span, name) = (parsed.readings[reading].span, machine.vocabulary.tokens[token].node.as_ref());
                if !is_skipping && (!span.is_empty() || name.is_some()) {
                    it.reduced_to = span.end();
                }
                it.frames
                    .push((if is_skipping { span.start() } else { span.start().min(it.reduced_to) }, it.records.len()));
                it.token(name, span);
            }
            Step::Reduce { production, is_skipping } => {
                let (head, length) = (lr_form.productions[production].head, lr_form.length(production));
                let name = machine.details.nodes[head].name.map(|name| &names[name]);
                let first = it.frames.len().saturating_sub(length);
                if name.is_some() && it.frames.get(first).is_none_or(|&(start, _)| start == it.reduced_to) {
                    it.reduced_to = it.position;
                }
                let (start, before) = it.frames.get(first).copied().unwrap_or((it.reduced_to, it.records.len()));
                it.frames.truncate(first);
                if machine.details.skips.contains(&head) {
                    it.frames.pop();
                } else {
                    it.frames.push((start, before));
                }
                let Some(name) = name else { continue };
                let span = Span::new(start, if is_skipping && length > 0 { it.position } else { it.reduced_to });
                large = match large {
                    _ if span.len() < LARGE_NODE => large,
                    (from, _, count) if from == start => (start, span.len(), count + 1),
                    (_, size, _) if size < span.len() => (start, span.len(), 1),
                    _ => large,
                };
                let size = (it.records.len() + 1).saturating_sub(before) as u32;
                it.add(Record { name: name.clone(), span, size, production: origins.written[production] });
            }
        }
        is_cut |= it.frames.len() >= MOST_FRAMES || large.2 > MOST_LARGE_FROM_ONE_START;
    }
    let nodes = preorder(it.records, top);
    is_cut |= nodes.iter().any(|node| node.depth > MOST_LEVELS);
    (
        nodes,
        is_cut.then(|| {
            prose!("Lezer cuts short what nests as deep as this, so its tree may be flatter, or have errors.")
        }),
    )
}

fn preorder(mut records: Vec<Record>, top: OwnNode) -> Vec<OwnNode> {
    // Backwards, a node comes before its children. Each waits with the number of records that are left once those are done.
    let (mut backwards, mut waiting) = (Vec::with_capacity(records.len() + 1), Vec::new());
    while let Some(record) = records.pop() {
        waiting.push(((records.len() + 1).saturating_sub(record.size as usize), record));
        while let Some((_, Record { name, span, production, .. })) = waiting.pop_if(|(left, _)| *left >= records.len())
        {
            backwards.push(OwnNode { name, span, depth: waiting.len() + 1, production });
        }
    }
    backwards.push(top);
    backwards.reverse();
    backwards
}
