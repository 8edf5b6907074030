//! The supported file formats and their names.

/// A network file format.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A table with a row for each edge or contact, such as a CSV, TSV, SNAP, KONECT or
    /// SocioPatterns file.
    EdgeList,
    /// The Matrix Market exchange format.
    MatrixMarket,
    /// The GraphML format.
    GraphMl,
    /// The GEXF format, which Gephi uses.
    Gexf,
    /// The Graph Modelling Language.
    Gml,
    /// Pajek's `.net` format.
    Pajek,
    /// A table with a row and a column for each node.
    AdjacencyMatrix,
    /// A graph that another library passed in memory. It is written out as GraphML.
    Graph,
    /// A table with a row for each person and a column for each place. It is written out as an edge
    /// list.
    Incidence,
}

impl Format {
    /// Every format that a user can ask for, with its name on the command line and in configs.
    pub const NAMED: &[(&str, Self)] = &[
        ("edgelist", Self::EdgeList),
        ("mtx", Self::MatrixMarket),
        ("graphml", Self::GraphMl),
        ("gexf", Self::Gexf),
        ("gml", Self::Gml),
        ("pajek", Self::Pajek),
        ("matrix", Self::AdjacencyMatrix),
    ];

    /// Returns the format that a file's extension suggests.
    pub fn of_name(name: &str) -> Self {
        let name = name.to_lowercase();
        match name.trim_end_matches(".gz").rsplit_once('.').map(|(_, extension)| extension) {
            Some("net" | "paj") => Self::Pajek,
            extension => Self::NAMED
                .iter()
                .find(|(name, _)| Some(*name) == extension)
                .map_or(Self::EdgeList, |named| named.1),
        }
    }

    /// Returns whether files in this format can give attributes to their nodes.
    pub fn has_node_attributes(self) -> bool {
        matches!(self, Self::GraphMl | Self::Gexf | Self::Gml | Self::Pajek | Self::Graph)
    }
}

impl std::fmt::Display for Format {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(match self {
            Self::EdgeList => "an edge list",
            Self::MatrixMarket => "Matrix Market",
            Self::GraphMl => "GraphML",
            Self::Gexf => "GEXF",
            Self::Gml => "GML",
            Self::Pajek => "Pajek",
            Self::Graph => "a graph",
            Self::Incidence => "a table of people by places",
            Self::AdjacencyMatrix => "an adjacency matrix",
        })
    }
}
