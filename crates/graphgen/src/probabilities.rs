//! Transmission probabilities on the arcs of a graph.

use std::sync::Arc;

use crate::Graph;
use crate::error::{Error, require, require_probability};

/// The probability that each arc of a [`Graph`] transmits. Every value is in [0, 1].
#[derive(Debug, Clone, PartialEq)]
pub struct Probabilities(Storage);

#[derive(Debug, Clone, PartialEq)]
enum Storage {
    Uniform(f64),
    PerArc(Vec<f64>),
    /// Whether each arc is inside a household, and the probabilities between and inside households.
    ByHousehold(Arc<[bool]>, [f64; 2]),
}

impl Probabilities {
    /// Gives every arc the probability `p`.
    ///
    /// # Errors
    /// Returns an error if `p` is outside [0, 1].
    pub fn uniform(p: f64) -> Result<Self, Error> {
        require_probability("p", p)?;
        Ok(Self(Storage::Uniform(p)))
    }

    /// Gives each arc of `graph` its own probability, indexed by the arc's number.
    ///
    /// # Errors
    /// Returns an error if the count is wrong or a value is outside [0, 1].
    pub fn per_arc(graph: &Graph, values: Vec<f64>) -> Result<Self, Error> {
        let (given, arcs) = (values.len(), graph.arc_count());
        let valid = format_args!("the number of arcs, {arcs}");
        require(given == arcs, "the number of probabilities", given as f64, valid)?;
        values.iter().try_for_each(|&p| require_probability("p", p))?;
        Ok(Self(Storage::PerArc(values)))
    }

    pub(crate) fn by_household(is_inside: Arc<[bool]>, levels: [f64; 2]) -> Self {
        Self(Storage::ByHousehold(is_inside, levels))
    }

    /// Gives every arc the probability R₀ / d̄, where d̄ is the graph's actual mean out-degree.
    ///
    /// # Errors
    /// Returns an error if `r0` is negative or above the mean degree.
    pub fn from_r0(graph: &Graph, r0: f64) -> Result<Self, Error> {
        require(r0 >= 0.0, "R₀", r0, "at least 0")?;
        let largest = graph.mean_degree();
        if r0 > largest {
            return Err(Error::R0TooHigh { r0, largest });
        }
        Self::uniform(if r0 == 0.0 { 0.0 } else { r0 / largest })
    }

    /// Gives each arc the probability 1 / (the in-degree of its head).
    pub fn weighted_cascade(graph: &Graph) -> Self {
        let shares: Vec<f64> = graph.in_degrees().iter().map(|&d| 1.0 / f64::from(d)).collect();
        let arcs = 0..graph.arc_count();
        Self(Storage::PerArc(arcs.map(|arc| shares[graph.head(arc) as usize]).collect()))
    }

    /// Returns these probabilities, each multiplied by `factor`.
    ///
    /// # Errors
    /// Returns an error if a product is outside [0, 1].
    pub fn scaled(&self, factor: f64) -> Result<Self, Error> {
        require(factor >= 0.0, "the scale", factor, "at least 0")?;
        require_probability("the largest scaled probability", self.max() * factor)?;
        Ok(Self(match &self.0 {
            Storage::Uniform(p) => Storage::Uniform(p * factor),
            Storage::ByHousehold(is_inside, levels) => {
                Storage::ByHousehold(is_inside.clone(), levels.map(|p| p * factor))
            }
            Storage::PerArc(values) => Storage::PerArc(values.iter().map(|p| p * factor).collect()),
        }))
    }

    /// Returns the probability of `arc`.
    #[inline]
    pub fn get(&self, arc: usize) -> f64 {
        match &self.0 {
            Storage::Uniform(p) => *p,
            Storage::PerArc(values) => values[arc],
            Storage::ByHousehold(is_inside, levels) => levels[usize::from(is_inside[arc])],
        }
    }

    /// Returns the probability of every arc, if these probabilities were built as uniform.
    pub fn as_uniform(&self) -> Option<f64> {
        match self.0 {
            Storage::Uniform(p) => Some(p),
            _ => None,
        }
    }

    /// Returns the probabilities between households and inside them, if these were built by
    /// [`Households::probabilities`](crate::Households::probabilities).
    pub fn as_by_household(&self) -> Option<[f64; 2]> {
        match self.0 {
            Storage::ByHousehold(_, levels) => Some(levels),
            _ => None,
        }
    }

    /// Returns the largest probability of any arc.
    pub fn max(&self) -> f64 {
        match &self.0 {
            Storage::Uniform(p) => *p,
            Storage::PerArc(values) => values.iter().copied().fold(0.0, f64::max),
            Storage::ByHousehold(_, [between, inside]) => between.max(*inside),
        }
    }

    /// Returns whether there is a probability for exactly the arcs of `graph`.
    pub fn fits(&self, graph: &Graph) -> bool {
        match &self.0 {
            Storage::Uniform(_) => true,
            Storage::PerArc(values) => values.len() == graph.arc_count(),
            Storage::ByHousehold(is_inside, _) => is_inside.len() == graph.arc_count(),
        }
    }
}
