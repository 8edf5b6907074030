//! The built-in methods of choosing a plan.

/// How to choose. Where picks have costs, each goes by its own measure over the cost, but `Random`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Several starts, raced on fresh outbreaks.
    Best,
    /// The paper's Algorithm 1.
    Greedy,
    /// §3.2.2: the n_s picks of highest effective degree, then Algorithm 1.
    LambdaFirst,
    /// The infected nodes' neighbours, likeliest to pass the infection on first.
    Ring,
    /// Highest degree first.
    Degree,
    /// Highest PageRank first.
    PageRank,
    /// NetShield (Chen et al.), which lowers the network's largest eigenvalue.
    NetShield,
    /// Uniformly at random.
    Random,
    /// Highest degree among the nodes that are left.
    AdaptiveDegree,
    /// Collective Influence (Morone and Makse) at radius 2, among the nodes that are left.
    CollectiveInfluence,
    /// The best of all plans within the budget, on one set of sampled outbreaks. It is refused past a
    /// million plans, or past 10,000 where a pick [can do harm](crate::Setting::can_do_harm).
    Exhaustive,
    /// Highest first by the sum, over a node's partners, of the square root of their
    /// [contacts or weight](crate::Setting::contact_weights).
    WeightedDegree,
    /// The default search on a surrogate model, in which each pair's hazard goes by the square root of its
    /// [contacts or weight](crate::Setting::contact_weights). On a log, its plan usually holds up better on later days.
    SqrtWeights,
}

impl Method {
    /// Every method, with its name on the command line and in configs.
    pub const NAMED: &[(&str, Self)] = &[
        ("best", Self::Best),
        ("greedy", Self::Greedy),
        ("lambda-first", Self::LambdaFirst),
        ("ring", Self::Ring),
        ("degree", Self::Degree),
        ("pagerank", Self::PageRank),
        ("netshield", Self::NetShield),
        ("random", Self::Random),
        ("adaptive-degree", Self::AdaptiveDegree),
        ("collective-influence", Self::CollectiveInfluence),
        ("exhaustive", Self::Exhaustive),
        ("weighted-degree", Self::WeightedDegree),
        ("sqrt-weights", Self::SqrtWeights),
    ];

    /// Whether sampled outbreaks decide its picks. The others go by the network alone.
    pub fn uses_samples(self) -> bool {
        matches!(
            self,
            Self::Best | Self::Greedy | Self::LambdaFirst | Self::Exhaustive | Self::SqrtWeights
        )
    }

    /// Whether it goes by [`Setting::contact_weights`](crate::Setting::contact_weights).
    pub fn uses_weights(self) -> bool {
        matches!(self, Self::WeightedDegree | Self::SqrtWeights)
    }
}
