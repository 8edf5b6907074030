//! Parses the options that say what a plan may pick, and what a pick does.

use std::sync::Arc;

use immunize::{FollowLeader, PerNode, Setting, Target};

use crate::error::Result;
use crate::options::declared::{POLICIES, TARGETS, Unit};
use crate::options::values::choose;
use crate::{Input, Options};

#[derive(Clone, Copy)]
pub(crate) struct PickRules<'a> {
    pub unit: Unit<'a>,
    /// The groups that are given, whether or not they are what is picked.
    pub groups: Option<Unit<'a>>,
    /// The nodes that cannot be vaccinated, given as ids and as a file.
    pub excluded: (&'a [String], Option<&'a Input>),
}

impl Options {
    /// Returns whether a plan under these options vaccinates whole households.
    pub fn chooses_households(&self) -> bool {
        PickRules::of(self).is_ok_and(|picks| matches!(picks.unit, Unit::Households(_)))
    }
}

impl<'a> PickRules<'a> {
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

    /// Writes these rules into the solver's setting. The groups are left empty, because they come
    /// with the network.
    pub(super) fn fill_in(self, options: &Options, setting: &mut Setting) -> Result<()> {
        setting.target = match self.unit {
            Unit::Nodes => Target::Nodes,
            Unit::Links => Target::Links,
            Unit::Groups(_) | Unit::Households(_) => Target::Groups(Vec::new()),
            Unit::LinkGroups(_) => Target::LinkGroups(Vec::new()),
        };
        setting.vaccine.efficacy = PerNode::All(options.efficacy());
        setting.vaccine.onward_efficacy = options.onward_efficacy();
        (setting.repeat, setting.acceptance) =
            (options.repeat(), PerNode::All(options.acceptance()));
        if choose("⟦--policy⟧", &options.policy(), POLICIES)? {
            setting.policy = Some(Arc::new(FollowLeader));
        }
        Ok(())
    }
}
