//! Follows abbreviated code once, for any one row of the data. What a value takes from the row, or
//! from earlier rows, is left open as a cell or as a pending symbol.

use indexmap::{IndexMap, IndexSet};

use super::conditions::{RowKind, always_holds, is_of_event, on_row, set_and_kept};
use super::estimates::Parameters;
use super::functions;
use super::kinetics::Compartment;
use super::records::{Kind, Stream};
use super::token::CHOICE;
use crate::model::equations::data_set::DataSet;
use crate::model::equations::graph::{Binary, Builder, Expr, Node, Operation, Symbol};
use crate::model::equations::language::arithmetic::{Scope, check_size};
use crate::model::equations::language::branches::{Assigned, Values};
use crate::model::equations::language::error::{Result, SourceError, Span, nearest};
use crate::model::equations::language::limits::MAX_NAMES;
use crate::model::equations::language::syntax::{Assignment, Call, Form, Statement, Tree};

/// Is 1 where the code gives up on a patient. No variable can have this name.
pub const EXIT: &str = "EXIT()";
pub const F_FLAG: &str = "F_FLAG";
/// NONMEM's own variables, as they are while it estimates.
const SETTINGS: [(&str, f64); 5] = [
    ("ICALL", 2.0),
    ("COMACT", 0.0),
    ("NPDE_MODE", 0.0),
    ("IREP", 0.0),
    ("NREP", 0.0),
];
/// Setting one of these changes the course in a way that is not followed.
const UNSUPPORTED: [&str; 6] = ["TSCALE", "XSCALE", "I_SS", "YLO", "YUP", "RPTI"];

/// A name that is not known is compared with so many others, which takes long in a huge file.
const MAX_SUGGESTED: usize = 300;

/// What a [`Symbol::Pending`] stands for.
#[derive(Clone)]
pub enum Pending {
    /// The variable at the same place, as the row before left it.
    Kept,
    Eps(usize),
    /// `F`, which depends on the compartment that is observed.
    Prediction,
    /// The patient's first measurement, by its place among the baselines.
    Baseline(usize),
    /// It is refused, but only if a prediction turns out to depend on it.
    Unsupported(SourceError),
}

pub struct Variable {
    /// Of its first assignment.
    pub span: Span,
    assignments: usize,
    /// The records that set it.
    pub records: Vec<Kind>,
    /// Whether the code reads it before setting it at all, or sets it to itself.
    pub is_recursive: bool,
    /// Whether it has been read as an earlier row left it. Setting it after that is recursion too.
    is_looked_back_at: bool,
}

pub struct Code<'a, 'b> {
    pub builder: &'b Builder,
    pub stream: &'a Stream<'a>,
    pub data_set: &'a DataSet,
    pub parameters: &'a Parameters,
    compartments: &'a [Compartment],
    /// Of a row for which the code does not set `F_FLAG`.
    usual_flag: f64,
    record: Kind,
    /// By their names in capitals. An element of an array is written like `DADT(1)`.
    assigned: Assigned<'b, String>,
    pub variables: IndexMap<String, Variable>,
    pub pending: Vec<Pending>,
    /// Where each item of the data is first read.
    pub first_reads: IndexMap<usize, Span>,
    /// See [`DataSet::baselines`].
    pub baselines: Vec<(String, Node)>,
    /// What `DV` stands for in the statement at hand, if that is a baseline.
    baseline: Option<Expr<'b>>,
    /// Where `$PK` asks to be called for a patient's first row alone.
    called_once: Option<Span>,
    /// Each item that is read, and whether that is in `$PK`.
    reads: IndexSet<(usize, bool)>,
    /// The verbatim lines that only set the solver's limits.
    pub passed_over: Vec<Span>,
}

impl<'a, 'b> Code<'a, 'b> {
    pub fn new(
        builder: &'b Builder,
        stream: &'a Stream<'a>,
        data_set: &'a DataSet,
        parameters: &'a Parameters,
        compartments: &'a [Compartment],
        usual_flag: f64,
    ) -> Self {
        Self {
            builder,
            stream,
            data_set,
            parameters,
            compartments,
            usual_flag,
            record: Kind::Pk,
            assigned: Assigned::new(),
            variables: IndexMap::new(),
            pending: Vec::new(),
            first_reads: IndexMap::new(),
            baselines: Vec::new(),
            baseline: None,
            called_once: None,
            reads: IndexSet::new(),
            passed_over: Vec::new(),
        }
    }

    /// Notes the variables that some statements set. All records need this before any is followed.
    pub fn declare(&mut self, record: Kind, statements: &[Statement]) -> Result<()> {
        for statement in statements {
            match statement {
                Statement::Assignment(Assignment {
                    target:
                        Tree {
                            form: Form::Name(name),
                            span,
                        },
                    ..
                }) => {
                    let new = || Variable {
                        span: *span,
                        assignments: 0,
                        records: Vec::new(),
                        is_recursive: false,
                        is_looked_back_at: false,
                    };
                    let variable = self.variables.entry((*name).to_owned()).or_insert_with(new);
                    variable.assignments += 1;
                    if !variable.records.contains(&record) {
                        variable.records.push(record);
                    }
                    self.pending.resize(self.variables.len(), Pending::Kept);
                    if self.variables.len() > MAX_NAMES {
                        return Err(span.error(
                            format!("the model sets more than {MAX_NAMES} names"),
                            "use a smaller one",
                        ));
                    }
                }
                Statement::If {
                    then, otherwise, ..
                } => {
                    self.declare(record, then)?;
                    self.declare(record, otherwise)?;
                }
                Statement::Assignment(_) | Statement::Alone(_) => {}
            }
        }
        Ok(())
    }

    pub fn follow_record(&mut self, record: Kind, statements: &[Statement]) -> Result<()> {
        self.record = record;
        self.follow_all(statements)
    }

    /// The items of which only a patient's first row counts.
    pub fn read_once(&self) -> Result<Vec<usize>> {
        let Some(span) = self.called_once else {
            return Ok(Vec::new());
        };
        let items: Vec<usize> = self
            .reads
            .iter()
            .filter(|(_, is_in_pk)| *is_in_pk)
            .map(|&(item, _)| item)
            .collect();
        let has_two_meanings = |&&item: &&usize| {
            is_of_event(self.data_set, item) || self.reads.contains(&(item, false))
        };
        match items.iter().find(has_two_meanings) {
            Some(&item) => Err(span.error(
                format!(
                    "calling $PK only once is not supported where it reads `{}`",
                    self.data_set.items[item].names[0]
                ),
                "remove this if the predictions do not depend on it",
            )),
            None => Ok(items),
        }
    }

    /// All that has been set so far.
    pub fn values(&self) -> &Values<'b, String> {
        &self.assigned.values
    }

    pub fn value_of(&self, target: &str) -> Expr<'b> {
        let set = self.assigned.current(&target.to_owned());
        set.unwrap_or_else(|| self.unset(target))
    }

    /// The pending symbols in some expressions, each with its place.
    pub fn pending_in(&self, roots: &[Node]) -> Vec<(usize, &Pending)> {
        let symbols = self.builder.graph().symbols_in(roots).into_iter();
        symbols
            .filter_map(|symbol| match symbol {
                Symbol::Pending(place) => Some((place, &self.pending[place])),
                _ => None,
            })
            .collect()
    }

    pub fn add_pending(&mut self, pending: Pending) -> Expr<'b> {
        let is_it = |known: &Pending| match (known, &pending) {
            (Pending::Eps(known), Pending::Eps(wanted)) => known == wanted,
            (Pending::Prediction, Pending::Prediction) => true,
            _ => false,
        };
        let place = self.pending.iter().position(is_it).unwrap_or_else(|| {
            self.pending.push(pending);
            self.pending.len() - 1
        });
        self.builder.symbol(Symbol::Pending(place))
    }

    fn unsupported(&mut self, span: Span, problem: String, fix: impl Into<String>) -> Expr<'b> {
        self.add_pending(Pending::Unsupported(span.error(problem, fix)))
    }

    fn unset(&self, target: &str) -> Expr<'b> {
        if let Some(item) = self.data_set.place_of(target) {
            return self.builder.symbol(Symbol::Cell(item));
        }
        match self.variables.get_index_of(target) {
            _ if target == F_FLAG => self.builder.constant(self.usual_flag),
            Some(place) => self.builder.symbol(Symbol::Pending(place)),
            None => self.builder.constant(0.0),
        }
    }

    fn follow_all(&mut self, statements: &[Statement]) -> Result<()> {
        statements
            .iter()
            .try_for_each(|statement| self.follow(statement))
    }

    fn follow(&mut self, statement: &Statement) -> Result<()> {
        match statement {
            Statement::Assignment(assignment) => self.assign(assignment),
            Statement::If {
                condition,
                then,
                otherwise,
            } => {
                let holds = self.value(condition)?;
                let settled = self.builder.graph().number(holds.node);
                match settled {
                    Some(0.0) => self.follow_all(otherwise),
                    Some(_) => self.follow_all(then),
                    None => self.choose(holds, then, otherwise),
                }?;
                check_size(self.builder, condition.span)
            }
            Statement::Alone(tree) => self.follow_other(tree),
        }
    }

    fn choose(
        &mut self,
        holds: Expr<'b>,
        then: &[Statement],
        otherwise: &[Statement],
    ) -> Result<()> {
        let mut conditional = Vec::new();
        for statement in then {
            match self.baseline_set_by(statement, holds) {
                Some(assignment) => self.assign_baseline(assignment, holds)?,
                None => conditional.push(statement),
            }
        }
        let then = self.branch(conditional)?;
        let otherwise = self.branch(otherwise)?;
        for (target, value) in self
            .assigned
            .joined(holds, [&then, &otherwise], |target| self.unset(target))
        {
            // Conditions such as `X.LT.1` and `X.GE.1` leave no row to the value before them.
            let value = match set_and_kept(self.builder, value, self.unset(&target)) {
                Some((set, is_set)) if always_holds(self.builder, is_set) => set,
                _ => value,
            };
            self.assigned.set(target, value);
        }
        Ok(())
    }

    fn branch<'s>(
        &mut self,
        statements: impl IntoIterator<Item = &'s Statement<'s>>,
    ) -> Result<Values<'b, String>> {
        self.assigned.open_branch();
        for statement in statements {
            self.follow(statement)?;
        }
        Ok(self.assigned.close_branch())
    }

    /// The assignment in `IF (TIME.EQ.0) BASE = DV`, if nothing else sets that variable.
    fn baseline_set_by<'s>(
        &self,
        statement: &'s Statement<'s>,
        holds: Expr<'b>,
    ) -> Option<&'s Assignment<'s>> {
        let Statement::Assignment(assignment) = statement else {
            return None;
        };
        let mut names = IndexSet::new();
        assignment.value.add_names(&mut names);
        let measured = self.data_set.place_of("DV")?;
        let reads_it = names
            .iter()
            .any(|name| self.data_set.place_of(name) == Some(measured));
        let is_only = assignment
            .target
            .name()
            .is_none_or(|name| self.variables[name].assignments == 1);
        let symbols = self.builder.graph().symbols_in(&[holds.node]);
        let is_of_row = symbols
            .iter()
            .all(|symbol| matches!(symbol, Symbol::Cell(_)));
        let is_at_start = || on_row(self.builder, self.data_set, holds, RowKind::Later).is_zero();
        (reads_it && is_only && is_of_row && !self.assigned.is_in_branch() && is_at_start())
            .then_some(assignment)
    }

    /// Such a measurement is a covariate, since a patient without data needs one too.
    fn assign_baseline(&mut self, assignment: &Assignment, rows: Expr<'b>) -> Result<()> {
        let is_plain = assignment.target.name().is_some() && assignment.value.name().is_some();
        let name = match self.baselines.len() {
            _ if is_plain => self.stream.written(assignment.target.span).to_owned(),
            0 => "FIRST_DV".to_owned(),
            earlier => format!("FIRST_DV{}", earlier + 1),
        };
        self.baseline = Some(self.add_pending(Pending::Baseline(self.baselines.len())));
        self.baselines.push((name, rows.node));
        self.assign(assignment)?;
        self.baseline = None;
        Ok(())
    }

    fn assign(&mut self, Assignment { target, value, .. }: &Assignment) -> Result<()> {
        let name = match &target.form {
            Form::Name(name) => (*name).to_owned(),
            Form::Call(call) => self.element(call)?,
            _ => {
                return Err(target.span.error(
                    "this cannot be assigned to",
                    "set a name, `DADT(1)` or `A_0(1)`",
                ));
            }
        };
        let is_itself = value.name() == Some(&name);
        let value = self.value(value)?;
        // With 0 or 1, PREDPP does not call $PK for every row.
        let calls = (name == "CALLFL" && self.record == Kind::Pk)
            .then(|| self.builder.graph().number(value.node));
        if calls == Some(Some(1.0)) && !self.assigned.is_in_branch() {
            self.called_once = Some(target.span);
        } else if calls.is_some_and(|flag| flag.is_none_or(|flag| flag >= 0.0))
            || UNSUPPORTED.contains(&name.as_str())
        {
            return Err(target.span.error(
                format!("setting `{name}` like this is not supported"),
                "remove it if the predictions do not depend on it",
            ));
        }
        if let Some(variable) = self.variables.get_mut(&name) {
            variable.is_recursive |= is_itself || variable.is_looked_back_at;
        }
        if name.starts_with("COM(") && !self.assigned.values.contains_key(&name) {
            let problem = format!("keeping {name} from row to row is not supported");
            let kept = self.unsupported(target.span, problem, "set it on every row");
            self.assigned.values.insert(name.clone(), kept);
        }
        self.assigned.set(name, value);
        Ok(())
    }

    /// Whether all that has set a variable to `value` so far is like `IF (NEWIND.NE.2) OLD = 0`, which
    /// gives a start to what is otherwise kept.
    fn only_restarts(&self, name: &str, value: Expr<'b>) -> bool {
        let may_be_set_again = self
            .variables
            .get(name)
            .is_some_and(|variable| variable.assignments > 1);
        let is_choice = matches!(
            self.builder.graph().operation(value.node),
            Operation::Select(..)
        );
        if !may_be_set_again || !is_choice {
            return false;
        }
        set_and_kept(self.builder, value, self.unset(name)).is_some_and(|(set, rows)| {
            let is_number = self.builder.graph().number(set.node).is_some();
            is_number || on_row(self.builder, self.data_set, rows, RowKind::Later).is_zero()
        })
    }

    /// The name of an element that may be set.
    fn element(&mut self, call: &Call) -> Result<String> {
        let (name, count) = match call.name {
            "DADT" => ("DADT", self.compartments.len()),
            "A_0" | "A_INITIAL" => ("A_0", self.compartments.len()),
            "MTIME" | "COM" => (call.name, MAX_NAMES),
            name => {
                return Err(call.span.error(
                    format!("setting `{name}()` is not supported"),
                    "give each value a name of its own",
                ));
            }
        };
        Ok(format!("{name}({})", self.index(call, count)? + 1))
    }

    fn follow_other(&mut self, tree: &Tree) -> Result<()> {
        let written = &self.stream.code[tree.span.start..tree.span.end];
        match tree.form {
            Form::Name("EXIT") => self
                .assigned
                .set(EXIT.to_owned(), self.builder.constant(1.0)),
            Form::Name("(") if self.record != Kind::Pk || written.contains("EVE") => {}
            Form::Name("(") if written.contains("ONCE") => self.called_once = Some(tree.span),
            Form::Text(line) if only_sets_limits(line) => self.passed_over.push(tree.span),
            Form::Text(_) => return Err(tree.span.error(
                "verbatim Fortran is not supported",
                "write it as abbreviated code, or remove it if the predictions do not depend on it",
            )),
            _ => {
                return Err(tree.span.error(
                    format!("`{written}` is not supported"),
                    "remove it if the predictions do not depend on it",
                ));
            }
        }
        Ok(())
    }

    /// From 0, for the one argument of `call`, which counts from 1 to `count`.
    fn index(&mut self, call: &Call, count: usize) -> Result<usize> {
        let [argument] = &call.arguments[..] else {
            return Err(call.span.error(
                format!("`{}()` takes one index", call.name),
                "check its commas",
            ));
        };
        self.index_in(argument, call, count)
    }

    fn index_in(&mut self, argument: &Tree, call: &Call, count: usize) -> Result<usize> {
        if let Some(place) = argument
            .name()
            .and_then(|label| self.place_of(call.name, label))
        {
            return Ok(place);
        }
        let index = self.value(argument)?;
        let number = self.builder.graph().number(index.node);
        let Some(index) = number else {
            return Err(argument.span.error(
                "an index that is not a plain number is not supported",
                "write an IF for each value",
            ));
        };
        if index.fract() != 0.0 || !(1.0..=count as f64).contains(&index) {
            let problem = format!("there is no {}({index})", call.name);
            return Err(call
                .span
                .error(problem, format!("the model has {count} of them")));
        }
        Ok(index as usize - 1)
    }

    /// That of a label in an array, as in `THETA(CL)` or `A(CENTRAL)`.
    fn place_of(&self, array: &str, label: &str) -> Option<usize> {
        if !["A", "A_0", "A_INITIAL", "DADT"].contains(&array) {
            return self.parameters.place_of(array, label);
        }
        let is_it = |name: &String| name.eq_ignore_ascii_case(label);
        self.compartments
            .iter()
            .position(|compartment| compartment.name.as_ref().is_some_and(is_it))
    }

    /// An element of THETA, ETA or EPS, which a column may choose among several.
    fn estimated(
        &mut self,
        call: &Call,
        count: usize,
        element: impl Fn(&mut Self, usize) -> Expr<'b>,
    ) -> Result<Expr<'b>> {
        let choice = call
            .arguments
            .first()
            .and_then(Tree::call)
            .filter(|inner| inner.name == CHOICE);
        let Some((column, indices)) = choice.and_then(|choice| choice.arguments.split_first())
        else {
            let place = self.index(call, count)?;
            return Ok(element(self, place));
        };
        let column = self.value(column)?;
        let mut chosen = self.builder.constant(0.0);
        for (index, number) in indices.iter().zip(1..) {
            let place = self.index_in(index, call, count)?;
            let is_it = column.with(Binary::Equal, column.constant(f64::from(number)));
            chosen = is_it.select(element(self, place), chosen);
        }
        Ok(chosen)
    }

    /// An element of OMEGA or SIGMA. One index stands for the diagonal.
    fn covariance(&mut self, call: &Call, matrix: &[Vec<f64>]) -> Result<Expr<'b>> {
        let [row, column] = match &call.arguments[..] {
            [row, column] => [
                self.index_in(row, call, matrix.len())?,
                self.index_in(column, call, matrix.len())?,
            ],
            _ => [self.index(call, matrix.len())?; 2],
        };
        Ok(self.builder.constant(matrix[row][column]))
    }

    fn amount(&mut self, call: &Call) -> Result<Expr<'b>> {
        let state = self.index(call, self.compartments.len() + 1)?;
        Ok(if state == self.compartments.len() {
            self.unsupported(
                call.span,
                "the output compartment is not supported".to_owned(),
                "give it a place in $MODEL, and an equation",
            )
        } else if self.record == Kind::Pk {
            self.unsupported(
                call.span,
                "an amount in $PK is not supported".to_owned(),
                "move what depends on it to $DES",
            )
        } else {
            self.builder.symbol(Symbol::State(state))
        })
    }
}

impl<'b, 't> Scope<'b, 't> for Code<'_, 'b> {
    const IS_R: bool = false;

    fn builder(&self) -> &'b Builder {
        self.builder
    }

    fn name(&mut self, name: &'t str, span: Span) -> Result<Expr<'b>> {
        if let Some(value) = self.assigned.current(&name.to_owned()) {
            if self.only_restarts(name, value) {
                self.variables[name].is_looked_back_at = true;
            }
            return Ok(value);
        }
        if let Some(item) = self.data_set.place_of(name) {
            self.first_reads.entry(item).or_insert(span);
            self.reads.insert((item, self.record == Kind::Pk));
            let baseline = self
                .baseline
                .filter(|_| self.data_set.items[item].is_called("DV"));
            return Ok(baseline.unwrap_or(self.builder.symbol(Symbol::Cell(item))));
        }
        match (name, self.record) {
            ("T", Kind::Des) => return Ok(self.builder.symbol(Symbol::Time)),
            ("F", Kind::Error) => return Ok(self.add_pending(Pending::Prediction)),
            _ => {}
        }
        if let Some(variable) = self.variables.get_mut(name) {
            variable.is_recursive = true;
            return Ok(self.unset(name));
        }
        if let Some(&(_, value)) = SETTINGS.iter().find(|(setting, _)| *setting == name) {
            return Ok(self.builder.constant(value));
        }
        let columns = self
            .data_set
            .items
            .iter()
            .filter(|item| !item.is_dropped)
            .flat_map(|item| &item.names);
        let known: Vec<&str> = columns
            .chain(self.variables.keys())
            .map(String::as_str)
            .take(MAX_SUGGESTED)
            .collect();
        let fix = nearest(
            name,
            &known,
            "of NONMEM's own variables, docs/nonmem.md lists those that are read",
        );
        Ok(self.unsupported(
            span,
            format!("`{name}` is no column of $INPUT, and is never set"),
            fix,
        ))
    }

    fn call(&mut self, call: &Call<'t>) -> Result<Option<Expr<'b>>> {
        let Parameters {
            thetas,
            omega,
            sigma,
            ..
        } = self.parameters;
        let value = match call.name {
            "THETA" => self.estimated(call, thetas.len(), |code, place| {
                code.builder.symbol(Symbol::Parameter(place))
            })?,
            "ETA" => self.estimated(call, omega.rows.len(), |code, place| {
                code.builder.symbol(Symbol::Eta(place))
            })?,
            "EPS" | "ERR" => self.estimated(call, sigma.rows.len(), |code, place| {
                code.add_pending(Pending::Eps(place))
            })?,
            "OMEGA" => self.covariance(call, &omega.rows)?,
            "SIGMA" => self.covariance(call, &sigma.rows)?,
            "A" => self.amount(call)?,
            "MPAST" => {
                let time = format!("MTIME({})", self.index(call, MAX_NAMES)? + 1);
                match self.assigned.current(&time) {
                    Some(time) => time.less_than(self.builder.symbol(Symbol::Time)),
                    None => self.unsupported(
                        call.span,
                        format!("{time} is not set above this"),
                        "move it up",
                    ),
                }
            }
            "DADT" | "A_0" | "MTIME" | "COM" => {
                let element = self.element(call)?;
                match self.assigned.current(&element) {
                    Some(value) => value,
                    None => self.unsupported(
                        call.span,
                        format!("{element} is not set above this"),
                        "move it up",
                    ),
                }
            }
            _ => functions::apply(self.builder, call, &self.arguments(call)?)?,
        };
        Ok(Some(value))
    }

    fn functions(&self) -> Vec<&'static str> {
        let arrays = [
            "THETA", "ETA", "EPS", "ERR", "OMEGA", "SIGMA", "A", "MPAST", "DADT", "A_0", "MTIME",
            "COM",
        ];
        arrays.into_iter().chain(functions::names()).collect()
    }
}

/// Whether a verbatim line only declares or sets the most steps that the solver may take.
fn only_sets_limits(line: &str) -> bool {
    const OF_LIMITS: [&str; 14] = [
        "FIRST",
        "MAIN",
        "LAST",
        "COMMON",
        "PRCOMG",
        "INTEGER",
        "USE",
        "ONLY",
        "PRDATA",
        "PRLS01_INT",
        "PRCOM_INT",
        "IMAX",
        "MXSTEP",
        "MXSTP01",
    ];
    let code = line.split('!').next().unwrap_or_default();
    let mut words = code.split(|c: char| !c.is_alphanumeric() && c != '_');
    words.all(|word| {
        word.chars().all(|c| c.is_ascii_digit())
            || word.starts_with("IDUM")
            || word.starts_with("MXSTP")
            || OF_LIMITS.contains(&word)
    })
}
