//! What GraphML and GEXF share: a walk over elements, and declared attributes with defaults.

use std::collections::{BTreeMap, HashSet};

use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};

use crate::builder::{Builder, Direction};
use crate::error::shown;
use crate::limits::{MAX_ATTRIBUTES, MAX_NESTING};
use crate::{Error, Source};

pub(super) struct Element {
    pub name: String,
    pub line: usize,
    pub text: String,
    attributes: Vec<(String, String)>,
    /// `(key, value)` pairs that its children have handed up.
    pub data: Vec<(String, String)>,
}

impl Element {
    pub(super) fn get(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(key, _)| key == name).map(|(_, value)| value.trim())
    }

    pub(super) fn require(&self, source: &Source, name: &str) -> Result<&str, Error> {
        self.get(name)
            .ok_or_else(|| source.error(self.line, format!("<{}> has no `{name}`", self.name)))
    }

    fn new(tag: &BytesStart<'_>, line: usize) -> Result<Self, String> {
        let mut attributes = Vec::new();
        for attribute in tag.attributes() {
            let attribute = attribute.map_err(|cause| cause.to_string())?;
            let value = attribute
                .normalized_value(XmlVersion::Implicit1_0)
                .map_err(|cause| cause.to_string())?;
            attributes.push((attribute.key.as_ref().to_owned(), value.into_owned()));
            if attributes.len() > MAX_ATTRIBUTES {
                return Err(format!("an element is over the limit of {MAX_ATTRIBUTES} attributes"));
            }
        }
        Ok(Self {
            name: tag.local_name().as_ref().to_owned(),
            line,
            text: String::new(),
            attributes,
            data: Vec::new(),
        })
    }
}

/// Calls `visit(element, those around it)` as each element closes. Entities that a document
/// defines for itself are never expanded.
pub(super) fn walk(
    source: &Source,
    root: &str,
    mut visit: impl FnMut(Element, &mut [Element]) -> Result<(), Error>,
) -> Result<(), Error> {
    let text = source.text();
    let mut reader = quick_xml::Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let (mut open, mut counted, mut line, mut roots) = (Vec::<Element>::new(), 0, 1, 0);
    loop {
        let position = (reader.buffer_position() as usize).clamp(counted, text.len());
        line += memchr::memchr_iter(b'\n', &text.as_bytes()[counted..position]).count();
        counted = position;
        let malformed = |cause: String| {
            source.error(line, format!("is not well-formed XML: {}", shown(&cause)))
        };
        let content = match reader.read_event().map_err(|cause| malformed(cause.to_string()))? {
            Event::Start(tag) => {
                let element = Element::new(&tag, line).map_err(malformed)?;
                roots += usize::from(open.is_empty());
                if open.is_empty() && (element.name != root || roots > 1) {
                    return Err(source.error(
                        line,
                        format!(
                            "found <{}> where one <{root}> should hold everything",
                            shown(&element.name)
                        ),
                    ));
                }
                if open.len() == MAX_NESTING {
                    return Err(source
                        .error(line, format!("elements nest past the limit of {MAX_NESTING}")));
                }
                open.push(element);
                continue;
            }
            Event::End(_) => {
                let element =
                    open.pop().ok_or_else(|| malformed("a closing tag closes nothing".into()))?;
                visit(element, &mut open)?;
                continue;
            }
            Event::Text(text) => text.xml10_content().into_owned(),
            Event::CData(text) => text.xml10_content().into_owned(),
            Event::GeneralRef(name) => {
                let entity = format!("&{};", name.xml10_content());
                quick_xml::escape::unescape(&entity)
                    .map_err(|cause| malformed(cause.to_string()))?
                    .into_owned()
            }
            Event::Eof if open.is_empty() && roots == 1 => return Ok(()),
            Event::Eof => {
                return Err(
                    source.error(line, format!("ends before </{root}>; is the file complete?"))
                );
            }
            _ => continue,
        };
        if let Some(element) = open.last_mut() {
            element.text.push_str(&content);
        }
    }
}

/// The attributes declared for nodes or for edges: by id, the name and any default.
#[derive(Default)]
pub(super) struct Keys(BTreeMap<String, (String, Option<String>)>);

impl Keys {
    /// `element`'s data hold its default, if it has one.
    pub(super) fn declare(
        &mut self,
        source: &Source,
        element: &Element,
        name: Option<&str>,
    ) -> Result<(), Error> {
        let id = element.require(source, "id")?;
        self.0.insert(
            id.into(),
            (name.unwrap_or(id).into(), element.data.last().map(|(_, value)| value.clone())),
        );
        let too_many =
            || source.error(element.line, format!("over the limit of {MAX_ATTRIBUTES} attributes"));
        (self.0.len() <= MAX_ATTRIBUTES).then_some(()).ok_or_else(too_many)
    }

    /// `(name, value)` for the defaults, then for `element`'s own data, which override them.
    pub(super) fn resolve(&self, element: &Element) -> Vec<(String, String)> {
        let defaults =
            self.0.values().filter_map(|(name, default)| Some((name.clone(), default.clone()?)));
        let name = |key: &String| self.0.get(key).map_or(key, |(name, _)| name).clone();
        defaults.chain(element.data.iter().map(|(key, value)| (name(key), value.clone()))).collect()
    }
}

/// Adds nodes and edges, and checks that the edges name declared nodes.
#[derive(Default)]
pub(super) struct Items {
    pub node_keys: Keys,
    pub edge_keys: Keys,
    declared: HashSet<String>,
    /// Ids that an edge used before any declaration, with the line.
    awaited: BTreeMap<String, usize>,
}

impl Items {
    pub(super) fn add_node(
        &mut self,
        builder: &mut Builder<'_>,
        node: &Element,
    ) -> Result<(), Error> {
        let (id, attributes) = (node.require(builder.source, "id")?, self.node_keys.resolve(node));
        if !self.declared.insert(id.into()) {
            return Err(builder
                .source
                .error(node.line, format!("two nodes have the id `{}`", shown(id))));
        }
        let alias = attributes.iter().rfind(|(name, _)| name == "name" || name == "label");
        builder.add_node(node.line, id, alias.map(|(_, alias)| alias.trim()), &attributes)
    }

    pub(super) fn add_edge(
        &mut self,
        builder: &mut Builder<'_>,
        edge: &Element,
        direction: Direction,
    ) -> Result<(), Error> {
        let ends =
            [edge.require(builder.source, "source")?, edge.require(builder.source, "target")?];
        for end in ends.into_iter().filter(|end| !self.declared.contains(*end)) {
            self.awaited.entry(end.into()).or_insert(edge.line);
        }
        builder.add_edge_with_attributes(edge.line, ends, direction, &self.edge_keys.resolve(edge))
    }

    pub(super) fn finish(mut self, builder: &mut Builder<'_>) {
        self.awaited.retain(|id, _| !self.declared.contains(id));
        if let Some((id, line)) = self.awaited.first_key_value() {
            let count = self.awaited.len();
            builder.notes.push(format!("added {count} nodes that edges name but no <node> declares, such as `{}` on line {line}", shown(id)));
        }
    }
}
