//! A paper's claims, as its lesson shows them.

use serde_json::{Value, json};
use shared::report::{Claim, Paper, Record};

use crate::failure::Result;
use crate::gallery::Account;

/// The [`Account`] of each claim of the paper's own, with the verdict that was last blessed.
pub(super) fn claims(paper: &dyn Paper) -> Result<Vec<Value>> {
    let records = Record::from_csv(paper.regression().verdicts_csv)?;
    let account = |claim: &Claim| {
        let record = records.iter().find(|it| it.is_of(claim) && it.other_reading.is_empty())?;
        Some(json!(Account::new(claim, record, &records)))
    };
    Ok(paper.claims()?.iter().filter(|claim| !claim.is_ours()).filter_map(account).collect())
}
