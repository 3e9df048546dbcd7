//! The user's crate, and the build's environment.

use std::env;
use std::path::{self, Path, PathBuf};

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;
use spec_core::files::root;
use spec_core::variables::{DECLARATION_VARIABLE, is_any_server};
use spec_planner::mongodb::server::ServerFacts;
use syn::{Error, LitStr, Result};

use crate::manifest;

pub(crate) struct Package {
    pub(crate) folder: PathBuf,
    pub(crate) workspace: PathBuf,
}

/// A file or a folder that the attribute names.
pub(crate) struct Located {
    pub(crate) path: PathBuf,
    /// From the crate's folder unless it was given whole, so that it moves with the checkout.
    pub(crate) portable: String,
    /// As messages show it: from the workspace if it is inside, as the compiler's own do.
    pub(crate) shown: String,
    /// The variables that the path depends on.
    pub(crate) variables: Vec<String>,
}

impl Package {
    pub(crate) fn current(span: Span) -> Result<Self> {
        // Other build systems give it from the compiler's working folder.
        let folder = env::var_os("CARGO_MANIFEST_DIR")
            .and_then(|folder| path::absolute(Path::new(".").join(folder)).ok());
        let folder = folder
            .ok_or_else(|| Error::new(span, "CARGO_MANIFEST_DIR is not set; build with cargo"))?;
        Ok(Self { workspace: root::workspace(&folder).to_owned(), folder })
    }

    /// The path of `spec-runtime` in this crate: the one `given` with `crate = …`, or else its manifest's.
    pub(crate) fn runtime_path(&self, given: Option<&TokenStream>) -> TokenStream {
        given.cloned().unwrap_or_else(|| {
            let name = Ident::new(
                &manifest::runtime_name(&self.folder, &self.workspace),
                Span::call_site(),
            );
            quote!(::#name)
        })
    }

    /// Resolves the path `written`, which starts from the crate's folder.
    pub(crate) fn locate(&self, written: &str) -> Located {
        let path = self.folder.join(written);
        let real = |path: &Path| path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let (whole, workspace) = (real(&path), real(&self.workspace));
        let shown = if whole.starts_with(&workspace) {
            root::relative(&whole, &workspace)
        } else {
            whole.display().to_string()
        };
        Located { path, portable: written.to_owned(), shown, variables: Vec::new() }
    }

    /// The folder that a suite's pattern starts from.
    pub(crate) fn root(&self, template: Option<&LitStr>) -> Result<Located> {
        let Some(template) = template else {
            let path = root::default(&self.folder);
            return Ok(Located {
                path: path.clone(),
                ..self.locate(&root::relative(&path, &self.folder))
            });
        };
        let mut variables = Vec::new();
        let expanded = root::expand(&template.value(), |name| {
            variables.push(name.to_owned());
            env::var(name).ok()
        });
        let root = self.locate(&expanded.map_err(|message| Error::new(template.span(), message))?);
        if !root.path.is_dir() {
            let message = format!(
                "{} is not a folder; `root` starts from the crate's own",
                root.path.display()
            );
            return Err(Error::new(template.span(), message));
        }
        Ok(Located { variables, ..root })
    }
}

/// The server that `SPEC_SERVER` declares.
pub(crate) fn declared_server(span: Span) -> Result<Option<ServerFacts>> {
    ServerFacts::declared(env::var(DECLARATION_VARIABLE).ok().as_deref())
        .map_err(|message| Error::new(span, message))
}

/// Whether `SPEC_SERVER` asks for tests that serve every server.
pub(crate) fn serves_any() -> bool {
    env::var(DECLARATION_VARIABLE).is_ok_and(|declared| is_any_server(&declared))
}
