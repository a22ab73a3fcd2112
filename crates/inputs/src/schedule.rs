use std::path::Path;
use std::sync::Arc;

use circuits::Schedule;
use codes::Bicycle;
use symmetry::Symmetry;

use crate::code::catalogued;
use crate::{Error, NamedCode, files, suggestion};

/// Which schedule a code's circuits get.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ScheduleChoice {
    /// `auto`: the standard schedule for bivariate bicycle codes of weight 6, and [`circuits::Schedule::auto`] for all
    /// other codes. A code of the catalogue or a surface code gets its schedule in whatever order its matrices are.
    #[default]
    Auto,
    /// `colouring`: [`circuits::Schedule::for_code`].
    Colouring,
    /// What a schedule's file holds.
    Written {
        /// The name that results carry.
        name: String,
        /// The file's text.
        text: String,
    },
    /// A schedule that was made for the code.
    #[doc(hidden)]
    Given {
        /// The name that results carry.
        name: String,
        /// The schedule.
        schedule: Arc<circuits::Schedule>,
    },
}

impl ScheduleChoice {
    /// `auto`, `colouring`, or the path of a file.
    pub fn load(text: &str) -> Result<Self, Error> {
        let path = Path::new(text);
        match text {
            "auto" => Ok(Self::Auto),
            "colouring" | "coloring" => Ok(Self::Colouring),
            _ if text != "-" && !path.exists() && path.extension().is_none() => {
                Err(Error::UnknownSchedule { text: text.into(), suggestion: suggestion(text, ["auto", "colouring"]) })
            }
            _ => Ok(Self::Written { name: files::label(path), text: files::read(path, formats::circuit::read)? }),
        }
    }

    /// The file that [`load`](Self::load) reads for this text.
    #[doc(hidden)]
    pub fn file(text: &str) -> Option<&Path> {
        (!matches!(text, "auto" | "colouring" | "coloring")).then_some(Path::new(text))
    }

    /// The name that results carry.
    pub fn name(&self) -> &str {
        match self {
            Self::Auto => "auto",
            Self::Colouring => "colouring",
            Self::Written { name, .. } | Self::Given { name, .. } => name,
        }
    }
}

impl NamedCode {
    /// The order in which its memory circuits measure its checks, unless another is chosen.
    pub fn schedule(&self) -> Schedule {
        let has_standard = |bicycle: &&Bicycle| {
            let is_bivariate = bicycle.ring().orders()[1] > 1;
            is_bivariate && bicycle.polynomials().iter().all(|polynomial| polynomial.terms().len() == 3)
        };
        match self.bicycle.as_ref().filter(has_standard) {
            Some(bicycle) => Schedule::for_bicycle(bicycle),
            None => self.schedule_of_known_code().unwrap_or_else(|| Schedule::auto(&self.css, self.two_block.as_ref())),
        }
    }

    /// For matrices that are those of a code with a name, in another order.
    fn schedule_of_known_code(&self) -> Option<Schedule> {
        let own = self.formula.is_none().then(|| Symmetry::of(&self.css))??;
        let surface = format!("surface:{}", self.css.n().isqrt()).parse().ok();
        catalogued(self.css.n()).chain(surface).find_map(|known| {
            let order = Symmetry::of(&known.css)?.order_into(&own)?;
            Some(Self::constructed(String::new(), known).schedule().reordered(&order))
        })
    }

    /// The chosen schedule, verified for this code.
    pub fn chosen_schedule(&self, choice: &ScheduleChoice) -> Result<Schedule, Error> {
        match choice {
            ScheduleChoice::Auto => Ok(self.schedule()),
            ScheduleChoice::Colouring => Ok(Schedule::for_code(&self.css)),
            ScheduleChoice::Given { schedule, .. } => Ok(Schedule::clone(schedule)),
            ScheduleChoice::Written { name, text } => Schedule::from_text(text, &self.css, self.two_block.as_ref())
                .map_err(|error| Error::from(error).in_file(name.clone())),
        }
    }
}
