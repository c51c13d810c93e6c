package btjvm;

import btjson.Json;
import com.sun.source.util.JavacTask;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringWriter;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import javax.tools.Diagnostic;
import javax.tools.ForwardingJavaFileObject;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileObject;
import javax.tools.StandardJavaFileManager;
import javax.tools.StandardLocation;
import javax.tools.ToolProvider;

/** Runs javac as often as bt asks, in one JVM, so that its start-up is paid for once. */
public final class Compiler {
    private static final byte[] BYTE_ORDER_MARK = {(byte) 0xEF, (byte) 0xBB, (byte) 0xBF};

    private final JavaCompiler javac = ToolProvider.getSystemJavaCompiler();
    private final Wire wire;
    private Object watcher;

    private Compiler(Wire wire) {
        this.wire = wire;
    }

    public static void main(String[] pipes) throws IOException, ReflectiveOperationException {
        new Compiler(new Wire(pipes)).serve();
        Runtime.getRuntime().halt(0);
    }

    private void serve() throws IOException, ReflectiveOperationException {
        for (Request request = wire.receive(); request != null; request = wire.receive()) {
            switch (request.kind) {
                case COMPILE -> answer(compile(request));
                case DECLARE -> answer(new Modules(request.list("entries")).declare(javac, request));
                case RESOLVE -> wire.send("modules",
                        new Json().with("names", new Modules(request.list("entries")).names(request.text("root"))));
                case WRITE -> {
                    if (watcher != null) {
                        watcher.getClass().getMethod("write", Path.class).invoke(watcher, Path.of(request.text("file")));
                    }
                    answer(true);
                }
                default -> throw request.unexpected();
            }
        }
    }

    private void answer(boolean isAccepted) {
        wire.send(isAccepted ? "accepted" : "rejected");
    }

    private void complain(String file, long line, Object message) {
        wire.send("error", new Json().with("file", file).with("line", line).with("message", message));
    }

    private boolean compile(Request request) throws IOException, ReflectiveOperationException {
        StringWriter remarks = new StringWriter();
        String encoding = request.text("encoding");
        try (StandardJavaFileManager files =
                javac.getStandardFileManager(this::report, Locale.ROOT, Charset.forName(encoding))) {
            List<JavaFileObject> sources = new ArrayList<>();
            for (JavaFileObject source : files.getJavaFileObjectsFromStrings(request.list("sources"))) {
                sources.add(withoutByteOrderMark(source));
            }
            String library = request.optional("library");
            if (library != null) {
                files.setLocationFromPaths(StandardLocation.PLATFORM_CLASS_PATH, ClassLibrary.of(library));
            }
            List<String> options = request.list("options");
            JavacTask task = (JavacTask) javac.getTask(remarks, files, this::report, options, null, sources);
            String watcherClass = request.optional("watcher");
            if (watcherClass != null) {
                if (watcher == null) {
                    watcher = Class.forName(watcherClass).getConstructor().newInstance();
                }
                watcher.getClass().getMethod("watch", JavacTask.class).invoke(watcher, task);
            }
            Products products = new Products(task, options.get(options.lastIndexOf("-d") + 1));
            boolean compiled = task.call();
            wire.send("made", products.describe());
            if (!compiled && !remarks.toString().isBlank()) {
                complain(null, 0, remarks.toString().strip());
            }
            return compiled;
        } catch (RuntimeException refused) {
            // A bad option or encoding, or an annotation processor that threw.
            Throwable cause = refused.getCause() == null ? refused : refused.getCause();
            complain(null, 0, cause);
            return false;
        }
    }

    /** javac rejects the mark of UTF-8, but the project's own compiler may not. */
    private static JavaFileObject withoutByteOrderMark(JavaFileObject source) throws IOException {
        try (InputStream bytes = source.openInputStream()) {
            if (!Arrays.equals(bytes.readNBytes(BYTE_ORDER_MARK.length), BYTE_ORDER_MARK)) {
                return source;
            }
        }
        return new ForwardingJavaFileObject<>(source) {
            @Override
            public CharSequence getCharContent(boolean ignoreEncodingErrors) throws IOException {
                return super.getCharContent(ignoreEncodingErrors).toString().replaceFirst("^\uFEFF", " ");
            }
        };
    }

    private void report(Diagnostic<? extends JavaFileObject> diagnostic) {
        // As a command, javac compiles such a file all the same.
        boolean unmappable = "compiler.err.unmappable.char".equals(diagnostic.getCode());
        if (diagnostic.getKind() == Diagnostic.Kind.ERROR && !unmappable) {
            JavaFileObject source = diagnostic.getSource();
            complain(source == null ? null : source.getName(), Math.max(0, diagnostic.getLineNumber()),
                    diagnostic.getMessage(Locale.ROOT));
        }
    }
}
