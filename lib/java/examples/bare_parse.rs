//! Parses the Java files under a folder and does nothing else: the benchmark's peer of bt-instrument.

use rayon::prelude::*;
use tree_sitter::Parser;

fn main() {
    let folder = std::env::args().nth(1).expect("name a folder");
    let files =
        walkdir::WalkDir::new(folder).into_iter().flatten().map(walkdir::DirEntry::into_path);
    let files: Vec<_> = files
        .filter(|path| path.extension().is_some_and(|extension| extension == "java"))
        .collect();
    let parser = || {
        let mut parser = Parser::new();
        parser.set_language(&tree_sitter_java::LANGUAGE.into()).expect("the grammar fits");
        parser
    };
    let parsed = files
        .par_iter()
        .map_init(parser, |parser, path| parser.parse(std::fs::read(path).ok()?, None).map(drop));
    println!("{} files", parsed.flatten().count());
}
