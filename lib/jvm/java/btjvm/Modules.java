package btjvm;

import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.tree.ModuleTree;
import com.sun.source.tree.RequiresTree;
import com.sun.source.util.JavacTask;
import java.io.File;
import java.io.IOException;
import java.io.Writer;
import java.lang.module.FindException;
import java.lang.module.ModuleDescriptor;
import java.lang.module.ModuleDescriptor.Requires;
import java.lang.module.ModuleFinder;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileObject;
import javax.tools.StandardJavaFileManager;

/** Finds the entries of a class path that a module needs as modules. The others stay on the class path. */
final class Modules {
    private final List<String> entries;
    private final Map<String, ModuleDescriptor> byEntry = new LinkedHashMap<>();
    private final Set<String> needed = new HashSet<>();

    Modules(List<String> entries) {
        this.entries = entries;
        for (String entry : entries) {
            Path path = Path.of(entry);
            try {
                // A folder without a descriptor would be searched for jars.
                if (Files.isRegularFile(path) || Files.exists(path.resolve("module-info.class"))) {
                    ModuleFinder.of(path).findAll().forEach(module -> byEntry.put(entry, module.descriptor()));
                }
            } catch (FindException noModule) {
                byEntry.remove(entry);
            }
        }
    }

    /** Compiles a {@code module-info.java} into the folder that already has the module's classes. */
    boolean declare(JavaCompiler javac, Request request) throws IOException {
        String output = request.text("output");
        Charset encoding = Charset.forName(request.text("encoding"));
        try (StandardJavaFileManager files = javac.getStandardFileManager(null, null, encoding)) {
            Iterable<? extends JavaFileObject> source = files.getJavaFileObjects(request.text("source"));
            JavacTask parser = (JavacTask) javac.getTask(Writer.nullWriter(), files, null, null, null, source);
            CompilationUnitTree unit = parser.parse().iterator().next();
            ModuleTree module = unit.getModule();
            if (module == null) {
                return false;
            }
            String name = module.getName().toString();
            module.getDirectives().stream().filter(RequiresTree.class::isInstance)
                    .forEach(requires -> need(((RequiresTree) requires).getModuleName().toString(), false));
            List<String> path = new ArrayList<>();
            List<String> patch = new ArrayList<>(List.of(output));
            byEntry.forEach((entry, descriptor) -> {
                // Tests may declare the module of the main code again.
                if (descriptor.name().equals(name)) {
                    patch.add(entry);
                } else if (needed.contains(descriptor.name())) {
                    path.add(entry);
                }
            });
            List<String> options = new ArrayList<>(request.list("options"));
            options.addAll(List.of("-proc:none", "-d", output,
                    "--module-path", String.join(File.pathSeparator, path),
                    "--patch-module", name + "=" + String.join(File.pathSeparator, patch)));
            return javac.getTask(Writer.nullWriter(), files, null, options, null, source).call();
        } catch (RuntimeException refused) {
            return false;
        }
    }

    /** For each entry, the name of its module if the module in {@code root} needs that, or else null. */
    Object[] names(String root) {
        ModuleDescriptor own = byEntry.get(root);
        if (own != null) {
            own.requires().forEach(requires -> need(requires.name(), true));
            need(own.name(), true);
        }
        return entries.stream().map(byEntry::get)
                .map(module -> module != null && needed.contains(module.name()) ? module.name() : null)
                .toArray();
    }

    private void need(String name, boolean withProviders) {
        ModuleDescriptor module = byEntry.values().stream().filter(it -> it.name().equals(name)).findFirst().orElse(null);
        if (module == null || !needed.add(name)) {
            return;
        }
        for (Requires requires : module.requires()) {
            Set<Requires.Modifier> modifiers = requires.modifiers();
            if (!modifiers.contains(Requires.Modifier.STATIC) || modifiers.contains(Requires.Modifier.TRANSITIVE)) {
                need(requires.name(), withProviders);
            }
        }
        for (ModuleDescriptor other : byEntry.values()) {
            if (withProviders && other.provides().stream().anyMatch(it -> module.uses().contains(it.service()))) {
                need(other.name(), true);
            }
        }
    }
}
