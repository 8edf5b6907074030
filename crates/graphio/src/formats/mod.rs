//! One parser for each format, and the detection of a file's format.

mod edge_list;
mod edge_rows;
mod footnotes;
mod foreign;
mod gexf;
mod gml;
mod graphml;
mod incidence;
mod konect;
mod matrix;
mod matrix_market;
mod pajek;
mod sides;
mod xml;

use crate::builder::Builder;
use crate::{Error, Format, Source};

impl Format {
    /// Detects the format of a file. The content is examined before the name, because names can
    /// mislead and standard input has no name.
    pub(crate) fn detect(source: &Source) -> Result<Self, Error> {
        let text = source.text().trim_start();
        let head = text[..text.floor_char_boundary(1 << 16)].to_ascii_lowercase();
        let first = head
            .lines()
            .map(str::trim)
            .find(|line| !line.is_empty() && !line.starts_with(['#', '%']));
        let first = first.unwrap_or_default();
        let opens_graph =
            |(at, _): (usize, &str)| head[at + "graph".len()..].trim_start().starts_with('[');
        let opens_vertices = |line: &str| line.trim_start().starts_with("*vertices");
        Ok(if source.is_sheet() {
            Self::EdgeList
        } else if head.starts_with('%')
            && head.trim_start_matches('%').trim_start().starts_with("matrixmarket")
        {
            Self::MatrixMarket
        } else if head.starts_with('<') && head.contains("<gexf") {
            Self::Gexf
        } else if head.starts_with('<')
            && (head.contains("<graphml") || head.starts_with("<?xml") || head.starts_with("<!"))
        {
            Self::GraphMl
        } else if first.starts_with("*network") || head.lines().any(opens_vertices) {
            Self::Pajek
        } else if head.match_indices("graph").any(opens_graph)
            && ["graph", "creator", "version", "comment"].iter().any(|key| first.starts_with(key))
        {
            Self::Gml
        } else {
            foreign::refuse(source, &head)?;
            // Plain edge lists also use `.net`, and a Pajek file is always recognised by its
            // content.
            Some(Self::of_name(source.inner_name()))
                .filter(|format| !matches!(format, Self::Pajek | Self::AdjacencyMatrix))
                .unwrap_or(Self::EdgeList)
        })
    }

    /// Reads the file into `builder`. Returns the format, since the kind of a table is known only
    /// after reading.
    pub(crate) fn read(self, builder: &mut Builder<'_>) -> Result<Self, Error> {
        match self {
            Self::EdgeList | Self::AdjacencyMatrix | Self::Incidence => {
                return edge_list::read(builder);
            }
            Self::MatrixMarket => matrix_market::read(builder),
            Self::GraphMl | Self::Graph => graphml::read(builder),
            Self::Gexf => gexf::read(builder),
            Self::Gml => gml::read(builder),
            Self::Pajek => pajek::read(builder),
        }?;
        Ok(self)
    }
}
