package btmutate;

import btjson.Json;
import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.util.JavacTask;
import com.sun.source.util.TaskEvent;
import com.sun.source.util.TaskListener;
import com.sun.source.util.TreePath;
import com.sun.source.util.Trees;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Lists the places that can be mutated while javac compiles the main code, when all types are known. */
public final class Sites {
    private final List<String> lines = new ArrayList<>();

    public Sites() {}

    public void watch(JavacTask task) {
        task.addTaskListener(new TaskListener() {
            @Override
            public void finished(TaskEvent event) {
                if (event.getKind() == TaskEvent.Kind.ANALYZE && event.getTypeElement() != null) {
                    TreePath type = Trees.instance(task).getPath(event.getTypeElement());
                    if (type != null) {
                        scan(task, type);
                    }
                }
            }
        });
    }

    /** Writes a line of JSON for each top-level class; {@code catalog.rs} reads it. */
    public void write(Path file) throws IOException {
        Files.write(file, lines);
    }

    private void scan(JavacTask task, TreePath type) {
        CompilationUnitTree unit = type.getCompilationUnit();
        try {
            String text = unit.getSourceFile().getCharContent(true).toString();
            List<Json> sites = new ArrayList<>();
            new SiteScanner(new Facts(task, unit, text), sites).scan(type, null);
            lines.add(new Json().with("file", unit.getSourceFile().getName()).with("length", text.length())
                    .with("sites", sites).toString());
        } catch (IOException unreadable) {
            throw new UncheckedIOException(unreadable);
        }
    }
}
