//! Reading files as people have them: imports, directories, revisions and other syntaxes.
