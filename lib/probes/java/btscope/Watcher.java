package btscope;

import btjson.Json;
import com.sun.source.util.JavacTask;
import com.sun.source.util.TaskEvent;
import com.sun.source.util.TaskListener;
import com.sun.source.util.TreePath;
import com.sun.source.util.Trees;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Reads each top-level class once javac knows all its types, and writes what it found as lines of JSON. */
public abstract class Watcher {
    private boolean hasReported;

    /** Listens to a compilation that has not started yet. Those that come after the report are ignored. */
    public void watch(JavacTask task) {
        task.addTaskListener(new TaskListener() {
            @Override
            public void finished(TaskEvent event) {
                if (!hasReported && event.getKind() == TaskEvent.Kind.ANALYZE && event.getTypeElement() != null) {
                    TreePath type = Trees.instance(task).getPath(event.getTypeElement());
                    if (type != null) {
                        read(task, type);
                    }
                }
            }
        });
    }

    public void write(Path file) throws IOException {
        hasReported = true;
        Files.write(file, report().stream().map(Json::toString).toList(), StandardCharsets.US_ASCII);
    }

    protected abstract void read(JavacTask task, TreePath type);

    protected abstract List<Json> report();
}
