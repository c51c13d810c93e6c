//! Random method bodies, from the statements in `statements.txt`.

/// SplitMix64, so that a seed means the same everywhere.
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        ((mixed ^ (mixed >> 31)) % bound as u64) as usize
    }

    pub fn pick<T: Clone>(&mut self, items: &[T]) -> Option<T> {
        (!items.is_empty()).then(|| items[self.below(items.len())].clone())
    }
}

const INTS: [&str; 10] = [
    "Log.tick()",
    "2",
    "<int>",
    "<count>",
    "<const>",
    "<array>[1]",
    "<supplier>.getAsInt()",
    "<holder>.value",
    "<list>.size()",
    "<field>",
];
const BOOLS: [&str; 5] = [
    "Log.flip()",
    "INT > 1",
    "<text>.length() > Log.tick()",
    "(Log.flip() && <const> > 1 || !Log.flip())",
    "(Log.flip() ? <field> > 10 : Log.flip())",
];
const KINDS: [&str; 16] = [
    "int", "count", "const", "small", "string", "text", "list", "mixed", "array", "thing", "blank",
    "late", "supplier", "holder", "class", "field",
];

pub struct Body<'a> {
    random: &'a mut Random,
    /// Kind and name.
    variables: Vec<(String, String)>,
    names: usize,
}

impl<'a> Body<'a> {
    /// The statements of a method whose class has the fields `shadowed` and `hidden`.
    pub fn generate(random: &'a mut Random, parameters: &[(&str, &str)]) -> String {
        let given = [("field", "shadowed"), ("field", "hidden")].iter().chain(parameters);
        let variables = given.map(|(kind, name)| (kind.to_string(), name.to_string())).collect();
        let mut body = Body { random, variables, names: 0 };
        let mut text = String::new();
        for _ in 0..3 + body.random.below(14) {
            text += body
                .random
                .pick(&[
                    "\n        ",
                    "\n        ",
                    "\n\n        // next\n        ",
                    " ",
                    "",
                    " /* gap */ ",
                    ";\n\t",
                ])
                .unwrap();
            text += &body.statement(0);
        }
        text + body
            .random
            .pick(&[
                "",
                "",
                "",
                "",
                " return;",
                " while (true) { return; }",
                " throw new Error(\"last\");",
            ])
            .unwrap()
    }

    fn statement(&mut self, depth: usize) -> String {
        let lines: Vec<&str> =
            include_str!("statements.txt").lines().filter(|line| !line.starts_with('#')).collect();
        loop {
            let line = self.random.pick(&lines).unwrap();
            let nests = line.contains("ONE") || line.contains("BLOCK");
            if (depth > 0 && !line.starts_with('-')) || (depth > 1 && nests) {
                continue;
            }
            self.names += 1;
            let Some(line) =
                self.fill_variables(&line.replace("NAME", &format!("v{}", self.names)))
            else {
                continue;
            };
            let (declares, text) = line.split_once(": ").unwrap();
            let text = self.expand(text, depth);
            for (kind, name) in
                declares.split(' ').filter_map(|declaration| declaration.split_once('='))
            {
                self.variables.retain(|(_, known)| known != name);
                self.variables.push((kind.into(), name.into()));
            }
            return if text.ends_with("brace }") { text + "\n" } else { text };
        }
    }

    /// Absent if a kind of variable that the text needs does not exist yet.
    fn fill_variables(&mut self, text: &str) -> Option<String> {
        KINDS.iter().filter(|kind| text.contains(&format!("<{kind}>"))).try_fold(
            text.to_owned(),
            |text, kind| {
                let names: Vec<_> = self
                    .variables
                    .iter()
                    .filter(|(known, _)| known == kind)
                    .map(|(_, name)| name.clone())
                    .collect();
                Some(text.replace(&format!("<{kind}>"), &self.random.pick(&names)?))
            },
        )
    }

    fn expand(&mut self, text: &str, depth: usize) -> String {
        let mut text = text.replace('⏎', "\n");
        // A local is in scope in its own initialiser, where the field that it shadows is not.
        let shadows =
            ["int shadowed", "int hidden"].iter().any(|declaration| text.starts_with(declaration));
        while let Some(hole) = ["BLOCKEXPR", "BLOCK", "ONE", "BOOL", "INT"]
            .into_iter()
            .find(|hole| text.contains(hole))
        {
            let filling = match hole {
                "BLOCKEXPR" => {
                    "try { Log.mayThrow(); } catch (java.io.IOException | Error e) { Log.add(0); }"
                        .to_owned()
                }
                "BLOCK" => {
                    format!("{{ {} {} }}", self.statement(depth + 1), self.statement(depth + 1))
                }
                "ONE" => Some(self.statement(depth + 1))
                    .map(|one| {
                        if one.ends_with("};") || one.ends_with("else;") || one.contains("else") {
                            format!("{{{one}}}")
                        } else {
                            one
                        }
                    })
                    .unwrap(),
                "INT" if shadows => "Log.tick()".to_owned(),
                _ => self.expression(if hole == "INT" { &INTS } else { &BOOLS }),
            };
            text = text.replacen(hole, &filling, 1);
        }
        text
    }

    fn expression(&mut self, choices: &[&str]) -> String {
        loop {
            let choice = self.random.pick(choices).unwrap();
            if let Some(expression) = self.fill_variables(choice) {
                return expression;
            }
        }
    }
}
