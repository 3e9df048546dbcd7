//! Reads a draft CMAP case, whole, before any of it runs.

use crate::mongodb::fixture::{Checked, Field, Object};
use crate::mongodb::formats::pool_script::{self, Expectations};
use crate::mongodb::run::MustDo;

pub(crate) struct Script {
    pub(super) operations: Vec<Operation>,
    pub(super) expectations: Expectations,
}

pub(super) struct Operation {
    pub(super) field: Field,
    pub(super) name: &'static str,
    pub(super) thread: Option<Field>,
    pub(super) action: Action,
}

/// Arguments stay as written, since a `$$ref` in one is resolved only when the operation runs.
pub(super) enum Action {
    Start { name: Field },
    Wait { millis: Field },
    WaitFor { name: Field, suppress_error: Option<Field> },
    CreatePool { options: Option<Field>, return_to: Option<&'static str> },
    Acquire { pool: Field, return_to: Option<&'static str> },
    Release { pool: Field, connection: Field, force: Option<Field> },
    Clear { pool: Field },
    Close { pool: Field },
}

impl Action {
    pub(super) fn must_do(&self) -> MustDo {
        match self {
            Self::Wait { .. } => MustDo::Nothing,
            Self::Acquire { .. } => MustDo::Begin,
            Self::WaitFor { .. } => MustDo::Assert,
            _ => MustDo::Finish,
        }
    }
}

pub(crate) fn script(header: &Field, case: &Field) -> Checked<Script> {
    header.object(|file| {
        file.accept(&["description"]);
        pool_script::check_version(file)?;
        file.required("tests")?.items()?;
        file.required("style")?.choice(&[("unit", ())])
    })?;
    case.object(|case| {
        case.accept(&["description"]);
        Ok(Script {
            operations: case.required("operations")?.each(operation)?,
            expectations: Expectations::read(case)?,
        })
    })
}

/// An operation's `args`, taken in order.
struct Args<'a> {
    operation: &'a Field,
    rest: std::vec::IntoIter<Field>,
}

impl Args<'_> {
    fn optional(&mut self) -> Option<Field> {
        self.rest.next()
    }

    fn required(&mut self, what: &str) -> Checked<Field> {
        self.optional().ok_or_else(|| self.operation.invalid(format!("needs {what} in `args`")))
    }
}

fn operation(field: &Field) -> Checked<Operation> {
    type Reader = fn(&Object<'_>, &mut Args<'_>) -> Checked<Action>;
    const READERS: [(&str, Reader); 8] = [
        ("start", |_, args| Ok(Action::Start { name: args.required("a thread's name")? })),
        ("wait", |_, args| Ok(Action::Wait { millis: args.required("a time")? })),
        ("waitFor", |_, args| {
            Ok(Action::WaitFor {
                name: args.required("a thread's name")?,
                suppress_error: args.optional(),
            })
        }),
        ("createPool", |operation, args| {
            Ok(Action::CreatePool {
                options: args.optional(),
                return_to: operation.read("returnTo", Field::text)?,
            })
        }),
        ("acquire", |operation, _| {
            Ok(Action::Acquire {
                pool: operation.required("object")?,
                return_to: operation.read("returnTo", Field::text)?,
            })
        }),
        ("release", |operation, args| {
            Ok(Action::Release {
                pool: operation.required("object")?,
                connection: args.required("a connection")?,
                force: args.optional(),
            })
        }),
        ("clear", |operation, _| Ok(Action::Clear { pool: operation.required("object")? })),
        ("close", |operation, _| Ok(Action::Close { pool: operation.required("object")? })),
    ];
    field.object(|operation| {
        let command = operation.required("command")?;
        let mut args = Args {
            operation: field,
            rest: operation.list("args", |arg| Ok(arg.clone()))?.into_iter(),
        };
        let action = command.choice(&READERS)?(operation, &mut args)?;
        if let Some(extra) = args.optional() {
            return Err(extra.invalid("is one argument too many, so it would have no effect"));
        }
        Ok(Operation {
            field: field.clone(),
            name: command.text()?,
            thread: operation.optional("thread"),
            action,
        })
    })
}
