package btmutate;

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

    /** For each top-level class, a line with its file and that file's length, and then its sites. */
    public void write(Path file) throws IOException {
        Files.write(file, lines);
    }

    private void scan(JavacTask task, TreePath type) {
        CompilationUnitTree unit = type.getCompilationUnit();
        try {
            String text = unit.getSourceFile().getCharContent(true).toString();
            lines.add("file\t" + text.length() + "\t" + unit.getSourceFile().getName());
            new SiteScanner(new Facts(task, unit, text), lines).scan(type, null);
        } catch (IOException unreadable) {
            throw new UncheckedIOException(unreadable);
        }
    }
}
