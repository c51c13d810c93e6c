package btjvm;

import btjson.Json;
import com.sun.source.util.JavacTask;
import com.sun.source.util.TaskEvent;
import com.sun.source.util.TaskListener;
import java.util.Map;
import java.util.TreeMap;

/** Notes which class files one run of javac writes, and from which sources. */
final class Products {
    private final Map<String, String> classes = new TreeMap<>();
    private boolean isProcessed;

    Products(JavacTask task, String output) {
        task.addTaskListener(new TaskListener() {
            @Override
            public void finished(TaskEvent event) {
                isProcessed |= event.getKind() == TaskEvent.Kind.ANNOTATION_PROCESSING_ROUND;
                if (event.getKind() == TaskEvent.Kind.GENERATE) {
                    String name = task.getElements().getBinaryName(event.getTypeElement()).toString();
                    classes.put(output + "/" + name.replace('.', '/') + ".class", event.getSourceFile().getName());
                }
            }
        });
    }

    Json describe() {
        return new Json().with("classes", classes).with("is_processed", isProcessed);
    }
}
