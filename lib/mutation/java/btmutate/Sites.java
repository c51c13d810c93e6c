package btmutate;

import btjson.Json;
import btscope.Unit;
import btscope.Watcher;
import com.sun.source.util.JavacTask;
import com.sun.source.util.TreePath;
import java.util.ArrayList;
import java.util.List;

/** Lists the places that can be mutated while javac compiles the main code, when all types are known. */
public final class Sites extends Watcher {
    private final List<Json> classes = new ArrayList<>();

    @Override
    protected void read(JavacTask task, TreePath type) {
        Unit unit = new Unit(task, type.getCompilationUnit());
        List<Json> sites = new ArrayList<>();
        new SiteScanner(unit, sites).scan(type, null);
        classes.add(new Json().with("file", unit.file()).with("length", unit.text.length()).with("sites", sites));
    }

    /** One line for each top-level class; {@code catalog.rs} reads it. */
    @Override
    protected List<Json> report() {
        return classes;
    }
}
