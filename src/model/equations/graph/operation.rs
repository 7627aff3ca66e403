//! The operations that expressions are made of, and what each gives for plain numbers.

/// A place in a [`super::Graph`]. An operation's operands always stand before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Node(pub(super) u32);

impl Node {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    /// The bits of a number.
    Constant(u64),
    Symbol(Symbol),
    Unary(Unary, Node),
    Binary(Binary, Node, Node),
    /// The second if the first is not zero, and otherwise the third.
    Select(Node, Node, Node),
}

/// A value that comes from outside the graph. The numbers are places in the model's lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    Parameter(usize),
    Eta(usize),
    Covariate(usize),
    /// The rate at which a covariate is changing, and the time from which that counts.
    Trend(usize),
    TrendSince(usize),
    /// The solver's time at which the model's clock reads 0.
    ClockStart,
    /// A value that is taken from the rows of a patient's data set. It is 0 without one.
    FromRows(usize),
    /// Only in what a data set says of its rows: the item at this place of the row at hand.
    Cell(usize),
    /// Only while a model is being read: a value that its reader has yet to work out.
    Pending(usize),
    /// In the model's unit.
    Time,
    State(usize),
    /// The time of the first dose into a state, or into any. NaN until there has been one.
    FirstDose(Option<usize>),
    /// The same for the latest dose.
    LastDose(Option<usize>),
    /// The amount of the latest dose, before its bioavailability. NaN until there has been one.
    LastAmount(Option<usize>),
    /// The rate of the infusions that are running into a state.
    Infusion(usize),
    /// What the drug at this place has set its covariate to. It is 0 between its doses.
    SetByDose(usize),
    /// Which of the occasions to come it is, from 1, and the time at which the next may begin. It
    /// is 0 before the first.
    Occasion,
    NextOccasion,
    /// Only in a scenario's formulas.
    Measure(usize),
    /// Only in a protocol's formulas.
    Known(Known),
    /// A number of the solver's own that follows from the patient.
    Derived(usize),
    /// The solver's value of a condition, which it sets anew wherever it stops.
    Lock(usize),
    /// A row of the solver's memory.
    Row(usize),
}

/// What a clinic knows at a visit. The numbers are places in the protocol's lists, or the model's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Known {
    Choice(usize),
    Covariate(usize),
    /// The latest result of a test, and its first.
    Test(usize),
    FirstTest(usize),
    /// A drug's dose so far.
    Dose(usize),
    /// The number of the cycle that is about to begin, from 1.
    Cycle,
    Day,
    /// For how long that cycle has been put off.
    DaysDelayed,
}

/// When a value changes in the course of one patient's simulation, from the rarest up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Change {
    Never,
    /// Or when a lock is set anew.
    WithDoses,
    Always,
}

impl Symbol {
    /// 1 up to the last row of a patient's data set, and 0 after it.
    pub const IS_IN_DATA: Self = Self::FromRows(0);

    pub fn change(self) -> Change {
        match self {
            Self::Parameter(_)
            | Self::Eta(_)
            | Self::Covariate(_)
            | Self::Trend(_)
            | Self::TrendSince(_)
            | Self::ClockStart
            | Self::FromRows(_)
            | Self::Cell(_)
            | Self::Pending(_)
            | Self::Derived(_) => Change::Never,
            Self::FirstDose(_)
            | Self::LastDose(_)
            | Self::LastAmount(_)
            | Self::Infusion(_)
            | Self::SetByDose(_)
            | Self::Occasion
            | Self::NextOccasion
            | Self::Lock(_) => Change::WithDoses,
            Self::Time | Self::State(_) | Self::Measure(_) | Self::Known(_) | Self::Row(_) => {
                Change::Always
            }
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unary {
    Exp,
    Expm1,
    Log,
    Log1p,
    Sqrt,
    Abs,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Floor,
    Round,
    Erfc,
    LogGamma,
    /// 1 or 0.
    IsNan,
}

/// A comparison gives 1 or 0, and 0 if either side is NaN.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    /// As in rxode2, these two give the first operand if either is NaN.
    Min,
    Max,
    Less,
    LessOrEqual,
    Equal,
}

impl Operation {
    pub fn operands(self) -> impl Iterator<Item = Node> {
        let operands = match self {
            Self::Constant(_) | Self::Symbol(_) => [None; 3],
            Self::Unary(_, a) => [Some(a), None, None],
            Self::Binary(_, a, b) => [Some(a), Some(b), None],
            Self::Select(condition, a, b) => [Some(condition), Some(a), Some(b)],
        };
        operands.into_iter().flatten()
    }
}

impl Unary {
    /// By `libm`, which gives the same bits on every platform.
    pub fn apply(self, x: f64) -> f64 {
        match self {
            Self::Exp => libm::exp(x),
            Self::Expm1 => libm::expm1(x),
            Self::Log => libm::log(x),
            Self::Log1p => libm::log1p(x),
            Self::Sqrt => x.sqrt(),
            Self::Abs => x.abs(),
            Self::Sin => libm::sin(x),
            Self::Cos => libm::cos(x),
            Self::Tan => libm::tan(x),
            Self::Asin => libm::asin(x),
            Self::Acos => libm::acos(x),
            Self::Atan => libm::atan(x),
            Self::Sinh => libm::sinh(x),
            Self::Cosh => libm::cosh(x),
            Self::Tanh => libm::tanh(x),
            Self::Floor => x.floor(),
            Self::Round => x.round(),
            Self::Erfc => libm::erfc(x),
            Self::LogGamma => libm::lgamma(x),
            Self::IsNan => f64::from(x.is_nan()),
        }
    }
}

impl Binary {
    pub fn is_comparison(self) -> bool {
        matches!(self, Self::Less | Self::LessOrEqual | Self::Equal)
    }

    #[inline(always)]
    pub fn apply(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
            Self::Power => libm::pow(a, b),
            Self::Min if b < a => b,
            Self::Max if b > a => b,
            Self::Min | Self::Max => a,
            Self::Less => f64::from(a < b),
            Self::LessOrEqual => f64::from(a <= b),
            Self::Equal => f64::from(a == b),
        }
    }
}
