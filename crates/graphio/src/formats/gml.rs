//! The reader of GML. Nodes are identified by their labels if all have distinct labels, and
//! otherwise by their numeric ids.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use crate::builder::{Builder, Direction};
use crate::error::shown;
use crate::limits::MAX_NESTING;
use crate::{Error, Source};

enum Token<'a> {
    Open,
    Close,
    Word(&'a str),
    Quoted(&'a str),
}

struct Tokens<'a> {
    source: &'a Source,
    rest: &'a str,
    line: usize,
}

impl<'a> Tokens<'a> {
    fn advance(&mut self, bytes: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(bytes);
        (self.rest, self.line) =
            (rest, self.line + taken.bytes().filter(|&byte| byte == b'\n').count());
        taken
    }

    fn next(&mut self) -> Result<Option<Token<'a>>, Error> {
        loop {
            self.advance(self.rest.len() - self.rest.trim_start().len());
            let until = |rest: &str, ends: fn(char) -> bool| rest.find(ends).unwrap_or(rest.len());
            let token = match self.rest.chars().next() {
                None => return Ok(None),
                Some('#') => {
                    self.advance(until(self.rest, |c| c == '\n'));
                    continue;
                }
                Some('"') => {
                    let length = self.rest[1..]
                        .find('"')
                        .ok_or_else(|| self.source.error(self.line, "a quote is never closed"))?;
                    Token::Quoted(self.advance(length + 2).trim_matches('"'))
                }
                Some('[' | ']') if self.advance(1) == "[" => Token::Open,
                Some('[' | ']') => Token::Close,
                Some(_) => Token::Word(
                    self.advance(until(self.rest, |c| c.is_whitespace() || "[]\"".contains(c))),
                ),
            };
            return Ok(Some(token));
        }
    }
}

/// A node or an edge, with its line and its keys and values.
struct Record<'a> {
    line: usize,
    entries: Vec<(Cow<'a, str>, Cow<'a, str>)>,
}

impl Record<'_> {
    fn attributes(&self) -> impl Iterator<Item = (&str, &str)> {
        self.entries.iter().map(|(key, value)| (&**key, &**value))
    }

    fn get(&self, key: &str) -> Option<&str> {
        self.entries
            .iter()
            .find(|entry| entry.0.eq_ignore_ascii_case(key))
            .map(|entry| entry.1.trim())
    }
}

#[derive(Default)]
struct Document<'a> {
    directed: bool,
    nodes: Vec<Record<'a>>,
    edges: Vec<Record<'a>>,
}

fn parse(source: &Source) -> Result<Document<'_>, Error> {
    let mut tokens = Tokens { source, rest: source.text(), line: 1 };
    let (mut document, mut path, mut graphs) = (Document::default(), Vec::<String>::new(), 0);
    let mut held = 0;
    while let Some(token) = tokens.next()? {
        let line = tokens.line;
        let key = match token {
            Token::Close if path.pop().is_some() => continue,
            Token::Word(key) => key,
            _ => return Err(source.error(line, "a key was expected; is this GML?")),
        };
        let value = match tokens.next()? {
            Some(Token::Word(value)) => Some(Cow::from(value)),
            Some(Token::Quoted(value)) => Some(html_escape::decode_html_entities(value)),
            Some(Token::Open) => None,
            _ => return Err(source.error(line, format!("`{}` has no value", shown(key)))),
        };
        if value.is_none() {
            path.push(key.to_lowercase());
        }
        let records = match &path[..] {
            _ if path.len() > MAX_NESTING => {
                return Err(
                    source.error(line, format!("lists nest past the limit of {MAX_NESTING}"))
                );
            }
            [graph] if graph == "graph" => {
                graphs += usize::from(value.is_none());
                if graphs > 1 {
                    return Err(
                        source.error(line, "a second graph starts here; a file may hold one")
                    );
                }
                document.directed |= key.eq_ignore_ascii_case("directed")
                    && value.is_some_and(|value| is_true(&value));
                continue;
            }
            [graph, kind] if graph == "graph" && kind == "node" => &mut document.nodes,
            [graph, kind] if graph == "graph" && kind == "edge" => &mut document.edges,
            _ => continue,
        };
        source.hold(&mut held, 2, line)?;
        match (value, records.last_mut()) {
            (Some(value), Some(record)) => record.entries.push((key.into(), value)),
            _ => records.push(Record { line, entries: Vec::new() }),
        }
    }
    if path.is_empty() {
        Ok(document)
    } else {
        Err(source.error(tokens.line, "ends before its last `]`; is the file complete?"))
    }
}

pub(super) fn read(builder: &mut Builder<'_>) -> Result<(), Error> {
    let source = builder.source;
    let document = parse(source)?;
    builder.declared_directed = document.directed;
    let labels: HashSet<&str> = document
        .nodes
        .iter()
        .filter_map(|node| node.get("label"))
        .filter(|label| !label.is_empty())
        .collect();
    let by_label = labels.len() == document.nodes.len();
    if !by_label && !labels.is_empty() {
        builder.notes.push("labels are missing or repeated, so nodes go by their ids".into());
    }
    let mut codes = HashMap::new();
    for node in &document.nodes {
        let id = node.get("id").ok_or_else(|| source.error(node.line, "this node has no `id`"))?;
        let name = node.get("label").filter(|_| by_label).unwrap_or(id);
        let code = builder.add_node(node.line, name, node.attributes())?;
        if codes.insert(id, code).is_some() {
            return Err(source.error(node.line, format!("two nodes have the id `{}`", shown(id))));
        }
        match ["label", "name"].into_iter().find_map(|key| Some((node.get(key)?, key))) {
            _ if by_label => builder.add_alias(code, id, None),
            Some((alias, key)) => builder.add_alias(code, alias, Some(key)),
            None => {}
        }
    }
    for edge in &document.edges {
        let end = |key: &str| {
            let code = edge.get(key).and_then(|id| codes.get(id).copied());
            code.ok_or_else(|| {
                source
                    .error(edge.line, format!("this edge's `{key}` is missing, or is no node's id"))
            })
        };
        let direction = match edge.get("directed").map_or(document.directed, is_true) {
            true => Direction::Directed,
            false => Direction::Undirected,
        };
        let is_own = |(key, _): &(&str, &str)| {
            !["source", "target", "directed"].iter().any(|own| key.eq_ignore_ascii_case(own))
        };
        builder.add_edge_with_attributes(
            edge.line,
            [end("source")?, end("target")?],
            direction,
            edge.attributes().filter(is_own),
        )?;
    }
    Ok(())
}

fn is_true(value: &str) -> bool {
    value != "0" && !value.eq_ignore_ascii_case("false")
}
