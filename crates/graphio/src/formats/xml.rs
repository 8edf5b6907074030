//! The code that the GraphML and GEXF readers share: a walk over XML elements, and declared
//! attributes with defaults.

use std::collections::{BTreeMap, HashMap, HashSet};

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
    /// The `(key, value)` pairs collected from the element's children.
    pub data: Vec<(String, String)>,
}

impl Element {
    pub(super) fn get(&self, name: &str) -> Option<&str> {
        self.untrimmed(name).map(str::trim)
    }

    fn untrimmed(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    fn id(&self, source: &Source, name: &str) -> Result<&str, Error> {
        if self.require(source, name)?.is_empty() {
            let message =
                format!("<{}> has an empty id as its `{name}`; fill it in or remove it", self.name);
            return Err(source.error(self.line, message));
        }
        Ok(self.untrimmed(name).unwrap_or_default())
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

/// Calls `visit(element, ancestors)` as each element closes. Entities that a document defines
/// itself are never expanded.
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

/// Adds nodes and edges, and checks that every edge refers to declared nodes.
#[derive(Default)]
pub(super) struct Items {
    /// The name of each declared attribute, keyed by its id. Nodes and edges have separate maps.
    node_keys: HashMap<String, String>,
    edge_keys: HashMap<String, String>,
    declared: HashSet<String>,
    /// The ids that an edge has used but no node has declared yet, each with its line.
    awaited: BTreeMap<String, usize>,
}

fn named<'a>(
    keys: &'a HashMap<String, String>,
    element: &'a Element,
) -> impl Iterator<Item = (&'a str, &'a str)> + Clone {
    element.data.iter().map(|(key, value)| (keys.get(key).unwrap_or(key).as_str(), value.as_str()))
}

impl Items {
    /// Declares an attribute. The data of `element` hold the attribute's default, if it has one.
    pub(super) fn declare(
        &mut self,
        builder: &mut Builder<'_>,
        element: &Element,
        name: Option<&str>,
        for_edges: bool,
    ) -> Result<(), Error> {
        let (id, line) = (element.require(builder.source, "id")?, element.line);
        let name = name.unwrap_or(id);
        let keys = if for_edges { &mut self.edge_keys } else { &mut self.node_keys };
        keys.insert(id.into(), name.into());
        if keys.len() > MAX_ATTRIBUTES {
            return Err(builder
                .source
                .error(line, format!("over the limit of {MAX_ATTRIBUTES} attributes")));
        }
        match element.data.last().filter(|(_, default)| !default.trim().is_empty()) {
            Some((_, default)) if for_edges => builder.set_edge_default(line, name, default),
            Some((_, default)) => builder.set_node_default(line, name, default),
            None => Ok(()),
        }
    }

    /// Returns the name of the edge attribute with this id.
    pub(super) fn edge_key<'a>(&'a self, id: &'a str) -> &'a str {
        self.edge_keys.get(id).map_or(id, String::as_str)
    }

    pub(super) fn add_node(
        &mut self,
        builder: &mut Builder<'_>,
        node: &Element,
    ) -> Result<(), Error> {
        let (id, attributes) = (node.id(builder.source, "id")?, named(&self.node_keys, node));
        if !self.declared.insert(id.into()) {
            return Err(builder
                .source
                .error(node.line, format!("two nodes have the id `{}`", shown(id))));
        }
        let code = builder.add_node(node.line, id, attributes.clone())?;
        if let Some((name, alias)) =
            attributes.filter(|(name, _)| ["name", "label"].contains(name)).last()
        {
            builder.add_alias(code, alias.trim(), Some(name));
        }
        Ok(())
    }

    pub(super) fn add_edge(
        &mut self,
        builder: &mut Builder<'_>,
        edge: &Element,
        direction: Direction,
    ) -> Result<(), Error> {
        let ends = [edge.id(builder.source, "source")?, edge.id(builder.source, "target")?];
        for end in ends.into_iter().filter(|end| !self.declared.contains(*end)) {
            self.awaited.entry(end.into()).or_insert(edge.line);
        }
        let ends = ends.map(|id| builder.code(id));
        builder.add_edge_with_attributes(edge.line, ends, direction, named(&self.edge_keys, edge))
    }

    pub(super) fn finish(mut self, builder: &mut Builder<'_>) {
        if self.declared.iter().chain(self.awaited.keys()).any(|id| id.trim() != id) {
            self.trim_ids(builder);
        }
        let trimmed: HashSet<&str> = self.declared.iter().map(|id| id.trim()).collect();
        self.awaited.retain(|id, _| !trimmed.contains(id.trim()));
        if let Some((id, line)) = self.awaited.first_key_value() {
            let count = self.awaited.len();
            builder.notes.push(format!("added {count} nodes that edges name but no <node> declares, such as `{}` on line {line}", shown(id)));
        }
    }

    /// Removes the blanks around ids, as the table readers do. If two ids differ only in such
    /// blanks, the blanks are made visible instead.
    fn trim_ids(&self, builder: &mut Builder<'_>) {
        let mut spellings = HashMap::<&str, usize>::new();
        self.declared.iter().for_each(|id| *spellings.entry(id.trim()).or_default() += 1);
        let has_twin = |id: &str| spellings.get(id.trim()).is_some_and(|&count| count > 1);
        let visible = |id: &str| {
            if id.trim() == id { id.into() } else { id.replace(char::is_whitespace, "␣") }
        };
        builder.rename(|_, id| if has_twin(id) { visible(id) } else { id.trim().into() });
        if let Some(id) = self.declared.iter().filter(|id| has_twin(id) && id.trim() != *id).min() {
            builder.notes.push(format!(
                "some ids differ only in blanks, which are written ␣, as in `{}`",
                shown(&visible(id))
            ));
        }
    }
}
