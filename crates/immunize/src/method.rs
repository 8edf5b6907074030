//! The built-in methods of choosing a plan.

/// A built-in method of choosing a plan. If picks have costs, every method except `Random` ranks
/// picks by its own measure divided by the cost.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The default solver, which runs a portfolio of heuristics and keeps the plan that does best
    /// on new outbreaks.
    Best,
    /// The paper's Algorithm 1, which repeatedly adds the pick with the largest estimated gain.
    Greedy,
    /// The paper's §3.2.2, which takes the n_s picks of highest effective degree and then runs
    /// Algorithm 1.
    LambdaFirst,
    /// Ring vaccination, which takes the known cases' neighbours, starting with those likeliest to
    /// pass the infection on.
    Ring,
    /// Takes the nodes of highest degree.
    Degree,
    /// Takes the nodes of highest PageRank.
    PageRank,
    /// NetShield (Chen et al.), which takes the nodes whose removal most lowers the network's
    /// largest eigenvalue.
    NetShield,
    /// Takes picks uniformly at random.
    Random,
    /// Repeatedly takes the node of highest degree in the network that remains.
    AdaptiveDegree,
    /// Repeatedly takes the node of highest Collective Influence (Morone and Makse) at radius 2, in
    /// the network that remains.
    CollectiveInfluence,
    /// Finds the best of all plans within the budget, on one set of sampled outbreaks. The search
    /// is refused if there are over a million plans, or over 10,000 if a pick [can do
    /// harm](crate::Setting::can_do_harm).
    Exhaustive,
    /// Ranks each node by the sum, over its neighbours, of the square root of their [number of
    /// contacts](crate::Setting::contact_weights).
    WeightedDegree,
    /// Runs the default solver on a surrogate model, in which each pair's hazard is proportional to
    /// the square root of its [number of contacts](crate::Setting::contact_weights). On a log, this
    /// plan usually does better on later days than the default solver's.
    SqrtWeights,
}

impl Method {
    /// Lists every method, with the name that it has on the command line and in configs.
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

    /// Returns whether this method chooses by sampling outbreaks. The other methods use only the
    /// network's structure.
    pub fn uses_samples(self) -> bool {
        matches!(
            self,
            Self::Best | Self::Greedy | Self::LambdaFirst | Self::Exhaustive | Self::SqrtWeights
        )
    }

    /// Returns whether this method uses
    /// [`Setting::contact_weights`](crate::Setting::contact_weights).
    pub fn uses_weights(self) -> bool {
        matches!(self, Self::WeightedDegree | Self::SqrtWeights)
    }
}
