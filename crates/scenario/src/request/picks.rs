//! What the options say that a plan may pick, and what a pick does.

use std::sync::Arc;

use immunize::{FollowLeader, PerNode, Setting, Target};

use crate::error::Result;
use crate::options::declared::{POLICIES, TARGETS, Unit};
use crate::options::values::choose;
use crate::{Input, Options};

#[derive(Clone, Copy)]
pub(crate) struct Picks<'a> {
    pub unit: Unit<'a>,
    /// The groups that are given, whether or not they are what is picked.
    pub groups: Option<Unit<'a>>,
    /// The nodes that cannot be vaccinated: by their ids, and in a file.
    pub excluded: (&'a [String], Option<&'a Input>),
}

impl Options {
    /// Whether a plan is of households.
    pub fn chooses_households(&self) -> bool {
        Picks::of(self).is_ok_and(|picks| matches!(picks.unit, Unit::Households(_)))
    }
}

impl<'a> Picks<'a> {
    pub(crate) fn of(options: &'a Options) -> Result<Self> {
        let groups = (options.group_column.as_deref().map(|column| Unit::Groups(Some(column))))
            .or(options.link_groups.as_ref().map(Unit::LinkGroups))
            .or(options.household_threshold.map(|p| Unit::Households(Some(p))));
        let named = options.target.as_deref().map(|name| choose("⟦--target⟧", name, TARGETS));
        let unit = match (named.transpose()?, groups) {
            (None | Some(Unit::Groups(_)), Some(unit))
            | (Some(Unit::Links), Some(unit @ Unit::LinkGroups(_)))
            | (Some(Unit::Households(_)), Some(unit @ Unit::Households(_))) => unit,
            (named, _) => named.unwrap_or(Unit::Nodes),
        };
        let excluded =
            (options.exclude.as_deref().unwrap_or_default(), options.exclude_file.as_ref());
        Ok(Self { unit, groups, excluded })
    }

    /// Groups are left empty, since they come with the network.
    pub(super) fn fill_in(self, options: &Options, form: &mut Setting) -> Result<()> {
        form.target = match self.unit {
            Unit::Nodes => Target::Nodes,
            Unit::Links => Target::Links,
            Unit::Groups(_) | Unit::Households(_) => Target::Groups(Vec::new()),
            Unit::LinkGroups(_) => Target::LinkGroups(Vec::new()),
        };
        form.vaccine.efficacy = PerNode::All(options.efficacy());
        form.vaccine.onward_efficacy = options.onward_efficacy();
        (form.repeat, form.acceptance) = (options.repeat(), PerNode::All(options.acceptance()));
        if choose("⟦--policy⟧", &options.policy(), POLICIES)? {
            form.policy = Some(Arc::new(FollowLeader));
        }
        Ok(())
    }
}
